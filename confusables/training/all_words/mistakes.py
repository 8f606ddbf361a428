"""Learning from people's real mistakes how often each slip is made."""

import re
from collections import Counter, defaultdict
from collections.abc import Hashable, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from rapidfuzz.distance import Postfix, Prefix

from confusables.experts.sets import fold
from corpora.reading.sources import Source
from corpora.support.errors import InputError

_LINE = re.compile(r"(\S+?)(?:\s*->\s*|\s+)(\S+)")
# How many mistakes the rates so far are worth. A group needs more than this to move its rate far.
_FAITH = 0.7
_MOST_RATE = 0.1
_LONGEST_TAIL = 1  # A change with no more letters than this after it is in the word's ending.


class Slip(NamedTuple):
    written: str
    meant: str
    kind: str
    rate: float  # As assumed for its kind.
    uses: int  # Of the word meant.


class Writers(NamedTuple):
    """What is known of those whose text will be checked."""

    mistakes: list[tuple[str, str]]  # What they wrote and what they meant, with repeats.
    error_scale: float  # How many times as often they slip as the assumed rates say.

    def rates_of(self, slips: Sequence[Slip]) -> list[float]:
        rates = learned_rates(slips, Counter(self.mistakes))
        return [min(self.error_scale * rate, _MOST_RATE) for rate in rates]


def read_mistakes(name: str) -> list[tuple[str, str]]:
    """The (written, meant) pairs of a file, with their repeats."""
    mistakes = []
    for number, line in enumerate("".join(Source(name, Path(name)).read()).splitlines(), 1):
        if not (line := line.partition("#")[0].strip()):
            continue
        if not (match := _LINE.fullmatch(line)):
            raise InputError(
                f"{name}:{number}: expected the word written and the word meant, as in: then than"
            )
        mistakes.append((fold(match[1]), fold(match[2])))
    if not mistakes:
        raise InputError(f"{name}: lists no mistakes")
    return mistakes


def learned_rates(slips: Sequence[Slip], mistakes: Mapping[tuple[str, str], int]) -> list[float]:
    """Each slip's rate, moved toward what the mistakes show.

    The slips are grouped ever more finely: by kind, by the letters that change, and by the two words. A
    group's rates are multiplied by its mistakes over those that the rates so far would give it, with `_FAITH`
    added to both. So "sanos" for "sanas" also raises "listos" for "listas", which nobody listed.
    """
    seen = [mistakes.get((slip.written, slip.meant), 0) for slip in slips]
    rates = [slip.rate for slip in slips]
    if not any(seen):
        return rates
    # A list does not say how much text it came from, so take as much as the assumed rates would need.
    exposure = sum(seen) / sum(slip.rate * slip.uses for slip in slips)
    for group_of in (_by_kind, _by_letters, _by_words):
        groups = list(map(group_of, slips))
        observed: Counter[Hashable] = Counter()
        expected: dict[Hashable, float] = defaultdict(float)
        for group, slip, rate, count in zip(groups, slips, rates, seen, strict=True):
            observed[group] += count
            expected[group] += exposure * rate * slip.uses
        rates = [
            rate * (observed[group] + _FAITH) / (expected[group] + _FAITH)
            for group, rate in zip(groups, rates, strict=True)
        ]
    return rates


def _by_kind(slip: Slip) -> Hashable:
    return slip.kind


def _by_letters(slip: Slip) -> Hashable:
    """The letters that differ, either way round, and whether they are in the ending."""
    start = Prefix.similarity(slip.written, slip.meant)
    tail = Postfix.similarity(slip.written[start:], slip.meant[start:])
    changed = frozenset(word[start : len(word) - tail] for word in (slip.written, slip.meant))
    return changed, start > 0 and tail <= _LONGEST_TAIL


def _by_words(slip: Slip) -> Hashable:
    return frozenset((slip.written, slip.meant))
