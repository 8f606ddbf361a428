"""Kernels for the probability of a word, and for the likeliest words, after a context.

A context is followed down the trie once, which gives a path: its nodes, and the weight that a kept
count has at each. The weight after the last node's is that of the uniform distribution.
"""

import numpy as np

from corpora.arrays import Array
from corpora.jit import inner_kernel, kernel, wide
from corpora.vocabulary import FIRST_WORD
from igtree.trie.walking import find_child, lower_bound
from igtree.words.ranked.smoothing import BLOCK_BITS, CROWDED, WIDE_BITS, Smoothed, kept_of, sum_node

ALL_WORDS = np.empty(0, np.bool_)  # As a mask of excluded words.


@kernel
def new_path(model: Smoothed) -> tuple[Array, Array]:
    return np.empty(model.depth + 1, np.int64), np.empty(model.depth + 2, np.float64)


@inner_kernel
def node_sums(model: Smoothed, node: int, level: int) -> tuple[float, float]:
    if model.first_count[node + 1] - model.first_count[node] > CROWDED:
        at = lower_bound(model.crowded, wide(0), len(model.crowded), node)
        if at < len(model.crowded):
            return model.crowded_sums[2 * at], model.crowded_sums[2 * at + 1]
    return sum_node(model, node, level)


@inner_kernel
def find_path(model: Smoothed, words: Array, position: int, nodes: Array, weights: Array) -> int:
    """Follow the words before `position`. Returns the number of nodes on the path."""
    nodes[0], levels = 0, wide(1)
    while levels <= min(model.depth, position):
        child = find_child(model.value, model.first_child, nodes[levels - 1], wide(words[position - levels]))
        if child < 0:
            break
        nodes[levels] = child
        levels += 1
    share = 1.0
    for level in range(levels - 1, -1, -1):
        total, rest = node_sums(model, nodes[level], level)
        weights[level] = share / total
        share *= rest / total
    weights[levels] = share / model.words
    return int(levels)


@inner_kernel
def path_probability(model: Smoothed, nodes: Array, weights: Array, levels: int, word: int) -> float:
    probability = weights[levels]
    for level in range(levels):
        end = wide(model.first_count[nodes[level] + 1])
        entry = lower_bound(model.count_class, wide(model.first_count[nodes[level]]), end, word)
        if entry == end or model.count_class[entry] != word:
            break  # No longer context has seen the word either.
        probability += weights[level] * kept_of(model, level, wide(model.tally[entry]))
    return float(probability)


@inner_kernel
def admit(best: Array, scores: Array, found: int, word: int, score: float) -> int:
    """Insert a word in a list sorted by falling score, then by id, if it belongs. Returns its length."""
    at = found
    while at and (scores[at - 1] < score or (scores[at - 1] == score and best[at - 1] > word)):
        at -= 1
    if at == len(best) or (at and best[at - 1] == word):
        return found
    found = min(found + 1, len(best))
    for later in range(found - 1, at, -1):
        best[later], scores[later] = best[later - 1], scores[later - 1]
    best[at], scores[at] = word, score
    return found


@inner_kernel
def search_path(
    model: Smoothed, nodes: Array, weights: Array, levels: int,
    low: int, high: int, excluded: Array, best: Array, scores: Array,
) -> int:  # fmt: skip
    """Put the likeliest words with ids from `low` to `high` in `best`, exactly. Returns how many.

    Every word of an uncrowded node is scored. Any other word can only beat the last of the list by
    getting at least an equal part of that score from some crowded node, so blocks of counts too
    small for that are skipped.
    """
    crowded = 0
    for level in range(levels):
        crowded += model.first_count[nodes[level] + 1] - model.first_count[nodes[level]] > CROWDED
    found, needed = wide(0), -1.0
    for level in range(levels - 1, -1, -1):
        start, end = wide(model.first_count[nodes[level]]), wide(model.first_count[nodes[level] + 1])
        weight = weights[level] if end - start > CROWDED else np.inf
        entry, end = (
            lower_bound(model.count_class, start, end, low),
            lower_bound(model.count_class, start, end, high),
        )
        while entry < end:
            if found == len(best):
                needed = (scores[found - 1] - weights[levels]) / max(crowded, 1) * (1 - 1e-9)
            stretch, block, word = entry >> WIDE_BITS, entry >> BLOCK_BITS, wide(model.count_class[entry])
            if weight * kept_of(model, level, wide(model.wide_max[stretch])) < needed:
                entry = (stretch + 1) << WIDE_BITS
            elif weight * kept_of(model, level, wide(model.block_max[block])) < needed:
                entry = (block + 1) << BLOCK_BITS
            else:
                too_small = weight * kept_of(model, level, wide(model.tally[entry])) < needed
                if not too_small and not (len(excluded) and excluded[word]):
                    found = admit(
                        best, scores, found, word, path_probability(model, nodes, weights, levels, word)
                    )
                entry += 1
    return int(found)


@kernel
def best_next(
    model: Smoothed, context: Array, low: int, high: int, excluded: Array, k: int
) -> tuple[Array, Array]:
    nodes, weights = new_path(model)
    levels = find_path(model, context, len(context), nodes, weights)
    best, scores = np.empty(k, np.int64), np.empty(k, np.float64)
    found = search_path(model, nodes, weights, levels, low, high, excluded, best, scores)
    return best[:found], scores[:found]


@kernel
def next_probabilities(model: Smoothed, context: Array, candidates: Array) -> Array:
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
    best, score, excluded = np.zeros(len(positions), np.int64), np.empty(1, np.float64), np.empty(0, np.bool_)
    for i in range(len(positions)):
        levels = find_path(model, words, positions[i], nodes, weights)
        search_path(
            model, nodes, weights, levels, wide(FIRST_WORD), model.words, excluded, best[i : i + 1], score
        )
    return best
