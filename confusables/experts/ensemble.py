"""All the experts of a model, with the lexicon that they share and their thresholds."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np

from confusables.experts.all_words import AllWords
from confusables.experts.contexts import windows_at
from confusables.experts.directions import opposite
from confusables.experts.letters import Letters
from confusables.experts.lexicon import Lexicon
from confusables.experts.sets import WordSet
from confusables.experts.stacked import StackedExperts, Verdicts
from confusables.experts.trees import TreeExperts
from confusables.experts.trigrams import Trigrams, TwoSidedTrie
from confusables.languages.bundled import checker_model_of, shared_network_of
from corpora.reading.sources import StrPath
from corpora.support.arrays import Array, all_within
from corpora.support.parallel import slices
from corpora.tokens.vocabulary import FIRST_WORD, UNKNOWN
from igtree.languages.bundled import ENGLISH
from igtree.network import model as networks
from igtree.network.model import Network
from igtree.trie.batch import find_children
from igtree.trie.modelfile import grouped, open_model
from igtree.words.near import NearWords

SENSITIVITIES = ("low", "normal", "high")
_DIRECTION_ARRAYS = ("written", "occurrences", "error_odds", "thresholds")
_OCCURRENCES_AT_ONCE = 2048  # Few enough for the work to stay in cache.
_SCREENED_AT_ONCE = 8 * _OCCURRENCES_AT_ONCE
_CORRECTIONS = 60_000  # A rarer word is hardly ever what a misspelling stands for.
_WORDS_FOR_LETTERS = 30_000


@dataclass(frozen=True, eq=False)
class Ensemble:
    """Pairs are numbered through the sets in turn; `confusables.experts.directions` explains directions.

    What is worked out from the stored arrays is made on first use, and shared by all checkers of the model.
    """

    language: str
    lexicon: Lexicon
    sets: list[WordSet]
    experts: StackedExperts | TreeExperts
    written: Array  # (directions,) int32: the word that is doubted; the opposite direction has the other
    occurrences: Array  # (directions,) int64: how often the corpus had that word
    error_odds: Array  # (directions,) float32: the assumed odds that it was written for the other
    thresholds: Array  # (directions * SENSITIVITIES,) float32: the least log ratio that is reported
    all_words: AllWords | None = None  # The first release's models have only their sets.
    network: Network | None = None

    @cached_property
    def words(self) -> list[str]:
        return self.lexicon.words.words()

    @cached_property
    def word_ids(self) -> dict[str, int]:
        return dict(zip(self.words[FIRST_WORD:], range(FIRST_WORD, len(self.words)), strict=True))

    @cached_property
    def trie(self) -> TwoSidedTrie:
        trigrams = self.all_words.trigrams if self.all_words else Trigrams.none(self.lexicon)
        return TwoSidedTrie(self.lexicon, trigrams)

    @cached_property
    def near_words(self) -> NearWords:
        return NearWords(self.words[:_CORRECTIONS])

    @cached_property
    def letters(self) -> Letters:
        return Letters(self.words[FIRST_WORD:_WORDS_FOR_LETTERS])

    @cached_property
    def rival_places(self) -> Array:
        """(directions,): where the table of rivals has the word that each offers, or -1."""
        if self.all_words is None:
            return np.full(len(self.written), -1)
        offered = self.written[opposite(np.arange(len(self.written)))]
        return find_children(self.all_words.rivals.word, self.all_words.rivals.first, self.written, offered)

    def ids_of(self, words: list[str]) -> Array:
        """For words in lower case."""
        find = self.word_ids.get
        return np.array([find(word, UNKNOWN) for word in words], np.int32)

    def symbols_of(self, word_ids: Array) -> Array:
        """The symbols of words of the lexicon, as they are in lower case."""
        symbols = word_ids.astype(np.uint16)
        is_rare = word_ids >= self.lexicon.symbols.common
        rare, place = np.unique(word_ids[is_rare], return_inverse=True)
        symbols[is_rare] = self.lexicon.symbols.of([self.words[word] for word in rare.tolist()], rare)[place]
        return symbols

    def set_of_pairs(self) -> Array:
        return np.repeat(np.arange(len(self.sets)), [len(each.pairs()) for each in self.sets])

    def screened(self, symbols: Array, positions: Array, directions: Array) -> tuple[Array, Array]:
        """Without the occurrences that could not be reported, if the experts can tell that cheaply."""
        kept = np.ones(len(positions), bool)
        if isinstance(self.experts, StackedExperts):
            for part in slices(len(positions), _SCREENED_AT_ONCE):
                kept[part] = self.experts.could_support(
                    symbols, positions[part], directions[part], self.lexicon
                )
        return positions[kept], directions[kept]

    def judge(self, symbols: Array, positions: Array, pairs: Array) -> Iterator[tuple[slice, Verdicts]]:
        for part in slices(len(positions), _OCCURRENCES_AT_ONCE):
            yield part, self.experts.judge(windows_at(symbols, positions[part]), pairs[part], self.lexicon)

    def contents(self) -> tuple[str, dict[str, Any], dict[str, Array]]:
        settings = {
            "language": self.language,
            "expert": "stacked" if isinstance(self.experts, StackedExperts) else "igtree",
            "lexicon": self.lexicon.settings(),
            "sets": [each._asdict() for each in self.sets],
        }
        arrays = self.lexicon.arrays() | grouped("experts", self.experts.arrays())
        arrays |= grouped("directions", {name: getattr(self, name) for name in _DIRECTION_ARRAYS})
        if self.all_words:
            settings["all_words"] = self.all_words.settings()
            arrays |= self.all_words.arrays()
        if self.network:
            arrays |= self.network.arrays()
        return "confusables", settings, arrays

    @classmethod
    def load(cls, path: StrPath | None) -> Self:
        """None stands for the bundled English model."""
        with open_model(checker_model_of(ENGLISH) if path is None else path, "confusables") as file:
            sets = [
                WordSet(**each | {key: tuple(each[key]) for key in ("words", "rates")})
                for each in file.settings["sets"]
            ]
            pairs, lexicon = sum(len(each.pairs()) for each in sets), Lexicon.read(file)
            stacked = file.settings["expert"] == "stacked"
            network = Network.read(file) if file.group(networks.GROUP) else shared_network_of(file.name)
            self = cls(
                language=str(file.settings["language"]),
                lexicon=lexicon,
                sets=sets,
                experts=StackedExperts.read(file, pairs) if stacked else TreeExperts.read(file, sets),
                all_words=AllWords.read(file, lexicon) if "all_words" in file.settings else None,
                network=network,
                **file.group("directions"),
            )
            file.require(self._has_sound_sets(pairs), "its sets are inconsistent")
            return self

    def _has_sound_sets(self, pairs: int) -> bool:
        return bool(
            all(each.name for each in self.sets)
            and len(self.written) == len(self.occurrences) == len(self.error_odds) == 2 * pairs
            and len(self.thresholds) == 2 * pairs * len(SENSITIVITIES)
            and self.written.dtype == np.int32
            and all_within(self.written, FIRST_WORD, len(self.lexicon.words))
            and (self.error_odds > 0).all()
            and (self.occurrences > 0).all()
        )
