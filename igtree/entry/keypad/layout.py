"""Which letters are on which key."""

import unicodedata
from functools import lru_cache
from typing import Self

from corpora.reading.sources import StrPath, find_sources
from corpora.support.errors import InputError
from corpora.tokens.tokenizer import Tokenizer

E161 = {
    "1": "'",
    "2": "abc",
    "3": "def",
    "4": "ghi",
    "5": "jkl",
    "6": "mno",
    "7": "pqrs",
    "8": "tuv",
    "9": "wxyz",
}
_BASES = dict(zip("ßæøœđðłþıħς", "saooddltihσ", strict=True))  # Unicode does not decompose these.
_NO_KEY = "\0"


class _Keys(dict[int, str]):
    """The key of each code point, for `str.translate`. It works out those that it lacks."""

    def __missing__(self, code: int) -> str:
        letter = chr(code)
        base = _BASES.get(letter) or unicodedata.normalize("NFD", letter)[0]
        if unicodedata.combining(letter):
            key = ""  # An accent takes no press.
        elif base == letter:
            key = _NO_KEY
        else:
            key = self[ord(base)]
        self[code] = key
        return key


class Layout:
    """A letter that is not listed is on the key of its base letter, as é is on that of e."""

    def __init__(self, letters: dict[str, str]) -> None:
        self.letters = letters
        self._keys = _Keys({ord(letter): key for key, listed in letters.items() for letter in listed})
        self._keys[ord("\n")] = "\n"
        self.signature = lru_cache(maxsize=1 << 16)(self._signature)

    @classmethod
    def read(cls, path: StrPath | None) -> Self:
        """A key and its letters on each line; # starts a comment line."""
        if path is None:
            return cls(E161)
        letters: dict[str, str] = {}
        for number, line in enumerate("".join(find_sources(path)[0].read()).split("\n"), 1):
            if not line.strip() or line.lstrip().startswith("#"):
                continue
            where = f"{path}: line {number}"
            key, listed = _parse_line(line)
            if len(key) != 1 or not key.isprintable() or not listed:
                raise InputError(f"{where}: expected a key of one character and its letters, as in: 2 abc")
            for other, taken in letters.items():
                if shared := [letter for letter in listed if letter in taken]:
                    raise InputError(f"{where}: the letter {shared[0]!r} is on two keys, {other} and {key}")
            letters[key] = letters.get(key, "") + "".join(dict.fromkeys(listed))
        if not letters:
            raise InputError(f"{path}: lists no keys; write one a line, as in: 2 abc")
        return cls(letters)

    def _signature(self, word: str) -> str:
        """The keys of a word in lower case. Empty if it has a character that no key has."""
        return self.signatures([word])[0]

    def signatures(self, words: list[str]) -> list[str]:
        """`signature` for each word. One translation of all of them is much quicker than one each."""
        translated = "\n".join(words).translate(self._keys).split("\n")
        return ["" if _NO_KEY in keys else keys for keys in translated]

    def check(self, keys: str) -> None:
        for key in keys:
            if key not in self.letters:
                raise InputError(
                    f"the key {key!r} in {keys[:40]!r} is not in the layout: {' '.join(self.letters)}"
                )

    def multi_tap(self, word: str) -> int:
        """Presses to spell it out: the letter's place on its key, and one between two letters of a key."""
        presses = 0
        last_key = ""
        for letter in word:
            key = self._keys[ord(letter)]
            if key in self.letters:
                listed = self.letters[key]
                place = listed.index(letter) if letter in listed else len(listed)  # Accented ones come last.
                presses += place + 1
                if key == last_key:
                    presses += 1
            last_key = key
        return presses


def _parse_line(line: str) -> tuple[str, str]:
    """The key and its letters in lower case. A colon or an equals sign may stand between them."""
    first, *rest = line.split()
    key = first[0] + first[1:].rstrip(":=")  # The key itself may be one of those marks.
    return key, Tokenizer(lowercase=True).fold("".join(rest).lstrip(":="))
