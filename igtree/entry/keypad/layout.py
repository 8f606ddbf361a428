"""Which letters are on which key."""

import unicodedata
from functools import lru_cache
from typing import Self

from corpora.errors import InputError
from corpora.sources import StrPath, find_sources
from corpora.tokenizer import Tokenizer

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
    """For `str.translate`."""

    def __missing__(self, code: int) -> str:
        letter = chr(code)
        base = _BASES.get(letter) or unicodedata.normalize("NFD", letter)[0]
        self[code] = key = (
            "" if unicodedata.combining(letter) else _NO_KEY if base == letter else self[ord(base)]
        )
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
            key, *rest = line.split()
            listed = Tokenizer(lowercase=True).fold("".join(rest).lstrip(":="))
            if len(key := key[0] + key[1:].rstrip(":=")) != 1 or not listed or not key.isprintable():
                raise InputError(
                    f"{path}: line {number}: expected a key of one character and its letters, as in: 2 abc"
                )
            for other, letter in (
                (other, letter) for other in letters for letter in listed if letter in letters[other]
            ):
                raise InputError(
                    f"{path}: line {number}: the letter {letter!r} is on two keys, {other} and {key}"
                )
            letters[key] = letters.get(key, "") + "".join(dict.fromkeys(listed))
        if not letters:
            raise InputError(f"{path}: lists no keys; write one a line, as in: 2 abc")
        return cls(letters)

    def _signature(self, word: str) -> str:
        """The keys of a word in lower case. Empty if it has a character that no key has."""
        return self.signatures([word])[0]

    def signatures(self, words: list[str]) -> list[str]:
        return [
            "" if _NO_KEY in keys else keys for keys in "\n".join(words).translate(self._keys).split("\n")
        ]

    def check(self, keys: str) -> None:
        for key in keys:
            if key not in self.letters:
                raise InputError(
                    f"the key {key!r} in {keys[:40]!r} is not in the layout: {' '.join(self.letters)}"
                )

    def multi_tap(self, word: str) -> int:
        """Presses to spell it out: the letter's place on its key, and one between two letters of a key."""
        presses, last = 0, ""
        for letter in word:
            if (key := self._keys[ord(letter)]) in self.letters:
                presses += (self.letters[key].find(letter) + 1 or len(self.letters[key]) + 1) + (key == last)
            last = key
        return presses
