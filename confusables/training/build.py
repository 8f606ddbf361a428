"""From a corpus to an ensemble that fits a budget."""

import logging
from itertools import combinations
from typing import NamedTuple

import numpy as np
from threadpoolctl import threadpool_limits

from confusables.ensemble import Ensemble
from confusables.sets import ENGLISH_SETS, WordSet, read_sets
from confusables.training.discovery import candidate_pairs
from confusables.training.examples import ROW, gather_examples
from confusables.training.experts import Plan, Trained, largest_set_bytes, train_set
from confusables.training.stacking import join_experts
from confusables.training.words import Numbering, build_lexicon, lexicon_bytes
from confusables.trees import TreeExperts
from corpora.errors import InputError
from corpora.progress import phase
from corpora.stream import TokenStream
from corpora.vocabulary import UNKNOWN
from igtree.cluster import records
from igtree.cluster.spool import spool
from igtree.cluster.work import Work
from igtree.trie.modelfile import file_size

log = logging.getLogger(__name__)

_BYTES_PER_CANDIDATE, _LEAST_CANDIDATES = 32_000, 150
_OVERBOOKING = 1.15  # Some candidates will fail, and some sets cannot use their share.
_MOST_BYTES_PER_EXAMPLE = 12
_HEADER_BYTES = 6000
_GATHERING_BYTES = 150_000_000


class Recipe(NamedTuple):
    listed: list[WordSet]
    discover: bool
    pronunciations: dict[str, list[str]]
    expert: str
    budget: int
    min_count: int
    language: str


