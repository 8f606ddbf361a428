"""The one tokenizer, for training and for use."""

import string
import unicodedata
from collections.abc import Iterator
from typing import NamedTuple

import regex

APOSTROPHES = "'’‘ʼ´＇"

# ASCII marks that are a token of their own whenever an ASCII non-digit follows them.
# The corpus scanner cuts at these, so that far fewer distinct strings reach the pattern.
LONE_MARKS = "".join(mark for mark in string.punctuation if mark not in "'_")

# The soft hyphen, marks of writing direction, the word joiner and the byte-order mark.
_INVISIBLE = "\u00ad\u200e\u200f\u202a\u202b\u202c\u202d\u202e\u2060\u2066\u2067\u2068\u2069\ufeff"
_FOLDS = {
    **dict.fromkeys(APOSTROPHES[1:], "'"),
    **dict.fromkeys("“”", '"'),
    **dict.fromkeys(_INVISIBLE, ""),
    **{ligature: unicodedata.normalize("NFKC", ligature) for ligature in "ﬀﬁﬂﬃﬄﬅﬆ"},
}

_SPACE = r"\s\p{Cc}\p{Cs}\u200b"
# Scripts written without spaces: each character, with its marks, is a token.
UNSPACED_SCRIPTS = r"\p{Han}\p{Hiragana}\p{Katakana}\p{Thai}\p{Lao}\p{Khmer}\p{Myanmar}"
# A character that can start a word: a letter, digit or underscore of any other script.
_FIRST = rf"[[\p{{L}}\p{{N}}_]--[{UNSPACED_SCRIPTS}ʼ]]"
# More of those, with combining marks and invisible characters. ASCII is tried first, for speed.
_RUN = rf"(?:[A-Za-z0-9]++|{_FIRST}|[\p{{M}}\u200c\u200d{_INVISIBLE}])*+"
# What holds two runs together: the apostrophe in "don't", or the mark in "3.5", "1,000" and "12:30".
_JOINER = rf"(?:[{APOSTROPHES}](?={_FIRST})|(?<=[0-9])[.,:](?=[0-9]))"
_WORD = rf"(?:[A-Za-z0-9]++|{_FIRST}){_RUN}(?:{_JOINER}{_RUN})*+"
_MODIFIERS = r"[\p{M}\p{Emoji_Modifier}\U000e0020-\U000e007f]*+"
# Any other visible character. Emoji that are joined into one picture are one symbol.
_SYMBOL = rf"[^{_SPACE}{_INVISIBLE}]{_MODIFIERS}(?:\u200d\p{{Extended_Pictographic}}{_MODIFIERS})*+"
# A word, a flag or a symbol.
_TOKEN = regex.compile(rf"{_WORD}|\p{{Regional_Indicator}}{{2}}|{_SYMBOL}", regex.VERSION1)
_UNBROKEN = regex.compile(rf"[^{_SPACE}{_INVISIBLE}][^{_SPACE}]*+")
_ONE_UNSPACED = regex.compile(rf"[{UNSPACED_SCRIPTS}]")


def is_unspaced(token: str) -> bool:
    return not token.isascii() and bool(_ONE_UNSPACED.match(token))


class Token(NamedTuple):
    """A folded token, and the code points of the original text that it came from."""

    text: str
    start: int
    end: int


class Tokenizer(NamedTuple):
    lowercase: bool = False
    tokenized: bool = False  # The text is already tokenized: split on white space alone.

    @property
    def pattern(self) -> regex.Pattern[str]:
        return _UNBROKEN if self.tokenized else _TOKEN

    def fold(self, text: str) -> str:
        """Give one spelling to strings that a reader sees as the same."""
        if self.lowercase:
            text = text.lower()
        if text.isascii():
            return text
        for variant, plain in _FOLDS.items():
            if variant in text:
                text = text.replace(variant, plain)
        return unicodedata.normalize("NFC", text)

    def fold_prefix(self, prefix: str) -> str:
        """In lower case. A sigma that ends the prefix need not end the word."""
        return (self.fold(prefix) + "a").lower()[:-1]

    def split(self, text: str) -> list[str]:
        return self.fold_each(self.pattern.findall(text, concurrent=False))

    def fold_each(self, strings: list[str]) -> list[str]:
        """Fold strings that hold no space, all in one call."""
        return self.fold(" ".join(strings)).split(" ") if strings else []

    def tokens(self, text: str) -> Iterator[Token]:
        for match in self.pattern.finditer(text):
            yield Token(self.fold(match[0]), *match.span())
