"""The slips that could have given some typed letters, and what each costs.

A cost is about -log P(slip), for a writer who gets one letter in twenty wrong. So a word that needs
a slip of cost 5 must be 150 times likelier than an exact match to come before it.
"""

import unicodedata
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import permutations
from typing import NamedTuple

import numpy as np

from corpora.support.arrays import Array
from igtree.entry.forgiving.keyboards import neighbouring_keys

MARK_LEFT_OUT = 2.0  # An apostrophe, a hyphen or an accent.
DOUBLE_LEFT_OUT = 3.0
LETTER_LEFT_OUT = 3.5
ANY_CHANGE = 8.5
AT_THE_START = 0.5  # This is added to a slip in the first letter, which gets more care.
_MARK_ADDED = 4.0
_DOUBLE_ADDED = 4.5
_NEIGHBOUR_ADDED = 6.0
_LETTER_ADDED = 7.5
_SWAPPED = 5.0
_NEIGHBOUR = 5.5
_OTHER_VOWEL = 5.5
_SAME_SOUND = 4.0

# What the slips in the first 0, 1, 2... typed letters must cost less than. This also bounds the search.
_BUDGETS = (5.0, 9.2, 9.2, 9.2, 10.2, 11.2, 12.2, 13.2, 15.2)
_SHORT_BUDGETS = {1: 3.0, 2: 7.0}  # If that is all that was typed, it says too little for a dear slip.

LONGEST_MEANT = 4  # Letters that one replacement can stand for.
# The spellings of a group can have the same sound, in English or in another language of this alphabet.
_SOUNDS = (
    "f ph gh, c k ck ch q qu, s c z ss sc ps, x ks cs cks, kw qu, j g dg dge, sh ch ti ci si ssi sch,"
    "shun shen shin tion sion cian, ch tch tu, n kn gn, r wr rh, w wh, h wh, m mb mn, t ed, d ed, f th v,"
    "i y igh ie, e ee ea ie ei y, a ai ay ei eigh, o oa ow oe ough, u oo ou ew ue, u au, o au aw, ow ou,"
    "uf ough, ud ood ould, er ur ir or ar re our, el le al ul, us ous, y ll, oi oy, o eau, b v"
)
# Letters that a keyboard may lack, though they are no letter with an accent, and what is typed for them.
_STAND_INS = "ß ss, æ ae, œ oe, ø o, ł l, đ d, ı i, ς σ, ä ae, ö oe, ü ue"


def letters_of(text: str) -> Array:
    """Code points, with accents apart from their letters and Korean syllables as the keys that make them."""
    return np.frombuffer(_decomposed(text).encode("utf-32-le", "replace"), np.int32)


def _decomposed(text: str) -> str:
    return unicodedata.normalize("NFD", text)


class Typed(NamedTuple):
    """Typed letters, with the cost of each way to explain them.

    In a replacement, the typed letters from `start` to `end` stand for other ones. "fone" has
    f for ph, f for its neighbour d, "on" for "no", and some forty more.
    """

    letters: Array  # (letters,) int32
    added: Array  # (letters,): the cost of each if it is one too many
    budgets: Array  # (letters + 1,): what the slips in the first so many must cost less than
    start: Array  # (replacements,)
    end: Array  # (replacements,)
    meant: Array  # (replacements, LONGEST_MEANT) int32: the last letter first, then zeros
    cost: Array  # (replacements,)


class Slips:
    def __init__(self, keyboard: str | Sequence[str]) -> None:
        self._neighbours = neighbouring_keys(keyboard)
        # By what is typed, and then by what is meant. A later, cheaper reason takes an earlier one's place.
        self._replacements: dict[str, dict[str, float]] = defaultdict(dict)
        for key, neighbours in self._neighbours.items():
            self._allow([(key, neighbour) for neighbour in neighbours], _NEIGHBOUR)
        self._allow(list(permutations("aeiou", 2)), _OTHER_VOWEL)
        for group in _SOUNDS.split(","):
            self._allow(list(permutations(group.split(), 2)), _SAME_SOUND)
        for letter, stand_in in map(str.split, _STAND_INS.split(",")):
            self._allow([(stand_in, letter)], MARK_LEFT_OUT)
        self._longest_typed = max(map(len, self._replacements))

    def _allow(self, pairs: list[tuple[str, str]], cost: float) -> None:
        for typed, meant in pairs:
            self._replacements[_decomposed(typed)][_decomposed(meant)] = cost

    def explain(self, typed: str) -> Typed:
        """`typed` is in lower case, and not empty."""
        text = _decomposed(typed)
        found = list(self._replacements_in(text))
        start = np.array([start for start, _, _, _ in found], np.int64)
        added = np.array([self._cost_if_added(text, place) for place in range(len(text))])
        added[0] += AT_THE_START
        budgets = np.take(_BUDGETS, range(len(text) + 1), mode="clip")
        return Typed(
            letters=letters_of(text),
            added=added,
            budgets=np.minimum(budgets, _SHORT_BUDGETS.get(len(text), np.inf)),
            start=start,
            end=np.array([end for _, end, _, _ in found], np.int64),
            meant=letters_of("".join(_backward(meant) for _, _, meant, _ in found)).reshape(
                -1, LONGEST_MEANT
            ),
            cost=np.array([cost for _, _, _, cost in found]) + np.where(start == 0, AT_THE_START, 0.0),
        )

    def _replacements_in(self, text: str) -> Iterator[tuple[int, int, str, float]]:
        for start in range(len(text)):
            for end in range(start + 1, min(start + self._longest_typed, len(text)) + 1):
                for meant, cost in self._replacements.get(text[start:end], {}).items():
                    yield start, end, meant, cost
            if start + 1 < len(text):
                yield start, start + 2, text[start + 1] + text[start], _SWAPPED

    def _cost_if_added(self, text: str, place: int) -> float:
        letter, before, after = text[place], text[place - 1 : place], text[place + 1 : place + 2]
        if letter in "'-" or unicodedata.combining(letter):
            return _MARK_ADDED
        if letter == before:
            return _DOUBLE_ADDED
        neighbours = self._neighbours.get(letter, ())
        return _NEIGHBOUR_ADDED if before in neighbours or after in neighbours else _LETTER_ADDED


@lru_cache(maxsize=1 << 12)
def _backward(meant: str) -> str:
    return meant[::-1].ljust(LONGEST_MEANT, "\0")
