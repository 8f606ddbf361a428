"""Two words that are chosen by the sound that follows, such as a/an: a trie over the next word's letters.

No dictionary is needed, because the training text shows how each word starts: "an hour", "a union",
"an 8". The trie keeps only the beginnings that differ from what a shorter one predicts.
"""

import math
from typing import Any, NamedTuple, Self

from igtree.trie.modelfile import ModelFile

AS_WORD, AS_LETTERS, AS_NUMBER, END = "a", "A", "0", "$"
_VOWELS = frozenset("aeiouyàáâäèéêëìíîïòóôöùúûü")
_LONGEST_PATH = 12
_PARENT_WEIGHT = 0.3


def is_spelled_out(token: str) -> bool:
    """Whether it looks like letters that are said one by one: HTML, x, i32, fn."""
    if not token[0].isalpha():
        return False
    if len(token) == 1 or not token[1].isalpha() or token[:2].isupper():
        return True
    return token.isascii() and _VOWELS.isdisjoint(token.lower())


def path_of(token: str) -> str:
    """What the trie tests of a token, in order: its kind, and then its letters.

    Capitals may be said as a word or one by one, and their vowels are the best clue: "NASA" is
    "Anvcv" and then the rest, where "NFS" is "Ancc$". A number's first group of digits decides its
    sound, and its length follows the first two: "18,000" is "018$".
    """
    if token[0].isdigit():
        digits = token[: next((at for at, char in enumerate(token) if not char.isdigit()), len(token))]
        return f"{AS_NUMBER}{digits[:2]}{'#' * len(digits[2:8])}{END}"
    word = token.lower().partition("'")[0] or token
    if not is_spelled_out(token):
        return f"{AS_WORD}{word}{END}"[:_LONGEST_PATH]
    outline = "".join(_outline(char) for char in word[1:4])
    return f"{AS_LETTERS}{word[0]}{outline.ljust(3, END)}{word[1:]}{END}"[:_LONGEST_PATH]


def _outline(char: str) -> str:
    if not char.isalpha():
        return END
    return "v" if char in _VOWELS else "c"


def refined(share: float, first: float, second: float) -> float:
    """The second word's share at a node with these votes, smoothed toward its `share` at the parent."""
    return (second + _PARENT_WEIGHT * share) / (first + second + _PARENT_WEIGHT)


class Opinion(NamedTuple):
    second_share: float
    path: str  # The longest beginning that the trie has.


class SoundChoice(NamedTuple):
    words: tuple[str, str]
    votes: dict[str, tuple[float, float]]  # For each word, at each beginning of a path that is kept.

    @property
    def name(self) -> str:
        return "/".join(self.words)

    def before(self, token: str) -> Opinion:
        path, opinion = path_of(token), Opinion(0.5, "")
        for length in range(1, len(path) + 1):
            if votes := self.votes.get(path[:length]):
                opinion = Opinion(refined(opinion.second_share, *votes), path[:length])
        return opinion

    def settings(self) -> dict[str, Any]:
        return self._asdict()

    @classmethod
    def read(cls, file: ModelFile, settings: dict[str, Any]) -> Self:
        first, second = settings["words"]
        votes = {path: (float(one), float(other)) for path, (one, other) in settings["votes"].items()}
        file.require(
            all(isinstance(word, str) and word for word in (first, second))
            and all(0 <= count < math.inf for both in votes.values() for count in both),
            "its sounds are inconsistent",
        )
        return cls((first, second), votes)
