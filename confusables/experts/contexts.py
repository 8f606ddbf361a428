"""The contexts that a stacked expert counts, and how their counts become features.

A *test* reads one token near the word in doubt. An *order* is three tests, kept as a shallow trie: its
first test is one context, its first two another, and all three a third. In "much better ___ that", the
order `w-1 w+1 w+2` has the contexts "better ___", "better ___ that" and "better ___ that [end]".
A *bag* is a trie of one level that is asked about several positions.

In the shapes below, `n` is the number of occurrences, and a leading 2 is the two words of the pair.
"""

from typing import NamedTuple

import numpy as np

from confusables.experts.directions import FIRST, SECOND
from confusables.experts.lexicon import ENDS_SENTENCE, Lexicon
from corpora.support.arrays import Array
from corpora.tokens.vocabulary import EDGE

REACH = 10  # Tokens on each side of the word.
# What a test reads of a token: its symbol, its fine or its coarse class, or its symbol if it is topical.
WORD, FINE, COARSE, TOPIC = range(4)
_VIEW_OF_LETTER = {"w": WORD, "f": FINE, "c": COARSE}
_FUNCTION_WORDS = 200  # The commonest words say nothing of the topic.
_PRIOR_WEIGHT = 2.0  # The shorter context weighs as much as this many examples.
_HALF_TRUSTED = 30  # The number of examples at which a context's scaled feature is half of its plain one.


class Test(NamedTuple):
    view: int
    offset: int


def _order(text: str) -> tuple[Test, ...]:
    """Reads "w-1 f+2" as the word before the blank, and then the fine class of the second token after it."""
    return tuple(Test(_VIEW_OF_LETTER[test[0]], int(test[1:])) for test in text.split())


ORDERS = [
    _order("w-1 w-2 w-3"),
    _order("w+1 w+2 w+3"),
    _order("w-1 w+1 w+2"),
    _order("w+1 f-1 w-2"),
    _order("w-2 f+1 f-1"),
    _order("w+2 f-1 f+1"),
    _order("f-1 f-2 c-3"),
    _order("f+1 f+2 c+3"),
    _order("f-1 f+1 c+2"),
    _order("c+1 c-1 c-2"),
    _order("c+2 c+3 c+4"),
    _order("c-2 c-3 c-4"),
    _order("c+1 c+2 f+3"),
    _order("c-1 c-2 f-3"),
]
BAGS = [
    tuple(Test(WORD, offset) for offset in range(-6, -1)),
    tuple(Test(WORD, offset) for offset in range(2, 9)),
    tuple(Test(TOPIC, offset) for offset in range(-REACH, REACH + 1) if offset != 0),
]
DEPTH = 3  # The tests of an order.
TRIES = len(ORDERS) + len(BAGS)  # Of each pair: the orders, and then the bags.

# Arrays have a row for each test: the first tests of all orders, the second, the third, and then the bags.
TESTS = [order[level] for level in range(DEPTH) for order in ORDERS] + [test for bag in BAGS for test in bag]
CHAINED = DEPTH * len(ORDERS)  # The number of rows that belong to orders.
LEVEL_ROWS = [slice(level * len(ORDERS), (level + 1) * len(ORDERS)) for level in range(DEPTH)]
BAG_BOUNDS = np.cumsum([CHAINED, *map(len, BAGS)])  # Bag b has the rows from bound b up to bound b + 1.
FEATURES = 2 * (CHAINED + len(BAGS)) + 1  # See `features`.


def row_of(order: int, level: int) -> int:
    """The place in TESTS of one test of an order."""
    return level * len(ORDERS) + order


# The first orders test only the words beside the blank, so a person can read their contexts.
READABLE_ORDERS = 3
READABLE_REACH = 3
# For the row of each such context, the offsets that it covers.
READABLE = {
    row_of(order, level): tuple(sorted(test.offset for test in ORDERS[order][: level + 1]))
    for level in range(DEPTH)
    for order in range(READABLE_ORDERS)
}


