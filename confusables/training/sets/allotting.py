"""Sharing a model's bytes among the experts of its sets."""

import numpy as np

from confusables.training.sets.experts import Plan, Trained
from corpora.support.errors import InputError

_OVERBOOKING = 1.15  # Some candidates will fail, and some sets cannot use their share.
_USABLE_BYTES_AN_EXAMPLE = 12
_MOST_BYTES_AN_EXAMPLE = 36
_ROUNDS = 20
_CERTAIN_SHARE, _PAIR_OVERHEAD = 0.85, 1000


class OverBudget(InputError):
    def __init__(self, budget: int, lacking: int) -> None:
        advised = 2 * (budget + lacking)  # The other parts grow with the budget too.
        super().__init__(f"the model does not fit in a budget of {budget:,} bytes; try {advised:,}")
        self.lacking = lacking


def allot(plans: list[Plan], room: int, discovering: bool) -> list[Plan]:
    """Share the room by the root of the expected errors, since each doubling of an expert gains less."""
    worth = np.array([np.sqrt(plan.errors.sum(axis=1)).sum() for plan in plans])
    examples = np.array([plan.examples.sum() for plan in plans])
    is_listed = np.array([plan.word_set.kind == "listed" for plan in plans])
    usable, most = _USABLE_BYTES_AN_EXAMPLE * examples, _MOST_BYTES_AN_EXAMPLE * examples
    booked = room * _OVERBOOKING if discovering else room

    # Each round hands what the sets with few examples cannot use to the others.
    sizes = np.zeros(len(plans))
    for _ in range(_ROUNDS):
        spare = booked - np.minimum(sizes, usable).sum()
        sizes += spare * worth / max(worth[sizes < usable].sum(), worth.max())
    sizes = sizes.clip(0, most)

    # Every listed set is kept, so together they must fit for certain.
    listed_pairs = sum(len(plan.written) for plan in plans if plan.word_set.kind == "listed")
    certain = max(_CERTAIN_SHARE * room - _PAIR_OVERHEAD * listed_pairs, 0)
    if sizes[is_listed].sum() > certain:
        sizes[is_listed] *= certain / sizes[is_listed].sum()
    return [plan._replace(size=int(size)) for plan, size in zip(plans, sizes, strict=True)]


def choose(trained: list[Trained], room: int, budget: int) -> list[Trained]:
    """All the listed sets, and the discovered ones that catch the most errors for their bytes."""
    chosen = [each for each in trained if each.plan.word_set.kind == "listed"]
    room -= sum(each.size for each in chosen)
    if room < 0:
        raise OverBudget(budget, lacking=-room)
    found = [each for each in trained if each.plan.word_set.kind != "listed" and each.separable]
    for each in sorted(found, key=lambda each: -each.caught / each.size):
        if each.size <= room:
            chosen.append(each)
            room -= each.size
    if not chosen:
        raise InputError("context tells no pair of similar words apart; give more text, or a larger --budget")
    return sorted(chosen, key=lambda each: -each.caught)
