"""Sets of words that are mistaken for each other, and the files that list them."""

import re
from itertools import combinations
from pathlib import Path
from typing import NamedTuple

from corpora.reading.sources import StrPath, find_sources
from corpora.support.errors import InputError
from corpora.tokens.tokenizer import Tokenizer

ENGLISH_SETS = Path(__file__).parents[1] / "english" / "sets.txt"
MAX_SET_SIZE = 12
LISTED_RATE = 0.01
_BY_SOUND = "next sound"
_LINE = re.compile(r"(\S+)(?:\s+(?P<rate>0\.\d{0,6}[1-9]\d*))?(?:\s+(?P<flag>style|sound))?")


class WordSet(NamedTuple):
    words: tuple[str, ...]
    kind: str = "listed"  # Why they are confused; see `training.sets.mistakes`.
    style: bool = False
    rates: tuple[float, ...] = ()  # For each pair, if it is listed with one: the share of uses mistaken.
    # Measured on held-out text, as shares.
    examples: int = 0
    accuracy: float = 0.0
    precision: float = 0.0
    recall: float = 0.0

    @property
    def name(self) -> str:
        return "/".join(self.words)

    @property
    def goes_by_sound(self) -> bool:
        """Whether the sound of the next word chooses between them, as for a/an. Then it has no expert."""
        return self.kind == _BY_SOUND

    def pairs(self) -> list[tuple[int, int]]:
        return list(combinations(range(len(self.words)), 2))


def fold(word: str) -> str:
    return Tokenizer(lowercase=True).fold(word.strip())


def read_sets(path: StrPath) -> list[WordSet]:
    """One set a line, as then/than. An error rate, and `style` or `sound`, may follow; # starts a comment."""
    sets: list[WordSet] = []
    rates: dict[frozenset[str], float] = {}
    for number, line in enumerate("".join(find_sources(path)[0].read()).split("\n"), 1):
        if not (text := line.partition("#")[0].strip()):
            continue
        match = _LINE.fullmatch(re.sub(r"\s*/\s*", "/", text[:1000]))
        words = tuple(dict.fromkeys(map(fold, match[1].split("/")))) if match else ()
        if (
            not match
            or not 2 <= len(words) <= MAX_SET_SIZE
            or any(Tokenizer().split(word) != [word] for word in words)
        ):
            raise InputError(
                f"{path}: line {number}: expected 2 to {MAX_SET_SIZE} different single words with slashes "
                f"between them, as in then/than, but found {text[:60]!r}"
            )
        if match["rate"]:
            rates |= dict.fromkeys(map(frozenset, combinations(words, 2)), float(match["rate"]))
        if match["flag"] == "sound":
            if len(words) != 2:
                raise InputError(f"{path}: line {number}: a set that goes by sound has two words, as in a/an")
            sets.append(WordSet(words, kind=_BY_SOUND))
        elif not any(set(words) <= set(earlier.words) for earlier in sets):
            sets.append(WordSet(words, style=match["flag"] == "style"))
    if not sets:
        raise InputError(f"{path}: lists no sets; write one a line, as in then/than")
    return [
        each._replace(
            rates=tuple(rates.get(frozenset(pair), LISTED_RATE) for pair in combinations(each.words, 2))
        )
        for each in sets
    ]
