"""What kind of slip turns one word into another."""

from functools import lru_cache
from itertools import accumulate

from rapidfuzz.distance import Postfix, Prefix

from igtree.words.near import unaccented

_KEY_ROWS = ("qwertyuiop", "asdfghjkl", "zxcvbnm")
_KEYS = {
    key: (row, column + 0.35 * row) for row, keys in enumerate(_KEY_ROWS) for column, key in enumerate(keys)
}
# Letters that stand for like sounds in many languages that use this alphabet.
_LIKE_SOUNDS = "dt bp gk sz fv bv ck cs cz gj iy vw mn"
_VOWELS = "aeiouy"
_ADDING, _SWAPPING, _AT_THE_START = 1.5, 4.5, 2.0  # Costs; adding a letter is dearer than dropping it.


def _are_neighbouring_keys(one: str, other: str) -> bool:
    if one not in _KEYS or other not in _KEYS:
        return False
    return all(abs(a - b) < 1.05 for a, b in zip(_KEYS[one], _KEYS[other], strict=True))


def _sound_alike(one: str, other: str) -> bool:
    return (
        one + other in _LIKE_SOUNDS or other + one in _LIKE_SOUNDS or one.casefold()[0] == other.casefold()[0]
    )


def slip_between(one: str, other: str) -> str | None:
    """The kind of slip, if the words are one edit apart or differ only in accents or apostrophes."""
    if one.replace("'", "") == other.replace("'", ""):
        return "apostrophe"
    if unaccented(one) == unaccented(other):
        return "accent"
    short, long = sorted((one, other), key=len)
    at = next((at for at, char in enumerate(short) if char != long[at]), len(short))
    if len(short) < len(long):
        if short[at:] != long[at + 1 :]:
            return None
        return "doubling" if at and long[at] == long[at - 1] else "letter"
    if short[at + 1 :] == long[at + 1 :]:
        if _sound_alike(short[at], long[at]):
            return "sound"
        return "key" if _are_neighbouring_keys(short[at], long[at]) else "edit"
    swapped = short[at : at + 2] == long[at : at + 2][::-1] and short[at + 2 :] == long[at + 2 :]
    return "swap" if swapped else None


def slip_cost(written: str, meant: str) -> float:
    """About -log P(written | meant): an edit distance in which the slips that people make are cheap.

    It is the Damerau-Levenshtein table, over the stretch in which the words differ and a letter around it.
    """
    start = max(Prefix.similarity(written, meant) - 1, 0)
    shared_end = max(Postfix.similarity(written[start:], meant[start:]) - 1, 0)
    # One more letter goes before it, to tell a doubled letter and the word's start.
    lead = min(start, 1)
    return _cost_of_stretch(
        written[start - lead : len(written) - shared_end], meant[start - lead : len(meant) - shared_end], lead
    )


@lru_cache(maxsize=20_000)
def _cost_of_stretch(written: str, meant: str, start: int) -> float:
    typed_at, wanted_at = range(start, len(written)), range(start, len(meant))
    dropped = [_gap_cost(meant, at) for at in wanted_at]
    # A row has the cost of typing the letters so far for each beginning of the word meant.
    row, above = [0.0, *accumulate(dropped)], []
    for i in typed_at:
        added = _gap_cost(written, i) + _ADDING
        row, above, two_above = [row[0] + added], row, above
        for column, j in enumerate(wanted_at):
            change = 0.0
            if written[i] != meant[j]:
                change = _change_cost(written[i], meant[j]) + (_AT_THE_START if j == 0 else 0)
            cost = min(above[column] + change, above[column + 1] + added, row[column] + dropped[column])
            if i > start and j > start and written[i] == meant[j - 1] and written[i - 1] == meant[j]:
                cost = min(cost, two_above[column - 1] + _SWAPPING)
            row.append(cost)
    return row[-1]


def _gap_cost(word: str, at: int) -> float:
    """Of leaving out this letter."""
    if word[at] == "'":
        return 1.5
    if at and word[at] == word[at - 1]:
        return 3.0
    cost = 5.0 if word[at] in _VOWELS else 5.5
    return cost + _AT_THE_START if at == 0 else cost


@lru_cache(maxsize=4096)
def _change_cost(typed: str, wanted: str) -> float:
    if unaccented(typed) == unaccented(wanted):
        return 2.5
    if (typed in _VOWELS and wanted in _VOWELS) or _sound_alike(typed, wanted):
        return 5.0
    return 7.0 if _are_neighbouring_keys(typed, wanted) else 9.0