def build_ensemble(stream: TokenStream, recipe: Recipe, work: Work) -> Ensemble:
    text, wanted = spool(stream, work), {word for each in recipe.listed for word in each.words}
    words = len(text.counts)
    # The sets are not known yet, so the least budget allows for the largest that the text could give.
    largest = largest_set_bytes(text.counts, recipe.listed)
    memory = work.budget.require(
        words,
        max(lexicon_bytes(text), largest * work.least_threads, min(_GATHERING_BYTES, 150 * text.tokens.size)),
    )
    with threadpool_limits(1):
        numbering: Numbering = work.result(
            "numbering", build_lexicon, text, wanted, recipe.min_count, recipe.budget
        )
        lexicon = numbering.lexicon
        room = recipe.budget - _HEADER_BYTES - file_size("", lexicon.settings(), lexicon.arrays())
        plans = _allot(_plans(numbering, recipe), room, recipe.discover)
        most = {word: plan.most_examples for plan in reversed(plans) for word in plan.ids}
        rows = sum(min(size, int(numbering.counts[word])) for word, size in most.items())
        work.reserve(4 * text.tokens.size + ROW.itemsize * rows + 5 * sum(plan.size for plan in plans))
        work.result("gathered", gather_examples, text.tokens, numbering, most, work.path("sample"))
        work.threads = max(1, min(work.threads, memory // max(plan.memory for plan in plans)))
        shared = work.path("sample"), work.path("numbering"), recipe.expert, recipe.min_count
        paths = work.run("training", "set", train_set, [(plan, *shared) for plan in plans])
    trained = [records.load(path, mapped=False) for path in paths]
    return _assemble(_choose(trained, room, recipe.budget), numbering, recipe)


def _plans(numbering: Numbering, recipe: Recipe) -> list[Plan]:
    plans = _listed_plans(recipe.listed, numbering)
    if recipe.discover:
        plans += _discovered_plans(plans, numbering, recipe)
    if not plans:
        raise InputError(
            "no set can be trained: the corpus lacks the listed words, or is too small to discover any"
        )
    return plans


def _listed_plans(listed: list[WordSet], numbering: Numbering) -> list[Plan]:
    styles = {frozenset(each.words) for each in read_sets(ENGLISH_SETS) if each.style}
    plans = []
    for each in listed:
        ids = numbering.lexicon.words.find_all(each.words).tolist()
        if UNKNOWN in ids:
            log.warning("skipped the set %s: the corpus lacks %r", each.name, each.words[ids.index(UNKNOWN)])
        else:
            styled = each._replace(style=each.style or frozenset(each.words) in styles)
            plans.append(Plan.of(styled, ids, numbering.counts))
    return plans


def _discovered_plans(listed: list[Plan], numbering: Numbering, recipe: Recipe) -> list[Plan]:
    """The candidates that would be mistaken most often, as many as the budget could hold and some more."""
    taken = {frozenset(pair) for plan in listed for pair in combinations(plan.word_set.words, 2)}
    with phase("discovering", None):
        found = [
            each
            for each in candidate_pairs(numbering, recipe.pronunciations)
            if frozenset(each.words) not in taken
        ]
        ids = numbering.lexicon.words.find_all(word for each in found for word in each.words).reshape(-1, 2)
        plans = [
            Plan.of(each, pair, numbering.counts) for each, pair in zip(found, ids.tolist(), strict=True)
        ]
    plans.sort(key=lambda plan: -plan.errors.sum())
    return plans[: max(recipe.budget // _BYTES_PER_CANDIDATE - len(listed), _LEAST_CANDIDATES)]


def _allot(plans: list[Plan], room: int, discovering: bool) -> list[Plan]:
    """Share the room by the root of the expected errors, since each doubling of an expert gains less."""
    worth = np.array([np.sqrt(plan.errors.sum(axis=1)).sum() for plan in plans])
    examples = np.array([plan.examples.sum() for plan in plans])
    is_listed = np.array([plan.word_set.kind == "listed" for plan in plans])
    sizes, usable = np.zeros(len(plans)), _MOST_BYTES_PER_EXAMPLE * examples
    for _ in range(20):
        spare = room * (_OVERBOOKING if discovering else 1) - np.minimum(sizes, usable).sum()
        sizes += spare * worth / max(worth[sizes < usable].sum(), worth.max())
    # Every listed set is kept, so together they must fit for certain.
    certain = 0.85 * room - 1000 * sum(len(plan.written) for plan in plans if plan.word_set.kind == "listed")
    if (needed := np.minimum(sizes, 3 * usable)[is_listed].sum()) > max(certain, 0):
        sizes[is_listed] = np.minimum(sizes, 3 * usable)[is_listed] * max(certain, 0) / needed
    return [
        plan._replace(size=int(min(max(size, 0), 3 * most)))
        for plan, size, most in zip(plans, sizes, usable, strict=True)
    ]


def _choose(trained: list[Trained], room: int, budget: int) -> list[Trained]:
    chosen = [each for each in trained if each.plan.word_set.kind == "listed"]
    room -= sum(each.size for each in chosen)
    if room < 0:
        raise InputError(
            f"the model does not fit in a budget of {budget:,} bytes; try {2 * (budget - room):,}"
        )
    found = [each for each in trained if each.plan.word_set.kind != "listed" and each.separable]
    for each in sorted(found, key=lambda each: -each.caught / each.size):
        if each.size <= room:
            chosen.append(each)
            room -= each.size
    if not chosen:
        raise InputError("context tells no pair of similar words apart; give more text, or a larger --budget")
    return sorted(chosen, key=lambda each: -each.caught)


def _assemble(chosen: list[Trained], numbering: Numbering, recipe: Recipe) -> Ensemble:
    sets = [each.plan.word_set for each in chosen]
    trees = [each.tree for each in chosen if each.tree]
    return Ensemble(
        recipe.language,
        numbering.lexicon,
        sets,
        TreeExperts.of(trees, sets)
        if trees
        else join_experts([expert for each in chosen for expert in each.experts]),
        np.concatenate([each.plan.written.ravel() for each in chosen]),
        np.concatenate([each.plan.occurrences.ravel() for each in chosen]),
        np.concatenate([each.plan.error_odds.ravel() for each in chosen]),
        np.concatenate([each.thresholds.ravel() for each in chosen], dtype=np.float32),
    )
