"""The slips that could have given some typed letters, and what each costs.

A cost is about -log P(slip), for a writer who gets one letter in twenty wrong. So a word that needs
a slip of cost 5 must be 150 times likelier than an exact match to come before it.
"""

import unicodedata
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import permutations
from typing import NamedTuple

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

# The spellings of a group can have the same sound, in English or in another language of this alphabet.
_SOUNDS = (
    "f ph gh, c k ck ch q qu, s c z ss sc ps, x ks cs cks, kw qu, j g dg dge, sh ch ti ci si ssi sch,"
    "shun shen shin tion sion cian, ch tch tu, n kn gn, r wr rh, w wh, h wh, m mb mn, t ed, d ed, f th v,"
    "i y igh ie, e ee ea ie ei y, a ai ay ei eigh, o oa ow oe ough, u oo ou ew ue, u au, o au aw, ow ou,"
    "uf ough, ud ood ould, er ur ir or ar re our, el le al ul, us ous, y ll, oi oy, o eau, b v"
)
# Letters that a keyboard may lack, though they are no letter with an accent, and what is typed for them.
_STAND_INS = "ß ss, æ ae, œ oe, ø o, ł l, đ d, ı i, ς σ, ä ae, ö oe, ü ue"


def decomposed(text: str) -> str:
    """With accents apart from their letters, and Korean syllables as the keys that make them."""
    return unicodedata.normalize("NFD", text)


def budget_for_first(letters: int) -> float:
    """What the slips in so many first letters must cost less than."""
    return _BUDGETS[min(letters, len(_BUDGETS) - 1)]


def budget_for_all(letters: int) -> float:
    """The same, if no more were typed."""
    return _SHORT_BUDGETS.get(letters) or budget_for_first(letters)


class Slip(NamedTuple):
    """The last few typed letters stand for other ones, or for none: f for ph, or "on" for "no"."""

    length: int  # Of what was typed.
    meant: str
    cost: float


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
            self._replacements[decomposed(typed)][decomposed(meant)] = cost

    def of_last_letter(self, typed: str) -> Iterator[Slip]:
        """The slips that end with the last of these letters, which are decomposed and in lower case."""
        for length in range(1, min(self._longest_typed, len(typed)) + 1):
            extra = AT_THE_START if length == len(typed) else 0.0
            for meant, cost in self._meanings(typed, length):
                yield Slip(length, meant, cost + extra)

    def _meanings(self, typed: str, length: int) -> Iterator[tuple[str, float]]:
        """What the last `length` letters may stand for, with the cost of each."""
        yield from self._replacements.get(typed[-length:], {}).items()
        before, last = typed[-2:-1], typed[-1]
        if length == 1:
            yield "", self._cost_if_added(before, last)
        elif length == 2:
            yield last + before, _SWAPPED
            if last in self._neighbours.get(before, ()):  # The finger brushed that key on its way.
                yield last, _NEIGHBOUR_ADDED

    def _cost_if_added(self, before: str, letter: str) -> float:
        if letter in "'-" or unicodedata.combining(letter):
            return _MARK_ADDED
        if letter == before:
            return _DOUBLE_ADDED
        return _NEIGHBOUR_ADDED if before in self._neighbours.get(letter, ()) else _LETTER_ADDED
