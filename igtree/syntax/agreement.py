"""Agreement in gender and number between neighbouring words."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from functools import lru_cache
from itertools import pairwise

from corpora.tokens.conllu import Features, Word
from igtree.syntax.readings import Reading

AGREEING = ("gender", "number")
_BEFORE, _AFTER = {"DET", "ADP+DET", "ADJ", "NOUN"}, {"ADJ", "NOUN"}


@lru_cache(maxsize=1 << 16)
def clash(one: Features, other: Features) -> bool:
    """A word that lacks a feature agrees with every value of it."""
    first, second = dict(one), dict(other)
    return any(
        name in first and name in second and set(first[name].split(",")).isdisjoint(second[name].split(","))
        for name in AGREEING
    )


def clash_odds(sentences: Iterable[list[Word]]) -> dict[str, float]:
    """For each pair of tags, how often they clash in the treebank, over how often they would by chance."""
    seen: dict[str, list[tuple[Features, Features]]] = defaultdict(list)
    for one, other in (pair for sentence in sentences for pair in pairwise(sentence)):
        if one.tag in _BEFORE and other.tag in _AFTER:
            seen[f"{one.tag} {other.tag}"].append((one.features, other.features))
    odds = {}
    for tags, pairs in sorted(seen.items()):
        firsts = Counter(first for first, _ in pairs)
        seconds = Counter(second for _, second in pairs)
        clashes = len([pair for pair in pairs if clash(*pair)])
        # Of all the ways to put a first word before a second.
        clashing_ways = sum(
            firsts[first] * seconds[second] for first in firsts for second in seconds if clash(first, second)
        )
        odds[tags] = min(1.0, (clashes + 1) / (clashing_ways / len(pairs) + 1))
    return odds


def agreement(before: Sequence[Reading], after: Sequence[Reading], odds: dict[str, float]) -> float:
    """1 if the words agree or need not, and near 0 if they clash where the language never does."""
    return 1 - sum(
        one.share * other.share * (1 - odds.get(f"{one.tag} {other.tag}", 1))
        for one in before
        if one.tag in _BEFORE
        for other in after
        if other.tag in _AFTER and clash(one.features, other.features)
    )
