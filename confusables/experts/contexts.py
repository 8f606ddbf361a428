"""The contexts that a stacked expert counts, and how their counts become features.

Each order is a shallow trie: its first test is one context, its first two another, and so on.
A bag is a trie of one level that is asked about several positions.
"""

from typing import NamedTuple

import numpy as np

from confusables.lexicon import ENDS_SENTENCE, Lexicon
from corpora.arrays import Array
from corpora.vocabulary import EDGE

REACH = 10  # Tokens on each side of the word.
WORD, FINE, COARSE, TOPIC = range(4)  # What is tested of a token.
_FUNCTION_WORDS = 200
_PRIOR_WEIGHT = 2.0


class Test(NamedTuple):
    view: int
    offset: int


def _tests(text: str) -> tuple[Test, ...]:
    return tuple(Test("wfct".index(test[0]), int(test[1:])) for test in text.split())


ORDERS = [
    _tests(order)
    for order in (
        "w-1 w-2 w-3", "w+1 w+2 w+3", "w-1 w+1 w+2", "w+1 f-1 w-2", "w-2 f+1 f-1", "w+2 f-1 f+1",
        "f-1 f-2 c-3", "f+1 f+2 c+3", "f-1 f+1 c+2", "c+1 c-1 c-2", "c+2 c+3 c+4", "c-2 c-3 c-4",
        "c+1 c+2 f+3", "c-1 c-2 f-3",
    )
]  # fmt: skip
BAGS = [
    tuple(Test(WORD, offset) for offset in range(-6, -1)),
    tuple(Test(WORD, offset) for offset in range(2, 9)),
    tuple(Test(TOPIC, offset) for offset in range(-REACH, REACH + 1) if offset),
]
DEPTH = 3
TRIES = len(ORDERS) + len(BAGS)
# One column for each test: all first tests of the orders, all second, all third, then the bags.
TESTS = [order[level] for level in range(DEPTH) for order in ORDERS] + [test for bag in BAGS for test in bag]
CHAINED = DEPTH * len(ORDERS)
BAG_BOUNDS = np.cumsum([CHAINED, *map(len, BAGS)])
# The first orders test only the words beside the blank, so a person can read their contexts.
READABLE_ORDERS, READABLE_REACH = 3, 3
READABLE = {
    level * len(ORDERS) + trie: tuple(sorted(test.offset for test in ORDERS[trie][: level + 1]))
    for level in range(DEPTH)
    for trie in range(READABLE_ORDERS)
}
FEATURES = 2 * (CHAINED + len(BAGS)) + 1


def windows_at(symbols: Array, positions: Array, reach: int = REACH) -> Array:
    """The symbols around each position, (2 * reach + 1, n), with EDGE from a paragraph's edge outward."""
    windows = symbols.take(positions + np.arange(-reach, reach + 1)[:, None], mode="clip")
    for side in (windows[reach::-1], windows[reach:]):
        for distance in range(2, reach + 1):
            side[distance] *= side[distance - 1] != EDGE
    return windows


def within_sentence(windows: Array, lexicon: Lexicon) -> Array:
    """The windows with EDGE beyond the sentence, whose final stop is kept."""
    stops = np.zeros(lexicon.symbols.size, bool)
    stops[: lexicon.symbols.common] = lexicon.marks[: lexicon.symbols.common] & ENDS_SENTENCE
    sentence, inside, reach = windows.copy(), ~stops.take(windows), len(windows) // 2
    for distance in range(1, reach + 1):
        left, right = reach - distance, reach + distance
        sentence[left] *= inside[left] & (sentence[left + 1] != EDGE)
        sentence[right] *= inside[right - 1] & (sentence[right - 1] != EDGE)
    return sentence


def context_values(windows: Array, lexicon: Lexicon) -> Array:
    """The value of each test, (TESTS, n). All but the topic stop at the ends of the sentence."""
    sentence = within_sentence(windows, lexicon)
    topical = (windows >= _FUNCTION_WORDS) & (windows < lexicon.symbols.common)
    views = sentence, lexicon.fine.take(sentence), lexicon.coarse.take(sentence), windows * topical
    return np.stack([views[view][REACH + offset] for view, offset in TESTS])


def refined(counts: Array, shares: Array) -> Array:
    """Both words' shares in a context, (2, ...), smoothed toward their shares in the shorter one."""
    counts = counts + np.float32(_PRIOR_WEIGHT) * shares
    return counts / (counts[0] + counts[1])


def features(counts: Array, prior: Array) -> Array:
    """How far each context moves the log odds of the first word, (FEATURES, n).

    `counts` is (2, TESTS, n) and `prior` is (2, n) or (2, 1). Each move comes twice, the second
    time scaled by how much was seen, and the last feature is a constant.
    """
    moves = np.empty((len(TESTS), counts.shape[2]), np.float32)
    shares = prior = prior[:, None]
    before = prior_odds = np.log(prior[0] / prior[1])
    for start in range(0, CHAINED, len(ORDERS)):
        level = slice(start, start + len(ORDERS))
        shares = refined(counts[:, level], shares)
        odds = np.log(shares[0] / shares[1])
        moves[level], before = odds - before, odds
    shares = refined(counts[:, CHAINED:], prior)
    moves[CHAINED:] = np.log(shares[0] / shares[1]) - prior_odds
    seen = counts[0] + counts[1]
    rows = []
    for part in (moves, moves * seen / (seen + 30)):
        rows += [part[:CHAINED], np.add.reduceat(part, BAG_BOUNDS[:-1])]
    return np.vstack([*rows, np.ones_like(moves[:1])])
