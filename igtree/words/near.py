"""Words that are near each other: a slip apart, or the same stem with another ending."""

import unicodedata
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from rapidfuzz.distance import OSA
from rapidfuzz.process import cpdist

from corpora.support.arrays import Array, bounds_of, ranges
from corpora.tokens.endings import Alternation, shorter_forms

_LONGEST_WORD = 40
_BASE = 0x9E3779B97F4A7C15  # Odd, so that it has an inverse in 64-bit arithmetic.
_POWERS = np.array([pow(_BASE, exponent + 1, 2**64) for exponent in range(_LONGEST_WORD)], np.uint64)
_INVERSE = np.uint64(pow(_BASE, -1, 2**64))
_PLACE_MASK = np.uint64(2**20 - 1)  # An entry of the index is a hash, with a word's place in these bits.
_SHORTEST_SKELETON = 3
_FLESH = "'aeiouyàáâãäåèéêëìíîïòóôõöùúûüý"
_IS_FLESH = np.zeros(257, bool)  # By code point; the last stands for all higher ones.
_IS_FLESH[[ord(letter) for letter in _FLESH]] = True


class Neighbours(NamedTuple):
    """All are (pairs,)."""

    asked: Array  # A place among the words that were asked about.
    found: Array  # A place among the indexed words.


class NearWords:
    """An index of up to a million words, built in a few hundredths of a second.

    It finds the words that become equal to another once at most one letter is left out of each (Mor and
    Fraenkel, 1982): "then" and "than" both give "thn". That is every single edit, and some double
    ones. It also finds those with the same skeleton, the letters that are left without the later vowels
    and the doubling: "acomadate" and "accommodate" both give "acmdt".
    """

    def __init__(self, words: list[str]) -> None:
        self._words = np.array(words[: int(_PLACE_MASK)], object)
        keys, places = _keys(words[: int(_PLACE_MASK)])
        self._entries = np.sort(keys | places.astype(np.uint64))

    def around(self, words: list[str]) -> Neighbours:
        """Every indexed word that shares a key with one of `words`, itself included."""
        keys, asked = _keys(words)
        order = np.argsort(keys)  # Searches in order stay in cache.
        keys, asked = keys[order], asked[order]
        firsts = np.searchsorted(self._entries, keys)
        sizes = np.searchsorted(self._entries, keys | _PLACE_MASK, "right") - firsts
        found = (self._entries[ranges(firsts, sizes)] & _PLACE_MASK).astype(np.int64)
        pairs = np.sort(np.repeat(asked, sizes) * len(self._words) + found)
        distinct = pairs[np.diff(pairs, prepend=-1) > 0]
        return Neighbours(*np.divmod(distinct, max(len(self._words), 1)))

    def edits(self, words: list[str], neighbours: Neighbours) -> Array:
        """For each pair, the fewest letters to add, drop, change or swap."""
        asked = np.array(words, object)[neighbours.asked]
        return cpdist(asked.tolist(), self._words[neighbours.found].tolist(), scorer=OSA.distance)


def _keys(words: list[str]) -> tuple[Array, Array]:
    """The hashes of each word, of each without one letter, and of its skeleton; and whose each one is.

    A hash is the sum of each letter times a power of _BASE. So leaving out a letter only divides the part
    after it by _BASE, and all the words are hashed at once.
    """
    lengths = np.fromiter(map(len, words), np.int64, len(words))
    letters = np.frombuffer("".join(words).encode("utf-32-le", "replace"), np.uint32)
    owner = np.repeat(np.arange(len(words)), lengths)
    whole, before, after = _hash_parts(letters, lengths)
    without_one = before + after * _INVERSE

    is_first = np.diff(owner, prepend=-1) > 0
    is_repeat = np.diff(letters, prepend=letters[:1]) == 0
    is_bone = is_first | ~(_IS_FLESH.take(letters, mode="clip") | is_repeat)
    bones = np.bincount(owner[is_bone], minlength=len(words))
    telling = np.flatnonzero(bones >= _SHORTEST_SKELETON)
    skeletons = ~_hash_parts(letters[is_bone], bones)[0][telling]  # Inverted, so as not to equal a word.

    keys = np.concatenate([whole, without_one, skeletons])
    return keys & ~_PLACE_MASK, np.concatenate([np.arange(len(words)), owner, telling])


def _hash_parts(letters: Array, lengths: Array) -> tuple[Array, Array, Array]:
    """The hash of each word; and for each letter, the parts of its word's hash before and after it."""
    bounds = bounds_of(lengths)
    place = np.arange(len(letters)) - np.repeat(bounds[:-1], lengths)
    so_far = np.zeros(len(letters) + 1, np.uint64)
    np.cumsum(letters * _POWERS.take(place, mode="clip"), out=so_far[1:])
    at_start, at_end = so_far[bounds[:-1]], so_far[bounds[1:]]
    before = so_far[:-1] - np.repeat(at_start, lengths)
    return at_end - at_start, before, np.repeat(at_end, lengths) - so_far[1:]


def skeleton_of(word: str) -> str:
    """The first letter, and the later ones that are no vowel and do not repeat the one before."""
    return word[:1] + "".join(letter for before, letter in pairwise(word) if letter not in _FLESH + before)


def is_spelled_word(word: str) -> bool:
    return len(word) <= _LONGEST_WORD and word.replace("'", "").isalpha()


def edit_pairs(words: list[str], most_edits: int = 1) -> Iterator[tuple[int, int]]:
    """The places, lower first, of the pairs of words that are near each other and within so many edits."""
    places = np.flatnonzero([is_spelled_word(word) for word in words])
    spelled = [words[place] for place in places]
    index = NearWords(spelled)
    asked, found = index.around(spelled)
    pairs = Neighbours(asked[asked < found], found[asked < found])
    close = index.edits(spelled, pairs) <= most_edits
    return zip(places[pairs.asked[close]].tolist(), places[pairs.found[close]].tolist(), strict=True)


def form_pairs(words: list[str], alternations: list[Alternation]) -> Iterator[tuple[int, int, int]]:
    """The places of a word with a short ending and of the same with a long one, and the alternation."""
    place_of = {word: place for place, word in enumerate(words)}
    for place, word in enumerate(words):
        for alternation, shorter in shorter_forms(word, alternations):
            if shorter in place_of:
                yield place_of[shorter], place, alternation


def near_pairs(words: list[str], alternations: list[Alternation]) -> dict[tuple[int, int], float]:
    """Every near pair, lower place first, with a rough weight for how easily its words are mixed up."""
    weights = dict.fromkeys(edit_pairs(words), 1.0)
    for short, long, alternation in form_pairs(words, alternations):
        pair = min(short, long), max(short, long)
        # The commonest alternations are inflections; the rest mostly derive another word.
        weights[pair] = max(weights.get(pair, 0), 6 / (1 + alternation) ** 0.6)
    for one, other in weights:
        if _unmarked(words[one]) == _unmarked(words[other]):
            weights[one, other] = 6.0
    return weights


def unaccented(word: str) -> str:
    letters = unicodedata.normalize("NFD", word.casefold())
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


def _unmarked(word: str) -> str:
    return (word if word.isascii() else unaccented(word)).replace("'", "")
