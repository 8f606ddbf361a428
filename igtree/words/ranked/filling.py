"""Filling a blank: candidates from both sides, rescored by how well the words on the right follow.

For "more ___ nine years", the candidates are the likeliest words after "more", and the words most
often seen before "nine" and before "nine years". The score of "than" is the product of

    P(than | more)                                          the left
    P(nine | more than) and P(years | more than nine)       the right
    P(than)                                                 its commonness
    P(the shape of "than") and P(the shape of "nine")       case

each raised to a power of its own.
"""

import numpy as np

from corpora.support.arrays import Array
from corpora.support.jit import inner_kernel, kernel, wide
from corpora.tokens.vocabulary import EDGE, FIRST_WORD
from igtree.trie.walking import find_child
from igtree.words.ranked.casing import Casing, best_shape, case_context, shape_probability
from igtree.words.ranked.scoring import admit, find_path, new_path, path_probability, search_path
from igtree.words.ranked.smoothing import Smoothed
from igtree.words.ranked.spellings import LAST_CASED_ROLE

CANDIDATES = 30  # From the left, and again from each length of context on the right.
NO_WORD = -1  # An id that no context holds, so that a path stops there.
# The powers were fitted on held-out text. The factors overlap, so at full strength they are
# overconfident, and more so the further a word is from the blank.
_LEFT_POWER = 0.78
_RIGHT_POWER = 0.73
_RIGHT_DECAY = 0.92
_COMMONNESS_POWER = 0.1
_OWN_CASE_POWER = 0.5


@inner_kernel
def _last_position(model: Smoothed, window: Array, blank: int) -> int:
    """The last position whose context can hold the blank. The end of the paragraph is one too."""
    last = blank
    while last + 1 < len(window) and last - blank < model.depth:
        last += 1
        if window[last] == EDGE:
            break
    return last


@inner_kernel
def _words_before(
    model: Smoothed, words: Array, blank: int, length: int, low: int, high: int, best: Array, scores: Array
) -> int:
    """Fill `best` with the words most often seen before the `length` words after the blank.

    Returns how many there are. The trie reads contexts backward, so they are the children of the node
    for those words. A child's number of entries stands in for its frequency, which is not stored.
    """
    node = wide(0)
    for position in range(blank + length, blank, -1):
        node = find_child(model.value, model.first_child, node, wide(words[position]))
        if node < 0 or node + 1 >= len(model.first_child):  # It is missing, or childless.
            return 0
    found = wide(0)
    for child in range(model.first_child[node], model.first_child[node + 1]):
        followers = float(model.first_count[child + 1] - model.first_count[child])
        makes_the_list = found < len(best) or followers > scores[found - 1]
        if makes_the_list and low <= model.value[child] < high:
            found = admit(best, scores, found, wide(model.value[child]), followers)
    return int(found)


@inner_kernel
def _drop_repeats(words: Array, count: int) -> int:
    """Move the distinct ones among the first `count` words to the front, in order. Returns how many."""
    distinct = 0
    for word in words[:count]:
        is_repeat = False
        for earlier in words[:distinct]:
            is_repeat |= earlier == word
        if not is_repeat:
            words[distinct] = word
            distinct += 1
    return distinct


@inner_kernel
def right_power(distance: int) -> float:
    return _RIGHT_POWER * _RIGHT_DECAY ** (distance - 1)


@kernel
def _tail_scores(model: Smoothed, window: Array, blank: int, last: int) -> Array:
    """By position: the log score of the words from there to `last`, if no context reaches the blank.

    Once the trie has no context that reaches back to a candidate, the rest is the same for all.
    """
    nodes, weights = new_path(model)
    tails = np.zeros(len(window) + 1, np.float64)
    window[blank] = NO_WORD
    for position in range(last, blank, -1):
        levels = find_path(model, window, position, nodes, weights)
        probability = path_probability(model, nodes, weights, levels, wide(window[position]))
        tails[position] = tails[position + 1] + right_power(position - blank) * np.log(probability)
    return tails


