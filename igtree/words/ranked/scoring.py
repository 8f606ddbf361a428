"""Kernels for the probability of a word, and for the likeliest words, after a context.

A context is followed down the trie once, which gives a path: `levels` nodes, from the root to the
longest context that the trie has, and a weight for each. That unrolls the recursion in `smoothing`:

    P(word) = sum(weights[level] * kept(tally of word at nodes[level])) + weights[levels]

The last weight is what every word gets alike, from the uniform distribution above the root.
"""

import numpy as np

from corpora.support.arrays import Array
from corpora.support.jit import inner_kernel, kernel, wide
from corpora.tokens.vocabulary import FIRST_WORD
from igtree.trie.walking import find_child, lower_bound
from igtree.words.ranked.smoothing import BLOCK_BITS, CROWDED, WIDE_BITS, Smoothed, kept_of, sum_node

ALL_WORDS = np.empty(0, np.bool_)  # As a mask of excluded words.
_ROUNDING_MARGIN = 1 - 1e-9  # So that a word that ties with the last of a list is never skipped.


@kernel
def new_path(model: Smoothed) -> tuple[Array, Array]:
    """Room for the nodes and the weights of a path."""
    return np.empty(model.depth + 1, np.int64), np.empty(model.depth + 2, np.float64)


@inner_kernel
def _is_crowded(model: Smoothed, node: int) -> bool:
    return model.first_count[node + 1] - model.first_count[node] > CROWDED


@inner_kernel
def node_sums(model: Smoothed, node: int, level: int) -> tuple[float, float]:
    """The total and the rest of a node: looked up if it is crowded, and otherwise added up."""
    if _is_crowded(model, node):
        row = lower_bound(model.crowded, wide(0), len(model.crowded), node)
        if row < len(model.crowded):
            return model.crowded_sums[2 * row], model.crowded_sums[2 * row + 1]
    return sum_node(model, node, level)


@inner_kernel
def find_path(model: Smoothed, words: Array, position: int, nodes: Array, weights: Array) -> int:
    """Fill in the path for the words before `position`. Returns `levels`, the number of its nodes."""
    nodes[0] = 0
    levels = wide(1)
    while levels <= min(model.depth, position):
        child = find_child(model.value, model.first_child, nodes[levels - 1], wide(words[position - levels]))
        if child < 0:
            break
        nodes[levels] = child
        levels += 1
    share = 1.0  # Of all probability, the part that the longer contexts have passed down to this one.
    for level in range(levels - 1, -1, -1):
        total, rest = node_sums(model, nodes[level], level)
        weights[level] = share / total
        share *= rest / total
    weights[levels] = share / model.words
    return int(levels)


@inner_kernel
def path_probability(model: Smoothed, nodes: Array, weights: Array, levels: int, word: int) -> float:
    """The probability of `word` after the context of a path."""
    probability = weights[levels]
    for level in range(levels):
        start, end = wide(model.first_count[nodes[level]]), wide(model.first_count[nodes[level] + 1])
        entry = lower_bound(model.count_class, start, end, word)
        if entry == end or model.count_class[entry] != word:
            break  # No longer context has seen the word either.
        probability += weights[level] * kept_of(model, level, wide(model.tally[entry]))
    return float(probability)


@inner_kernel
def admit(best: Array, scores: Array, found: int, word: int, score: float) -> int:
    """Insert a word in a list of `found` words, unless it is there or would fall off the end.

    The list is sorted by falling score, then by id. Returns its new length.
    """
    place = found
    while place > 0 and (
        scores[place - 1] < score or (scores[place - 1] == score and best[place - 1] > word)
    ):
        place -= 1
    is_listed = place > 0 and best[place - 1] == word
    if is_listed or place == len(best):
        return found
    found = min(found + 1, len(best))
    for later in range(found - 1, place, -1):
        best[later], scores[later] = best[later - 1], scores[later - 1]
    best[place], scores[place] = word, score
    return found


@inner_kernel
def _start_of_next_block(entry: int, bits: int) -> int:
    """Blocks hold 2**bits entries each."""
    return ((entry >> bits) + 1) << bits


