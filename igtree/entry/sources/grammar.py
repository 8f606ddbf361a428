"""Candidates from a grammar, and from tag trigrams once its parse has died."""

from collections import defaultdict
from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from corpora.reading.sources import StrPath
from corpora.support.arrays import Array
from corpora.tokens.conllu import Features
from igtree.entry.sources.tags import TagSource
from igtree.lexicons.context import Context, History
from igtree.lexicons.main_lexicon import MainLexicon
from igtree.syntax.grammar.constraints import LEMMA, WORD, satisfies, values_of
from igtree.syntax.grammar.earley import Column, Parser
from igtree.syntax.grammar.expansions import Call
from igtree.syntax.grammar.notation import read_grammar
from igtree.syntax.readings import Reading

_WORDS_WEIGHED = 8000
_LONGEST_SENTENCE = 100  # Tokens. Hardly any parse lives longer.
_TRIGRAM_SHARE = 0.2  # So that a word that the grammar did not foresee can still be offered.
_LEAST_MASS = 1e-7


class GrammarSource(TagSource):
    """The parse of the sentence so far expects some calls: tags, with demands on their features.

    A word's fit is the sum over those calls of P(call) * P(call | word) / P(call anywhere). The last
    is the call's mass: the frequency of all the words that would answer it.
    """

    def __init__(self, path: StrPath, main: MainLexicon) -> None:
        super().__init__("grammar", main, order=3)
        grammar = read_grammar(path, self._tags.names)
        # By tag and then by features: the frequency of the words that have them.
        self._mass_by_features: dict[str, dict[Features, float]] = defaultdict(lambda: defaultdict(float))
        self._words_by_lemma: dict[str, set[str]] = defaultdict(set)
        for word in {*main.commonest("", _WORDS_WEIGHED), *self._tags.readings.entries}:
            for tag, lemma, features, share in self._tags.readings.of(word):
                self._mass_by_features[tag][features] += share * self._frequency(word)
                self._words_by_lemma[lemma].add(word)
        self._parser = Parser(grammar, mass=self._mass)
        self._calls = self._parser.expansions.calls  # By number. The list grows as the parser meets more.
        self._parsed_words: list[str] = []
        self._parse = [self._parser.start]
        self._cached_fit_to_call = lru_cache(1 << 18)(self._fit_to_call)

    def fit(self, context: Context, words: Sequence[str]) -> Array:
        by_trigrams = super().fit(context, words)
        calls_by_tag = context.history.once(self._calls_by_tag)
        if not calls_by_tag:
            return by_trigrams
        by_grammar = np.array([self._fit_to_calls(word, calls_by_tag) for word in words])
        return _TRIGRAM_SHARE * by_trigrams + (1 - _TRIGRAM_SHARE) * by_grammar

    def _pool(self, context: Context, size: int) -> list[str]:
        """The commonest words, and those that the grammar asks for by name."""
        named: set[str] = set()
        for call in context.history.once(self._column).expected:
            named |= self._named(self._calls[call]) or set()
        matching = sorted(word for word in named if word.startswith(context.prefix) and word.isalpha())
        return list(dict.fromkeys([*super()._pool(context, size), *matching]))

    def _column(self, history: History) -> Column:
        """The parse of the last call is kept as far as this sentence starts like it."""
        sentence = history.sentence[:_LONGEST_SENTENCE]
        kept = 0
        for old, new in zip(self._parsed_words, sentence, strict=False):
            if old != new:
                break
            kept += 1
        del self._parsed_words[kept:]
        del self._parse[kept + 1 :]
        for word in sentence[kept:]:
            self._parse.append(self._parser.step(self._parse, word, self._tags.readings.of(word)))
            self._parsed_words.append(word)
        if len(history.sentence) > _LONGEST_SENTENCE:
            return Column(waiting={}, expected={}, whole=None)
        return self._parse[-1]

    def _calls_by_tag(self, history: History) -> dict[str, list[tuple[int, float]]]:
        """The number and the probability of each expected call."""
        by_tag = defaultdict(list)
        for call, probability in history.once(self._column).expected.items():
            by_tag[self._calls[call].name].append((call, probability))
        return by_tag

    def _fit_to_calls(self, word: str, calls_by_tag: dict[str, list[tuple[int, float]]]) -> float:
        tags = dict.fromkeys(reading.tag for reading in self._tags.readings.of(word))
        return sum(
            probability * self._cached_fit_to_call(word, call)
            for tag in tags
            for call, probability in calls_by_tag.get(tag, ())
        )

    def _fit_to_call(self, word: str, call: int) -> float:
        return self._share(word, self._calls[call]) / self._parser.mass(call)

    def _share(self, word: str, call: Call) -> float:
        """The share of the word's uses that would answer the call."""
        return sum(
            reading.share
            for reading in self._tags.readings.of(word)
            if reading.tag == call.name and satisfies(values_of(word, reading), call.demands)
        )

    def _named(self, call: Call) -> set[str] | None:
        """The words that a call imposes, by themselves or by their lemma. None if it leaves them open."""
        demands = dict(call.demands)
        if WORD in demands and (words := demands[WORD].allowed) is not None:
            return set(words)
        if LEMMA in demands and (lemmas := demands[LEMMA].allowed) is not None:
            return {word for lemma in lemmas for word in self._words_by_lemma.get(lemma, ())}
        return None

    def _mass(self, call: Call) -> float:
        if (named := self._named(call)) is not None:
            return sum(self._frequency(word) * self._share(word, call) for word in named) + _LEAST_MASS
        masses = []
        for features, mass in self._mass_by_features[call.name].items():
            any_word = Reading(tag="", lemma="", features=features, share=1)
            if satisfies(values_of("", any_word), call.demands):
                masses.append(mass)
        return sum(masses) + _LEAST_MASS

    def _frequency(self, word: str) -> float:
        return float(self._main.frequencies[self._main.id_of(word)])
