"""What a document or a project repeats. Jargon is repeated, and a slip seldom is."""

import re
from collections.abc import Iterable
from typing import NamedTuple, Self
from zlib import crc32

import numpy as np

from confusables.judging.changes import Changes, Features
from confusables.judging.tokens import Tokens
from corpora.support.arrays import Array

_SCRAMBLER = np.uint64(0x9E3779B97F4A7C15)
_MOST_REPEATS = 12  # More say no more, so that a writer's stubborn error can still be reported.
_MOST_RIVAL_USES = 3
MOST_RIVAL_REPEATED = float(np.log1p(_MOST_RIVAL_USES))  # The one feature that speaks for a change.
_SIEVE_BITS = 18  # A key's highest bits tell quickly that it is not one that was asked about.
_BELOW_SIEVE = np.uint64(64 - _SIEVE_BITS)
_BURST = 3  # Ordinary words, too, come this much more often in one text than in another.
_IN_CODE = np.uint64(0xC0DE)  # Added to a word's key, it makes that of the word's uses in code.
_NO_KEYS = np.zeros(0, np.uint64)
_LETTERS = re.compile(r"[^\W\d_]{2,}")
_SEARCHED_FOR_CODE = 1_000_000  # Characters. A longer document may be full of encoded images.


def word_keys(words: list[str]) -> Array:
    """A uint64 for each word in lower case, the same in every process."""
    checksums = np.array([crc32(word.encode(errors="replace")) for word in words], np.uint64)
    return (checksums + np.uint64(1)) * _SCRAMBLER


def code_keys(original: str, masked: str) -> Array:
    """A key for each distinct word that the mask hides. Prose about `--ulimit` may well say "ulimit"."""
    shown, written = (
        np.frombuffer(text[:_SEARCHED_FOR_CODE].encode("utf-32-le", "replace"), "<u4")
        for text in (masked, original)
    )
    is_hidden = shown != written
    # Keep the hidden characters, with a space after each run of them so that no two words join.
    ends_hidden_run = np.roll(is_hidden, 1) & ~is_hidden
    hidden = np.where(is_hidden, written, ord(" "))[is_hidden | ends_hidden_run].astype("<u4")
    words = set(_LETTERS.findall(hidden.tobytes().decode("utf-32-le").lower()))
    return word_keys(sorted(words)) + _IN_CODE


def _pair_keys(first: Array, second: Array) -> Array:
    return (first ^ (first >> np.uint64(29))) * _SCRAMBLER + second


class Subject(NamedTuple):
    """What to look up in the habits, for one change or, as arrays, for many."""

    word: Array
    with_left: Array
    with_right: Array
    rival: Array
    word_share: Array  # Of the training text.
    rival_share: Array

    @classmethod
    def of(cls, changes: Changes) -> Self:
        passage, last = changes.passage, changes.positions + changes.span - 1

        def keys_at(positions: Array) -> Array:
            return word_keys([passage.lower_forms[form] for form in passage.form_at[positions].tolist()])

        first_keys, last_keys = keys_at(changes.positions), keys_at(last)
        return cls(
            word=first_keys if changes.span == 1 else _pair_keys(first_keys, last_keys),
            with_left=_pair_keys(keys_at(changes.positions - 1), first_keys),
            with_right=_pair_keys(last_keys, keys_at(last + 1)),
            rival=word_keys([passage.ensemble.words[word] for word in changes.words[0].tolist()]),
            word_share=np.exp(changes.log_shares(changes.written).sum(axis=0)),
            rival_share=np.exp(changes.log_shares(changes.words[0])),
        )

    def row(self, row: int) -> Self:
        return type(self)(*(column[row] for column in self))

    @classmethod
    def stacked(cls, subjects: list[Self]) -> Self:
        return cls(*map(np.array, zip(*subjects, strict=True)))


class Habits(NamedTuple):
    """How often each word, and each pair of neighbours, is used; and which words the code has."""

    keys: Array  # Sorted uint64.
    uses: Array
    tokens: int

    @classmethod
    def of(cls, token_keys: Array, in_code: Array, only: list[Subject] | None = None) -> Self:
        """From the `word_keys` of a text's tokens in order, and its `code_keys`. `only` some is quicker."""
        parts = [token_keys, _pair_keys(token_keys[:-1], token_keys[1:])]
        if only:
            asked = Subject.stacked(only)
            is_asked = np.zeros(1 << _SIEVE_BITS, bool)
            for keys in (asked.word, asked.with_left, asked.with_right, asked.rival):
                is_asked[keys >> _BELOW_SIEVE] = True
            parts = [keys[is_asked[keys >> _BELOW_SIEVE]] for keys in parts]
        keys, uses = np.unique(np.concatenate([*parts, in_code]), return_counts=True)
        return cls(keys, uses.astype(np.int32), len(token_keys))

    @classmethod
    def of_paragraphs(cls, masked: list[str], in_code: Array = _NO_KEYS) -> Self:
        tokens = Tokens(masked)
        return cls.of(word_keys([form.lower() for form in tokens.forms])[tokens.form_at], in_code)

    @classmethod
    def together(cls, all_habits: Iterable[Self]) -> Self:
        parts = [cls.of(_NO_KEYS, _NO_KEYS), *all_habits]
        keys, place = np.unique(np.concatenate([each.keys for each in parts]), return_inverse=True)
        uses = np.bincount(place, np.concatenate([each.uses for each in parts]), len(keys))
        return cls(keys, uses.astype(np.int32), sum(each.tokens for each in parts))

    def features(self, subjects: Subject) -> Features:
        """Each is the log of one plus some repeats. The use in question is not a repeat."""
        left, right = (
            np.maximum(self._uses_of(keys) - 1, 0) for keys in (subjects.with_left, subjects.with_right)
        )
        repeats = {
            "word repeated": self._surplus(self._uses_of(subjects.word) - 1, subjects.word_share),
            "word in code": np.minimum(self._uses_of(subjects.word + _IN_CODE), 1),
            "both sides repeated": np.minimum(left, right),
            "rival repeated": np.minimum(
                self._surplus(self._uses_of(subjects.rival), subjects.rival_share), _MOST_RIVAL_USES
            ),
        }
        return {name: np.log1p(np.minimum(values, _MOST_REPEATS)) for name, values in repeats.items()}

    def _uses_of(self, keys: Array) -> Array:
        if not len(self.keys):
            return np.zeros(len(keys))
        places = np.searchsorted(self.keys, keys).clip(max=len(self.keys) - 1)
        return np.where(self.keys[places] == keys, self.uses[places], 0)

    def _surplus(self, uses: Array, share: Array) -> Array:
        """How many times over the uses are more than a text of this length would have anyway."""
        expected = _BURST * share * self.tokens
        return np.maximum(uses - expected, 0) / (1 + expected)