@kernel
def fill(
    model: Smoothed,
    casing: Casing,
    window: Array,
    blank: int,
    next_shape: int,
    low: int,
    high: int,
    per_side: int,
) -> tuple[Array, Array]:
    """Candidates for `window[blank]`, which is overwritten, and the log of a score for each, unsorted.

    Their ids are from `low` to `high`. At most `per_side` come from the left, and as many from each
    length of context on the right. `next_shape` is how the word after the blank is written: a capital
    there speaks for a full stop.
    """
    last = _last_position(model, window, blank)
    left_nodes, left_weights = new_path(model)
    left_levels = find_path(model, window, blank, left_nodes, left_weights)
    root_nodes, root_weights = new_path(model)
    root_levels = find_path(model, window, wide(0), root_nodes, root_weights)

    # Gather the candidates. Until they are scored, `scores` is scratch space.
    candidates = np.empty(per_side * (model.depth + 1), np.int64)
    scores = np.empty(len(candidates), np.float64)
    room, scratch, none_excluded = candidates[:per_side], scores[:per_side], np.empty(0, np.bool_)
    count = search_path(model, left_nodes, left_weights, left_levels, low, high, none_excluded, room, scratch)
    for length in range(1, last - blank + 1):
        room = candidates[count : count + per_side]
        count += _words_before(model, window, blank, length, low, high, room, scratch)
    count = _drop_repeats(candidates, count)

    tails = _tail_scores(model, window, blank, last)
    nodes, weights = new_path(model)
    for place in range(count):
        word = candidates[place]
        window[blank] = word
        after_left = path_probability(model, left_nodes, left_weights, left_levels, word)
        anywhere = path_probability(model, root_nodes, root_weights, root_levels, word)
        score = _LEFT_POWER * np.log(after_left) + _COMMONNESS_POWER * np.log(anywhere)
        if casing.role[word] <= LAST_CASED_ROLE:
            context = case_context(casing.role, window, blank)
            shape = best_shape(casing, word, context)
            score += _OWN_CASE_POWER * np.log(shape_probability(casing, word, shape, context))
        for position in range(blank + 1, last + 1):
            levels = find_path(model, window, position, nodes, weights)
            distance = position - blank
            if levels <= distance:  # The path stops short of the candidate.
                score += tails[position]
                break
            probability = path_probability(model, nodes, weights, levels, wide(window[position]))
            score += right_power(distance) * np.log(probability)
        if last > blank:
            context = case_context(casing.role, window, blank + 1)
            score += np.log(shape_probability(casing, wide(window[blank + 1]), next_shape, context))
        scores[place] = score
    return candidates[:count], scores[:count]


@kernel
def fill_at(model: Smoothed, casing: Casing, words: Array, shapes: Array, positions: Array) -> Array:
    """The best filling of each position. `words` is padded by the model's depth."""
    best = np.zeros(len(positions), np.int64)
    blank, low, high = model.depth, wide(FIRST_WORD), model.words
    for i in range(len(positions)):
        window = words[positions[i] - model.depth : positions[i] + model.depth + 1].copy()
        next_shape = wide(shapes[positions[i] + 1])
        candidates, scores = fill(model, casing, window, blank, next_shape, low, high, wide(CANDIDATES))
        highest = -np.inf
        for place in range(len(candidates)):
            if scores[place] > highest:
                best[i], highest = candidates[place], scores[place]
    return best


@kernel
def shapes_at(casing: Casing, words: Array, positions: Array, chosen: Array) -> Array:
    """How each chosen word would be written at its position."""
    shapes = np.empty(len(chosen), np.int64)
    for i in range(len(chosen)):
        shapes[i] = best_shape(casing, chosen[i], case_context(casing.role, words, positions[i]))
    return shapes
