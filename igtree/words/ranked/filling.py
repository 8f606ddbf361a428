"""Filling a blank: candidates from both sides, rescored by how well the words on the right follow."""

import numpy as np

from corpora.arrays import Array
from corpora.jit import inner_kernel, kernel, wide
from corpora.vocabulary import EDGE, FIRST_WORD
from igtree.trie.walking import find_child
from igtree.words.ranked.casing import Casing, best_shape, case_context, shape_probability
from igtree.words.ranked.scoring import admit, find_path, new_path, path_probability, search_path
from igtree.words.ranked.smoothing import Smoothed
from igtree.words.ranked.spellings import LETTER

CANDIDATES = 30  # From the left, and again from each length of context on the right.
# Powers of the factors of a score, fitted on held-out text. The factors overlap, so at full
# strength they are overconfident, and more so the further a word is from the blank.
_LEFT, _RIGHT, _RIGHT_DECAY, _COMMONNESS, _OWN_CASE = 0.78, 0.73, 0.92, 0.1, 0.5


@inner_kernel
def _words_before(
    model: Smoothed, words: Array, blank: int, length: int, low: int, high: int, best: Array, scores: Array
) -> int:
    """The words most often seen before the `length` words that follow the blank.

    The trie reads contexts backward, so they are the children of the node for those words.
    """
    node = wide(0)
    for position in range(blank + length, blank, -1):
        node = find_child(model.value, model.first_child, node, wide(words[position]))
        if node < 0 or node + 1 >= len(model.first_child):
            return 0
    found = wide(0)
    for child in range(model.first_child[node], model.first_child[node + 1]):
        followers = float(model.first_count[child + 1] - model.first_count[child])
        if (found < len(best) or followers > scores[found - 1]) and low <= model.value[child] < high:
            found = admit(best, scores, found, wide(model.value[child]), followers)
    return int(found)


@inner_kernel
def _right_power(distance: int) -> float:
    return _RIGHT * _RIGHT_DECAY ** (distance - 1)


@kernel
def fill(
    model: Smoothed,
    casing: Casing,
    window: Array,
    blank: int,
    next_shape: int,
    low: int,
    high: int,
    each: int,
) -> tuple[Array, Array]:
    """Candidates for `window[blank]`, which is overwritten, and the log of a score for each.

    `next_shape` is how the word after the blank is written: a capital there speaks for a full stop.
    """
    last = blank
    while last + 1 < len(window) and last - blank < model.depth and (last == blank or window[last] != EDGE):
        last += 1
    left_nodes, left_weights = new_path(model)
    nodes, weights = new_path(model)
    root, root_weights = new_path(model)
    find_path(model, window, wide(0), root, root_weights)
    left_levels = find_path(model, window, blank, left_nodes, left_weights)
    candidates, scores = (
        np.empty(each * (model.depth + 1), np.int64),
        np.empty(each * (model.depth + 1), np.float64),
    )
    gathered = search_path(
        model, left_nodes, left_weights, left_levels, low, high,
        np.empty(0, np.bool_), candidates[:each], scores[:each],
    )  # fmt: skip
    for length in range(1, last - blank + 1):
        gathered += _words_before(
            model, window, blank, length, low, high, candidates[gathered : gathered + each], scores[:each]
        )
    # Once the trie has no context that reaches back to a candidate, the rest is the same for all.
    tails = np.zeros(len(window) + 1, np.float64)
    window[blank] = -1
    for position in range(last, blank, -1):
        levels = find_path(model, window, position, nodes, weights)
        probability = path_probability(model, nodes, weights, levels, wide(window[position]))
        tails[position] = tails[position + 1] + _right_power(position - blank) * np.log(probability)
    distinct = 0
    for i in range(gathered):
        word, repeated = candidates[i], False
        for earlier in candidates[:distinct]:
            repeated |= earlier == word
        if repeated:
            continue
        window[blank] = word
        score = _LEFT * np.log(path_probability(model, left_nodes, left_weights, left_levels, word))
        score += _COMMONNESS * np.log(path_probability(model, root, root_weights, wide(1), word))
        if casing.role[word] <= LETTER:
            context = case_context(casing.role, window, blank)
            score += _OWN_CASE * np.log(
                shape_probability(casing, word, best_shape(casing, word, context), context)
            )
        for position in range(blank + 1, last + 1):
            levels = find_path(model, window, position, nodes, weights)
            if levels <= position - blank:
                score += tails[position]
                break
            score += _right_power(position - blank) * np.log(
                path_probability(model, nodes, weights, levels, wide(window[position]))
            )
        if last > blank:
            context = case_context(casing.role, window, blank + 1)
            score += np.log(shape_probability(casing, wide(window[blank + 1]), next_shape, context))
        candidates[distinct], scores[distinct] = word, score
        distinct += 1
    return candidates[:distinct], scores[:distinct]


@kernel
def fill_at(model: Smoothed, casing: Casing, words: Array, shapes: Array, positions: Array) -> Array:
    """The best filling of each position. `words` is padded by the model's depth."""
    best = np.zeros(len(positions), np.int64)
    for i in range(len(positions)):
        window = words[positions[i] - model.depth : positions[i] + model.depth + 1].copy()
        next_shape = wide(shapes[positions[i] + 1])
        candidates, scores = fill(
            model,
            casing,
            window,
            model.depth,
            next_shape,
            wide(FIRST_WORD),
            model.words,
            wide(CANDIDATES),
        )
        highest = -np.inf
        for at in range(len(candidates)):
            if scores[at] > highest:
                best[i], highest = candidates[at], scores[at]
    return best


@kernel
def shapes_at(casing: Casing, words: Array, positions: Array, chosen: Array) -> Array:
    """How each chosen word would be written at its position."""
    shapes = np.empty(len(chosen), np.int64)
    for i in range(len(chosen)):
        shapes[i] = best_shape(casing, chosen[i], case_context(casing.role, words, positions[i]))
    return shapes