def windows_at(symbols: Array, positions: Array, reach: int = REACH) -> Array:
    """The symbols around each position, (2 * reach + 1, n), with EDGE from a paragraph's edge outward."""
    offsets = np.arange(-reach, reach + 1)
    windows = symbols.take(positions + offsets[:, None], mode="clip")
    leftward, rightward = windows[reach::-1], windows[reach:]
    for outward in (leftward, rightward):
        for distance in range(2, reach + 1):
            np.putmask(outward[distance], outward[distance - 1] == EDGE, EDGE)
    return windows


def within_sentence(windows: Array, lexicon: Lexicon) -> Array:
    """A copy of the windows with EDGE beyond the sentence, whose final stop is kept."""
    common = lexicon.symbols.common
    symbol_is_stop = np.zeros(lexicon.symbols.size, bool)
    symbol_is_stop[:common] = (lexicon.marks[:common] & ENDS_SENTENCE) != 0
    is_stop = symbol_is_stop.take(windows)
    sentence = windows.copy()
    reach = len(windows) // 2
    for distance in range(1, reach + 1):
        left, right = reach - distance, reach + distance
        np.putmask(sentence[left], is_stop[left] | (sentence[left + 1] == EDGE), EDGE)
        np.putmask(sentence[right], is_stop[right - 1] | (sentence[right - 1] == EDGE), EDGE)
    return sentence


def context_values(windows: Array, lexicon: Lexicon) -> Array:
    """What each test reads, (TESTS, n). All but the topic stop at the ends of the sentence."""
    sentence = within_sentence(windows, lexicon)
    is_topical = (windows >= _FUNCTION_WORDS) & (windows < lexicon.symbols.common)
    views = {
        WORD: sentence,
        FINE: lexicon.fine.take(sentence),
        COARSE: lexicon.coarse.take(sentence),
        TOPIC: np.where(is_topical, windows, EDGE),
    }
    return np.stack([views[test.view][REACH + test.offset] for test in TESTS])


def both_words(counts: Array) -> Array:
    """How often each context was seen with either word: (2, ...) gives (...)."""
    return counts[FIRST] + counts[SECOND]


def refined(counts: Array, shorter_shares: Array) -> Array:
    """Both words' shares in a context, (2, ...), smoothed toward their shares in the shorter one."""
    smoothed = counts + np.float32(_PRIOR_WEIGHT) * shorter_shares
    return smoothed / both_words(smoothed)


def _log_odds(shares: Array) -> Array:
    return np.log(shares[FIRST] / shares[SECOND])


def features(counts: Array, prior: Array) -> Array:
    """How far each context moves the log odds of the first word, (FEATURES, n).

    `counts` is (2, TESTS, n). `prior`, each word's share of all examples, is (2, n) or (2, 1).

    A context of an order moves the odds from those of the context one test shorter, so it gets no credit
    for what that one had said. If "better ___" makes the odds 10 and "better ___ that" makes them 20, the
    second moves them by log 2. A context that was never seen moves nothing. The tests of a bag all move
    from the prior, and are added up.

    The rows are the moves, the same moves scaled down where little was seen, and a constant.
    """
    moves = np.empty((len(TESTS), counts.shape[2]), np.float32)
    prior_shares = prior[:, None]
    prior_odds = _log_odds(prior_shares)

    shares, shorter_odds = prior_shares, prior_odds
    for rows in LEVEL_ROWS:
        shares = refined(counts[:, rows], shares)
        odds = _log_odds(shares)
        moves[rows] = odds - shorter_odds
        shorter_odds = odds
    moves[CHAINED:] = _log_odds(refined(counts[:, CHAINED:], prior_shares)) - prior_odds

    seen = both_words(counts)
    scaled_moves = moves * seen / (seen + _HALF_TRUSTED)
    constant = np.ones_like(moves[:1])
    return np.vstack(
        [moves[:CHAINED], _bag_sums(moves), scaled_moves[:CHAINED], _bag_sums(scaled_moves), constant]
    )


def _bag_sums(moves: Array) -> Array:
    """(TESTS, n) gives (BAGS, n)."""
    return np.add.reduceat(moves, BAG_BOUNDS[:-1])