@inner_kernel
def search_path(
    model: Smoothed,
    nodes: Array,
    weights: Array,
    levels: int,
    low: int,
    high: int,
    excluded: Array,
    best: Array,
    scores: Array,
) -> int:
    """Fill `best` and `scores` with the likeliest words whose ids are from `low` to `high`, exactly.

    Returns how many were found. `excluded` is a mask by word id, or empty.

    Every word of an uncrowded node is scored. Any other word has only the crowded nodes to draw on,
    so it can beat the last of the list only if one of them gives it an equal part of that score.
    Say the list is full, its last word has 0.01, and two nodes are crowded. Then only a tally that
    brings 0.005 is worth a look, and a block whose largest tally brings less is skipped whole.
    """
    crowded_nodes = 0
    for level in range(levels):
        if _is_crowded(model, nodes[level]):
            crowded_nodes += 1
    found = wide(0)
    needed = -1.0  # What a tally must bring. Until the list is full, anything will do.
    for level in range(levels - 1, -1, -1):  # The longest context first: its words set a high mark.
        node = nodes[level]
        weight = weights[level] if _is_crowded(model, node) else np.inf  # With inf, nothing is skipped.
        first, last = wide(model.first_count[node]), wide(model.first_count[node + 1])
        entry = lower_bound(model.count_class, first, last, low)
        end = lower_bound(model.count_class, first, last, high)
        while entry < end:
            if found == len(best):
                needed = (scores[found - 1] - weights[levels]) / max(crowded_nodes, 1) * _ROUNDING_MARGIN
            if weight * kept_of(model, level, wide(model.wide_max[entry >> WIDE_BITS])) < needed:
                entry = _start_of_next_block(entry, wide(WIDE_BITS))
            elif weight * kept_of(model, level, wide(model.block_max[entry >> BLOCK_BITS])) < needed:
                entry = _start_of_next_block(entry, wide(BLOCK_BITS))
            elif weight * kept_of(model, level, wide(model.tally[entry])) < needed:
                entry += 1
            else:
                word = wide(model.count_class[entry])
                if len(excluded) == 0 or not excluded[word]:
                    probability = path_probability(model, nodes, weights, levels, word)
                    found = admit(best, scores, found, word, probability)
                entry += 1
    return int(found)


@kernel
def best_next(
    model: Smoothed, context: Array, low: int, high: int, excluded: Array, k: int
) -> tuple[Array, Array]:
    """The ids and the probabilities of at most `k` words after the context, best first."""
    nodes, weights = new_path(model)
    levels = find_path(model, context, len(context), nodes, weights)
    best, scores = np.empty(k, np.int64), np.empty(k, np.float64)
    found = search_path(model, nodes, weights, levels, low, high, excluded, best, scores)
    return best[:found], scores[:found]


@kernel
def next_probabilities(model: Smoothed, context: Array, candidates: Array) -> Array:
    """The probability of each candidate word after the context."""
    nodes, weights = new_path(model)
    levels = find_path(model, context, len(context), nodes, weights)
    probabilities = np.empty(len(candidates), np.float64)
    for i in range(len(candidates)):
        probabilities[i] = path_probability(model, nodes, weights, levels, wide(candidates[i]))
    return probabilities


@kernel
def probabilities_at(model: Smoothed, words: Array, positions: Array) -> Array:
    """The probability of the word at each position, after those before it."""
    nodes, weights = new_path(model)
    probabilities = np.empty(len(positions), np.float64)
    for i in range(len(positions)):
        levels = find_path(model, words, positions[i], nodes, weights)
        probabilities[i] = path_probability(model, nodes, weights, levels, wide(words[positions[i]]))
    return probabilities


@kernel
def best_at(model: Smoothed, words: Array, positions: Array) -> Array:
    """The likeliest word at each position, after those before it."""
    nodes, weights = new_path(model)
    best = np.zeros(len(positions), np.int64)
    score, excluded = np.empty(1, np.float64), np.empty(0, np.bool_)
    for i in range(len(positions)):
        levels = find_path(model, words, positions[i], nodes, weights)
        search_path(
            model, nodes, weights, levels, wide(FIRST_WORD), model.words, excluded, best[i : i + 1], score
        )
    return best
