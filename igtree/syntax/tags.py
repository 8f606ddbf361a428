"""Parts of speech: which words have them, and which follow which."""

import zlib
from collections import Counter, defaultdict
from collections.abc import Sequence
from functools import cached_property, lru_cache
from typing import Any, NamedTuple, Self

import msgpack
import numpy as np

from corpora.support.arrays import Array
from corpora.support.errors import InputError
from corpora.tokens.conllu import Features, Sentence, Word
from igtree.syntax.agreement import clash_odds
from igtree.syntax.readings import Entry, Readings

TAGS = "tags"  # The name of the array that they are attached to a model as.
START = 0  # The tag before a sentence.
ORDER = 5  # The longest run of tags that is counted.
_MOST_TAGS = 64
_WORDS_READ = 4  # Words further back hardly change the guess at the last two tags.
_MOST_BYTES = 1 << 28
_RARE_TAG = 5000  # A compound tag, such as ADP+DET, must be one in so many, or it counts as its first part.
_PADDING = bytes([START] * (ORDER - 1))


class _Tables(NamedTuple):
    """The probability of a tag, which is the last axis."""

    unigram: Array  # (tags,)
    bigram: Array  # (last tag, tags)
    trigram: Array  # (second last tag, last tag, tags)


class Tags:
    """A hidden Markov model of parts of speech. Tags go by their place in `names`."""

    def __init__(
        self,
        names: list[str],
        entries: dict[str, list[Entry]],
        sequences: dict[bytes, int],
        odds: dict[str, float],
    ) -> None:
        """`sequences` counts the runs of ORDER tags, a byte each, in sentences padded with START."""
        self.names, self.readings, self.clash_odds = names, Readings(entries), odds
        self.numbers = {name: number for number, name in enumerate(names)}
        self._sequences = sequences
        self.ratios = lru_cache(maxsize=1 << 16)(self._ratios)

    @classmethod
    def train(cls, treebank: list[Sentence]) -> Self:
        sentences = _without_rare_compounds(treebank)
        names = ["", *sorted({token.tag for sentence in sentences for token in sentence})]
        if names == ["", "_"] or len(names) > _MOST_TAGS:
            raise InputError(
                f"the treebank needs from 1 to {_MOST_TAGS - 1} parts of speech in its fourth column"
            )
        readings: Counter[tuple[str, str, str, Features]] = Counter()
        sequences: Counter[bytes] = Counter()
        for sentence in sentences:
            readings.update((token.form, token.lemma, token.tag, token.features) for token in sentence)
            tags = _PADDING + bytes(names.index(token.tag) for token in sentence)
            sequences.update(tags[start : start + ORDER] for start in range(len(sentence)))
        entries: dict[str, list[Entry]] = defaultdict(list)
        for (form, lemma, tag, features), count in sorted(readings.items()):
            entries[form].append((tag, lemma, features, count))
        return cls(names, dict(entries), dict(sequences), clash_odds(sentences))

    def pack(self) -> Array:
        parts = [self.names, self.readings.entries, self._sequences, self.clash_odds]
        return np.frombuffer(zlib.compress(msgpack.packb(parts), 9), np.uint8)

    @classmethod
    def unpack(cls, packed: Array, name: str) -> Self:
        try:
            data = zlib.decompressobj().decompress(packed.tobytes(), _MOST_BYTES)
            names, entries, sequences, odds = msgpack.unpackb(data, use_list=False)
            if _is_sound(names, entries, sequences, odds):
                return cls(list(names), entries, sequences, odds)
        except (zlib.error, ValueError, TypeError, AttributeError):
            pass
        raise InputError(
            f"{name}: the model is damaged: its tags are inconsistent; restore it or train it again"
        )

    def lemma_of(self, word: str) -> str:
        return self.readings.of(word)[0].lemma

    def expected(self, sentence: Sequence[str], order: int = 3) -> Array:
        """The probability of each tag after the words so far, whose own tags may be uncertain."""
        pairs = self._last_pairs(sentence[-_WORDS_READ:], from_start=len(sentence) <= _WORDS_READ)
        if order == 2:
            return pairs.sum(axis=0) @ self._tables.bigram
        return np.tensordot(pairs, self._tables.trigram)

    def best_tags(self, sentence: Sequence[str]) -> list[int]:
        """The likeliest tag of each word, from the words up to it."""
        tags = [START, START]
        for word in sentence:
            tags.append(int((self._tables.trigram[tags[-2], tags[-1]] * self.ratios(word)).argmax()))
        return tags[2:]

    def after_tags(self, tags: Sequence[int]) -> Array:
        """The probability of each tag after four others, falling back to fewer."""
        history = (_PADDING + bytes(tags))[-len(_PADDING) :]
        expected = self._tables.trigram[history[-2], history[-1]]
        for size in range(3, ORDER):
            if (counts := self._followers.get(history[-size:])) is not None:
                expected = _smoothed(counts, expected)
        return expected

    def _last_pairs(self, words: Sequence[str], from_start: bool) -> Array:
        """(second last tag, last tag): their probability after the words, by the forward algorithm."""
        unigram, bigram, trigram = self._tables
        if from_start:
            pairs = np.zeros_like(bigram)
            pairs[START, START] = 1
        else:
            pairs = unigram[:, None] * bigram
        for word in words:
            pairs = np.einsum("ab,abc->bc", pairs, trigram) * self.ratios(word)
            pairs /= pairs.sum()
        return pairs

    def _ratios(self, word: str) -> Array:
        """P(tag | word) / P(tag), which is P(word | tag) but for the word's frequency."""
        ratios = np.full(len(self.names), 1e-3)
        for reading in self.readings.of(word):
            number = self.numbers[reading.tag]
            ratios[number] += reading.share / self._tables.unigram[number]
        return ratios

    @cached_property
    def _tables(self) -> _Tables:
        counts = np.zeros((len(self.names),) * 3)
        for run, count in self._sequences.items():
            counts[*run[-3:]] += count
        unigram = (counts.sum(axis=(0, 1)) + 1e-3) / counts.sum()
        bigram = _smoothed(counts.sum(axis=0), unigram)
        return _Tables(unigram, bigram, _smoothed(counts, bigram))

    @cached_property
    def _followers(self) -> dict[bytes, Array]:
        """For each run of three or four tags that was seen, the count of each tag after it."""
        table: dict[bytes, Array] = defaultdict(lambda: np.zeros(len(self.names), np.float32))
        for run, count in self._sequences.items():
            history, tag = run[:-1], run[-1]
            for size in range(3, ORDER):
                table[history[-size:]][tag] += count
        return table


