"""Which keys of a keyboard are next to each other."""

from collections.abc import Sequence

from corpora.support.errors import InputError

KEYBOARDS = {
    "qwerty": ("qwertyuiop", "asdfghjkl", "zxcvbnm"),
    "azerty": ("azertyuiop", "qsdfghjklmù", "wxcvbn"),
    "qwertz": ("qwertzuiopü", "asdfghjklöä", "yxcvbnm"),
}


def neighbouring_keys(keyboard: str | Sequence[str]) -> dict[str, list[str]]:
    """The keys around each key, for the name of a keyboard or for its rows from the top.

    Rows are staggered on some keyboards and square on others, so the diagonals count too. A space
    in a row is a gap.
    """
    places = [
        (key, row, column)
        for row, keys in enumerate(_rows_of(keyboard))
        for column, key in enumerate(keys.lower())
        if key != " "
    ]
    return {
        key: [other for other, y, x in places if other != key and abs(y - row) <= 1 and abs(x - column) <= 1]
        for key, row, column in places
    }


def _rows_of(keyboard: str | Sequence[str]) -> Sequence[str]:
    if isinstance(keyboard, str):
        if keyboard.lower() in KEYBOARDS:
            return KEYBOARDS[keyboard.lower()]
    elif isinstance(keyboard, Sequence) and keyboard and all(isinstance(row, str) for row in keyboard):
        return keyboard
    raise InputError(f"keyboard must be {', '.join(KEYBOARDS)} or a list of rows of keys, not {keyboard!r}")
