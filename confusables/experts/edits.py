"""What kind of slip turns one word into another."""

import unicodedata
from functools import lru_cache

_KEY_ROWS = ("qwertyuiop", "asdfghjkl", "zxcvbnm")
_KEYS = {
    key: (row, column + 0.35 * row) for row, keys in enumerate(_KEY_ROWS) for column, key in enumerate(keys)
}
# Letters that stand for like sounds in many languages that use this alphabet.
_LIKE_SOUNDS = "dt bp gk sz fv bv ck cs cz gj iy vw mn"
_VOWELS = "aeiouy"


def unaccented(word: str) -> str:
    return "".join(
        char for char in unicodedata.normalize("NFD", word.casefold()) if not unicodedata.combining(char)
    )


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
    """About -log P(written | meant): an edit distance in which the slips that people make are cheap."""
    rows = [[0.0] * (len(meant) + 1) for _ in range(len(written) + 1)]
    dropped = [_gap_cost(meant, at) for at in range(len(meant))]
    added = [_gap_cost(written, at) + 1.5 for at in range(len(written))]
    for j, cost in enumerate(dropped):
        rows[0][j + 1] = rows[0][j] + cost
    for i, typed in enumerate(written):
        row, above = rows[i + 1], rows[i]
        row[0] = above[0] + added[i]
        for j, wanted in enumerate(meant):
            change = 0 if typed == wanted else _change_cost(typed, wanted) + 2 * (j == 0)
            row[j + 1] = min(above[j] + change, above[j + 1] + added[i], row[j] + dropped[j])
            if i and j and typed == meant[j - 1] and written[i - 1] == wanted:
                row[j + 1] = min(row[j + 1], rows[i - 1][j - 1] + 4.5)
    return rows[-1][-1]


def _gap_cost(word: str, at: int) -> float:
    if word[at] == "'":
        return 1.5
    if at and word[at] == word[at - 1]:
        return 3.0
    return (5.0 if word[at] in _VOWELS else 5.5) + 2 * (at == 0)


@lru_cache(maxsize=4096)
def _change_cost(typed: str, wanted: str) -> float:
    if unaccented(typed) == unaccented(wanted):
        return 2.5
    if (typed in _VOWELS and wanted in _VOWELS) or _sound_alike(typed, wanted):
        return 5.0
    return 7.0 if _are_neighbouring_keys(typed, wanted) else 9.0