def _without_rare_compounds(treebank: list[Sentence]) -> list[list[Word]]:
    counts = Counter(token.tag for sentence in treebank for token in sentence.tokens)
    least = counts.total() / _RARE_TAG
    simpler = {tag: tag.partition("+")[0] if count < least else tag for tag, count in counts.items()}
    return [[token._replace(tag=simpler[token.tag]) for token in sentence.tokens] for sentence in treebank]


def _smoothed(counts: Array, shorter: Array) -> Array:
    """Witten-Bell. A history that was never seen falls back to the shorter one altogether."""
    rest = 3 * np.count_nonzero(counts, axis=-1, keepdims=True) + 1
    return (counts + rest * shorter) / (counts.sum(axis=-1, keepdims=True) + rest)


def _is_sound(names: Any, entries: Any, sequences: Any, odds: Any) -> bool:
    def is_entry(tag: Any, lemma: Any, features: Any, count: Any) -> bool:
        texts = [lemma, *(text for name, value in features for text in (name, value))]
        return tag in names and all(type(text) is str for text in texts) and type(count) is int and count > 0

    return bool(
        1 < len(names) <= _MOST_TAGS
        and all(type(name) is str for name in (*names, *entries))
        and entries
        and all(listed and all(is_entry(*entry) for entry in listed) for listed in entries.values())
        and sequences
        and all(
            type(run) is bytes and len(run) == ORDER and max(run) < len(names) and count > 0
            for run, count in sequences.items()
        )
        and all(0 <= value <= 1 for value in odds.values())
    )
