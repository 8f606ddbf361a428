"""All the experts of a model, with the lexicon that they share and their thresholds."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple, Self

import numpy as np

from confusables.contexts import windows_at
from confusables.lexicon import Lexicon
from confusables.sets import WordSet
from confusables.stacked import StackedExperts, Verdicts
from confusables.trees import TreeExperts
from corpora.arrays import Array, all_within
from corpora.sources import StrPath
from corpora.vocabulary import FIRST_WORD
from igtree.trie.modelfile import grouped, open_model

ENGLISH = Path(__file__).with_name("english") / "english.model"
SENSITIVITIES = ("low", "normal", "high")
_OCCURRENCES_AT_ONCE = 2048  # Few enough for the work to stay in cache.


class Ensemble(NamedTuple):
    """Pairs are numbered through the sets in turn. Direction `2 * pair + side` doubts that word."""

    language: str
    lexicon: Lexicon
    sets: list[WordSet]
    experts: StackedExperts | TreeExperts
    written: Array  # (directions,) int32: the word that is doubted; the direction beside it has the other
    occurrences: Array  # (directions,) int64: how often the corpus had that word
    error_odds: Array  # (directions,) float32: the assumed odds that it was written for the other
    thresholds: Array  # (directions * SENSITIVITIES,) float32: the least log ratio that is reported

    def set_of_pairs(self) -> Array:
        return np.repeat(np.arange(len(self.sets)), [len(each.pairs()) for each in self.sets])

    def screened(self, symbols: Array, positions: Array, directions: Array) -> tuple[Array, Array]:
        """Without the occurrences that could not be reported, if the experts can tell that cheaply."""
        kept = np.ones(len(positions), bool)
        for start in range(0, len(positions), 8 * _OCCURRENCES_AT_ONCE):
            part = slice(start, start + 8 * _OCCURRENCES_AT_ONCE)
            if isinstance(self.experts, StackedExperts):
                kept[part] = self.experts.could_support(
                    symbols, positions[part], directions[part], self.lexicon
                )
        return positions[kept], directions[kept]

    def judge(self, symbols: Array, positions: Array, pairs: Array) -> Iterator[tuple[slice, Verdicts]]:
        for start in range(0, len(positions), _OCCURRENCES_AT_ONCE):
            part = slice(start, start + _OCCURRENCES_AT_ONCE)
            yield part, self.experts.judge(windows_at(symbols, positions[part]), pairs[part], self.lexicon)

    def contents(self) -> tuple[str, dict[str, Any], dict[str, Array]]:
        settings = {
            "language": self.language,
            "expert": "stacked" if isinstance(self.experts, StackedExperts) else "igtree",
            "lexicon": self.lexicon.settings(),
            "sets": [each._asdict() for each in self.sets],
        }
        directions = grouped("directions", dict(zip(self._fields[4:], self[4:], strict=True)))
        return (
            "confusables",
            settings,
            self.lexicon.arrays() | grouped("experts", self.experts.arrays()) | directions,
        )

    @classmethod
    def load(cls, path: StrPath | None) -> Self:
        with open_model(ENGLISH if path is None else path, "confusables") as file:
            sets = [
                WordSet(**each | {key: tuple(each[key]) for key in ("words", "rates")})
                for each in file.settings["sets"]
            ]
            pairs = sum(len(each.pairs()) for each in sets)
            stacked = file.settings["expert"] == "stacked"
            experts = StackedExperts.read(file, pairs) if stacked else TreeExperts.read(file, sets)
            self = cls(
                str(file.settings["language"]), Lexicon.read(file), sets, experts, **file.group("directions")
            )
            file.require(
                all(each.name for each in sets)
                and len(self.written) == len(self.occurrences) == len(self.error_odds) == 2 * pairs
                and len(self.thresholds) == 2 * pairs * len(SENSITIVITIES)
                and self.written.dtype == np.int32
                and all_within(self.written, FIRST_WORD, len(self.lexicon.words))
                and (self.error_odds > 0).all()
                and (self.occurrences > 0).all(),
                "its sets are inconsistent",
            )
            return self
