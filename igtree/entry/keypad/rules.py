"""Transformation rules that move a word to the head of its match list (Brooks and Lee, 2006)."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from corpora.reading.sources import StrPath, find_sources
from corpora.support.atomic import atomic_write
from corpora.support.errors import InputError

ANY, START = "<any>", "<start>"  # Neither can be a token.
_HEADING = f"""\
# Keypad rules, applied in order. "of -> me after {ANY} to" moves "me" to the head of its list when the
# last two tokens of the sentence match. The first word is the one that it mostly displaced, and the
# number is how many presses the rule saved in training. Without a rule, the most frequent word is first.
"""


class Rule(NamedTuple):
    displaced: str
    word: str
    trigger: tuple[str, str]  # The last two tokens, of which one may be ANY.
    saved: int

    def __str__(self) -> str:
        return f"{self.displaced} -> {self.word} after {' '.join(self.trigger)} {self.saved}"


class Rules:
    def __init__(self, rules: Iterable[Rule]) -> None:
        self._last_rule = {(rule.word, rule.trigger): number for number, rule in enumerate(rules)}

    def order(self, sentence: Sequence[str], words: Sequence[str]) -> list[str]:
        """A later promotion puts a word before all earlier ones, so only a word's last rule matters."""
        second_last, last = [START, START, *sentence[-2:]][-2:]
        triggers = ((ANY, last), (second_last, ANY), (second_last, last))

        def last_promotion(word: str) -> int:
            return max(self._last_rule.get((word, trigger), -1) for trigger in triggers)

        return sorted(words, key=last_promotion, reverse=True)


def write_rules(rules: Iterable[Rule], path: StrPath) -> None:
    with atomic_write(path) as stream:
        stream.write((_HEADING + "".join(f"{rule}\n" for rule in rules)).encode())


def read_rules(path: StrPath) -> Rules:
    rules = []
    for number, line in enumerate("".join(find_sources(path)[0].read()).split("\n"), 1):
        match line.lower().split():
            case [displaced, "->", word, "after", second, last, *saved] if len(saved) < 2:
                rules.append(Rule(displaced, word, (second, last), 0))
            case [first, *_] if not first.startswith("#"):
                raise InputError(f"{path}: line {number}: expected a rule, as in: of -> me after {ANY} to")
    return Rules(rules)
