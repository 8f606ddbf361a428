"""Candidates from a grammar, and from tag trigrams once its parse has died."""

from collections import defaultdict
from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from corpora.arrays import Array
from corpora.conllu import Features
from corpora.sources import StrPath
from igtree.entry.context import Context, History
from igtree.entry.main_lexicon import MainLexicon
from igtree.entry.tag_sources import TagSource
from igtree.syntax.grammar.constraints import LEMMA, WORD, satisfies, values_of
from igtree.syntax.grammar.earley import Column, Parser
from igtree.syntax.grammar.expansions import Call
from igtree.syntax.grammar.notation import read_grammar
from igtree.syntax.readings import Reading

_WORDS_WEIGHED = 8000
_LONGEST_SENTENCE = 100  # Tokens. Hardly any parse lives longer.
_TRIGRAM_SHARE = 0.2  # So that a word that the grammar did not foresee can still be offered.


class GrammarSource(TagSource):
    def __init__(self, path: StrPath, main: MainLexicon) -> None:
        super().__init__("grammar", main, 3)
        grammar = read_grammar(path, self._tags.names)
        self._by_features: dict[str, dict[Features, float]] = defaultdict(lambda: defaultdict(float))
        self._by_lemma: dict[str, set[str]] = defaultdict(set)
        for word in {*main.commonest("", _WORDS_WEIGHED), *self._tags.readings.entries}:
            for tag, lemma, features, share in self._tags.readings.of(word):
                self._by_features[tag][features] += share * self._frequency(word)
                self._by_lemma[lemma].add(word)
        self._parser = Parser(grammar, mass=self._mass)
        self._words: list[str] = []
        self._parse = [self._parser.start]
        self._fit = lru_cache(1 << 18)(self._fit_to_call)

    def fit(self, context: Context, words: Sequence[str]) -> Array:
        trigram, by_tag = super().fit(context, words), context.history.once(self._calls_by_tag)
        if not by_tag:
            return trigram
        fits = [
            sum(
                share * self._fit(word, call)
                for tag in dict.fromkeys(reading.tag for reading in self._tags.readings.of(word))
                for call, share in by_tag.get(tag, ())
            )
            for word in words
        ]
        return _TRIGRAM_SHARE * trigram + (1 - _TRIGRAM_SHARE) * np.array(fits)

    def _pool(self, context: Context, size: int) -> list[str]:
        calls = (self._parser.expansions.calls[call] for call in context.history.once(self._column).expected)
        named = {
            word for call in calls for word in self._named(call) or () if word.startswith(context.prefix)
        }
        return list(dict.fromkeys([*super()._pool(context, size), *sorted(filter(str.isalpha, named))]))

    def _column(self, history: History) -> Column:
        """The parse of the last call is kept as far as this sentence starts like it."""
        sentence = history.sentence[:_LONGEST_SENTENCE]
        pairs = enumerate(zip(self._words, sentence, strict=False))
        kept = next((at for at, (old, new) in pairs if old != new), min(len(self._words), len(sentence)))
        del self._words[kept:], self._parse[kept + 1 :]
        for word in sentence[kept:]:
            self._parse.append(self._parser.step(self._parse, word, self._tags.readings.of(word)))
            self._words.append(word)
        return self._parse[-1] if sentence == history.sentence else Column({}, {}, None)

    def _calls_by_tag(self, history: History) -> dict[str, list[tuple[int, float]]]:
        by_tag = defaultdict(list)
        for call, share in history.once(self._column).expected.items():
            by_tag[self._parser.expansions.calls[call].name].append((call, share))
        return by_tag

    def _fit_to_call(self, word: str, call: int) -> float:
        return self._share(word, self._parser.expansions.calls[call]) / self._parser.mass(call)

    def _share(self, word: str, call: Call) -> float:
        readings = (each for each in self._tags.readings.of(word) if each.tag == call.name)
        return sum(each.share for each in readings if satisfies(values_of(word, each), call.demands))

    def _named(self, call: Call) -> set[str] | None:
        """The words that a call imposes, by themselves or by their lemma."""
        demands = dict(call.demands)
        if WORD in demands and (words := demands[WORD].allowed) is not None:
            return set(words)
        if LEMMA in demands and (lemmas := demands[LEMMA].allowed) is not None:
            return {word for lemma in lemmas for word in self._by_lemma.get(lemma, ())}
        return None

    def _mass(self, call: Call) -> float:
        if (named := self._named(call)) is not None:
            return sum(self._frequency(word) * self._share(word, call) for word in named) + 1e-7
        classes = self._by_features[call.name].items()
        fitting = (
            mass
            for features, mass in classes
            if satisfies(values_of("", Reading("", "", features, 1)), call.demands)
        )
        return sum(fitting) + 1e-7

    def _frequency(self, word: str) -> float:
        return float(self._main.frequencies[self._main.id_of(word)])
