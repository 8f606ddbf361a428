"""What the network says of changes to a passage."""

import numpy as np

from confusables.judging.changes import Changes, Features
from corpora.support.arrays import Array
from corpora.support.parallel import slices
from igtree.network.model import Network
from igtree.network.reading import REACH, Text, read
from igtree.network.spelling import word_of

_NEIGHBOURS = 3  # On each side of a change.
_REREAD = 9  # Tokens on each side.
_PRODUCTS_AT_ONCE = 4096


def first_reading(network: Network, changes: Changes, reach: int = REACH) -> Features:
    """How the new and the written word each fit between the same neighbours. For changes of one word."""
    passage = changes.passage
    positions, place = np.unique(changes.positions, return_inverse=True)
    after = np.searchsorted(passage.edges, np.arange(len(passage.words))).clip(1)
    text = Text(passage.forms, passage.form_at, passage.edges[after - 1], passage.edges[after])
    places = read(network, text, positions, reach).by_both_sides
    new = _lifts(network, places, place, passage.ensemble.words, changes.words[0])
    old = _lifts(network, places, np.arange(len(positions)), passage.forms, passage.form_at[positions])[place]
    new_prior, old_prior = (
        _priors(network, changes, changes.words[0]),
        _priors(network, changes, changes.written[0]),
    )
    return {
        "network gain": new - old,
        "network commoner": new_prior - old_prior,
        "network chance": np.minimum(new + new_prior, 0),
    }


def second_reading(network: Network, changes: Changes) -> Features:
    """Read the words around each change with it and without it, to see what it does to its neighbours."""
    passage, variants = changes.passage, _Variants()
    for row, position in enumerate(changes.positions.tolist()):
        after, end = np.searchsorted(passage.edges, position), position + changes.span
        left = [
            passage.token(at) for at in range(max(position - _REREAD, passage.edges[after - 1]), position)
        ]
        right = [passage.token(at) for at in range(end, min(end + _REREAD, passage.edges[after] + 1))]
        variants.add(left, changes.replacement(row).split(" "), right)
        variants.add(left, [passage.token(at) for at in range(position, end)], right)
    # Each is (changes, 2): with the change, and as written.
    from_left, of_neighbours = (each.reshape(-1, 2) for each in variants.scores(network))
    new_prior, old_prior = (_priors(network, changes, each) for each in (changes.words, changes.written))
    return {
        "network commoner": new_prior.sum(axis=0) - old_prior.sum(axis=0),
        "forward gain": from_left[:, 0] - from_left[:, 1],
        "neighbours gain": of_neighbours[:, 0] - of_neighbours[:, 1],
    }


class _Variants:
    """Short stretches of text, laid end to end to be read together. One that comes again is read once."""

    def __init__(self) -> None:
        self._forms: dict[str, int] = {}
        self._numbers: dict[tuple[int, ...], int] = {}
        self._asked: list[int] = []
        # For each token: its form, its variant, and its distance from the change (< 0 before it, 0 in it).
        self._tokens: list[tuple[int, int, int]] = []

    def add(self, left: list[str], middle: list[str], right: list[str]) -> None:
        forms = [self._forms.setdefault(token, len(self._forms)) for token in (*left, *middle, *right)]
        key = (len(left), len(middle), *forms)
        if key not in self._numbers:
            number = self._numbers[key] = len(self._numbers)
            distances = [*range(-len(left), 0), *[0] * len(middle), *range(1, len(right) + 1)]
            self._tokens += [
                (form, number, distance) for form, distance in zip(forms, distances, strict=True)
            ]
        self._asked.append(self._numbers[key])

    def scores(self, network: Network) -> tuple[Array, Array]:
        """Two sums of lifts for each variant, in the order in which they were added.

        The first is over the middle and the three tokens after it, each judged by what precedes it. The
        second is over the three neighbours on each side, each judged by both of its sides.
        """
        forms, count = list(self._forms), len(self._numbers)
        tokens, variant, distance = np.array(self._tokens, np.int64).reshape(-1, 3).T
        first, last = np.searchsorted(variant, variant), np.searchsorted(variant, variant, "right") - 1
        scored = np.flatnonzero(np.abs(distance) <= _NEIGHBOURS)
        places = read(network, Text(forms, tokens, first, last), scored)
        tokens, variant, distance = tokens[scored], variant[scored], distance[scored]
        by_both, by_left = (_lifts(network, each, np.arange(len(scored)), forms, tokens) for each in places)
        from_left = np.bincount(variant, np.where(distance >= 0, by_left, 0), count)
        of_neighbours = np.bincount(variant, np.where(distance != 0, by_both, 0), count)
        return from_left[self._asked], of_neighbours[self._asked]


def _lifts(
    network: Network, places: Array, place_numbers: Array, forms: list[str], form_numbers: Array
) -> Array:
    """(n,): the lift of form `form_numbers[i]` at place `place_numbers[i]` of a reading."""
    distinct, vector_numbers = np.unique(form_numbers, return_inverse=True)
    vectors = network.vectors([word_of(forms[each]) for each in distinct.tolist()])
    lifts = np.empty(len(form_numbers), np.float32)
    for part in slices(len(lifts), _PRODUCTS_AT_ONCE):
        lifts[part] = np.einsum("ne,ne->n", places[place_numbers[part]], vectors[vector_numbers[part]])
    return lifts


def _priors(network: Network, changes: Changes, words: Array) -> Array:
    """By the network's own mix of text, for the words that it has counts of."""
    distinct, which = np.unique(words.ravel(), return_inverse=True)
    own = network.priors_of([changes.passage.ensemble.words[word] for word in distinct.tolist()])
    otherwise = np.minimum(changes.log_shares(distinct), network.priors.min(initial=0))
    return np.where(np.isnan(own), otherwise, own)[which].reshape(words.shape)
