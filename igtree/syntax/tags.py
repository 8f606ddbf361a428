"""Parts of speech: which words have them, and which follow which."""

import zlib
from collections import Counter, defaultdict
from collections.abc import Sequence
from functools import cached_property, lru_cache
from typing import Any, Self

import msgpack
import numpy as np

from corpora.arrays import Array
from corpora.conllu import Sentence
from corpora.errors import InputError
from igtree.syntax.agreement import clash_odds
from igtree.syntax.readings import Entry, Readings

TAGS = "tags"  # The name of the array that they are attached to a model as.
START = 0  # The tag before a sentence.
ORDER = 5
_MOST_TAGS = 64
_WORDS_READ = 4  # Words further back hardly change the guess at the last two tags.
_MOST_BYTES = 1 << 28


class Tags:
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
        counts = Counter(token.tag for sentence in treebank for token in sentence.tokens)
        rare = {tag: tag.partition("+")[0] for tag, count in counts.items() if count < counts.total() / 5000}
        sentences = [
            [token._replace(tag=rare.get(token.tag, token.tag)) for token in each.tokens] for each in treebank
        ]
        names = ["", *sorted({token.tag for sentence in sentences for token in sentence})]
        if names == ["", "_"] or len(names) > _MOST_TAGS:
            raise InputError(
                f"the treebank needs from 1 to {_MOST_TAGS - 1} parts of speech in its fourth column"
            )
        entries: dict[str, list[Entry]] = defaultdict(list)
        for (form, lemma, tag, features), count in sorted(
            Counter(token[:4] for each in sentences for token in each).items()
        ):
            entries[form].append((tag, lemma, features, count))
        padded = (bytes(ORDER - 1) + bytes(names.index(token.tag) for token in each) for each in sentences)
        sequences = Counter(run[at : at + ORDER] for run in padded for at in range(len(run) - ORDER + 1))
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
        pairs = self._last_pairs(sentence[-_WORDS_READ:], len(sentence) <= _WORDS_READ)
        return pairs.sum(axis=0) @ self._tables[1] if order == 2 else np.tensordot(pairs, self._tables[2])

    def best_tags(self, sentence: Sequence[str]) -> list[int]:
        """Each from the words up to it."""
        tags = [START, START]
        for word in sentence:
            tags.append(int((self._tables[2][tags[-2], tags[-1]] * self.ratios(word)).argmax()))
        return tags[2:]

    def after_tags(self, tags: Sequence[int]) -> Array:
        """The probability of each tag after four others, falling back to fewer."""
        history = (bytes(ORDER - 1) + bytes(tags[1 - ORDER :]))[1 - ORDER :]
        expected = self._tables[2][history[-2], history[-1]]
        for size in range(3, ORDER):
            if (counts := self._followers.get(history[-size:])) is not None:
                expected = _smoothed(counts, expected)
        return expected

    def _last_pairs(self, words: Sequence[str], from_start: bool) -> Array:
        unigram, bigram, trigram = self._tables
        pairs = np.zeros_like(bigram) if from_start else unigram[:, None] * bigram
        pairs[START, START] += from_start
        for word in words:
            pairs = np.einsum("ab,abc->bc", pairs, trigram) * self.ratios(word)
            pairs /= pairs.sum()
        return pairs

    def _ratios(self, word: str) -> Array:
        """P(tag | word) / P(tag), which is P(word | tag) but for the word's frequency."""
        ratios = np.full(len(self.names), 1e-3)
        for reading in self.readings.of(word):
            number = self.numbers[reading.tag]
            ratios[number] += reading.share / self._tables[0][number]
        return ratios

    @cached_property
    def _tables(self) -> tuple[Array, Array, Array]:
        counts = np.zeros((len(self.names),) * 3)
        for run, count in self._sequences.items():
            counts[*run[-3:]] += count
        unigram = (counts.sum(axis=(0, 1)) + 1e-3) / counts.sum()
        bigram = _smoothed(counts.sum(axis=0), unigram)
        return unigram, bigram, _smoothed(counts, bigram)

    @cached_property
    def _followers(self) -> dict[bytes, Array]:
        table: dict[bytes, Array] = defaultdict(lambda: np.zeros(len(self.names), np.float32))
        for run, count in self._sequences.items():
            for size in range(3, ORDER):
                table[run[-1 - size : -1]][run[-1]] += count
        return table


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
