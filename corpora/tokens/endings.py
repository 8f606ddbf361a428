"""The endings that a language's words swap, such as -y and -ies, learned from a list of its words."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from itertools import combinations
from typing import NamedTuple

_LONGEST_ENDING = 4
_TELLING_STEM = 4  # Shorter stems take all sorts of endings by chance.
_SHORTEST_STEM = 3
_MOST_ALTERNATIONS, _LEAST_STEMS = 48, 5


class Alternation(NamedTuple):
    """Two endings that many stems take. They start with different letters, and `short` may be empty."""

    short: str
    long: str


def learn_alternations(words: Iterable[str]) -> list[Alternation]:
    """The alternations that the most stems show, from the commonest."""
    endings_of_stem = defaultdict(list)
    for word in words:
        if word.replace("'", "").isalpha():
            for cut in range(max(len(word) - _LONGEST_ENDING, _TELLING_STEM), len(word) + 1):
                endings_of_stem[word[:cut]].append(word[cut:])
    stems: Counter[Alternation] = Counter()
    for endings in endings_of_stem.values():
        endings.sort(key=lambda ending: (len(ending), ending))
        stems.update(Alternation(*pair) for pair in combinations(endings, 2) if pair[0][:1] != pair[1][:1])
    return [each for each, count in stems.most_common(_MOST_ALTERNATIONS) if count >= _LEAST_STEMS]


def shorter_forms(word: str, alternations: list[Alternation]) -> Iterator[tuple[int, str]]:
    """Yield the number of each alternation that `word` may show, and the word with the short ending."""
    for number, (short, long) in enumerate(alternations):
        if word.endswith(long) and len(word) - len(long) >= _SHORTEST_STEM:
            yield number, word[: -len(long)] + short
