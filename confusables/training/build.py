"""From a corpus to an ensemble that fits a budget."""

import logging
from dataclasses import replace
from itertools import combinations
from typing import NamedTuple

import numpy as np
from threadpoolctl import threadpool_limits

from confusables.experts.all_words import AllWords
from confusables.experts.ensemble import Ensemble
from confusables.experts.sets import WordSet
from confusables.experts.trees import TreeExperts
from confusables.training.all_words.expert import all_words_bytes, train_all_words
from confusables.training.all_words.mistakes import Writers
from confusables.training.sets.allotting import OverBudget, allot, choose
from confusables.training.sets.discovery import candidate_pairs
from confusables.training.sets.examples import ROW, gather_examples
from confusables.training.sets.experts import Plan, Trained, largest_set_bytes, train_set
from confusables.training.sets.stacking import join_experts
from confusables.training.words import Numbering, build_lexicon, lexicon_bytes
from corpora.support.errors import InputError
from corpora.support.progress import phase
from corpora.tokens.stream import TokenStream
from corpora.tokens.vocabulary import UNKNOWN
from igtree.shards import records
from igtree.shards.network import NetworkRecipe, NetworkTraining
from igtree.shards.spool import Spool, spool
from igtree.shards.work import Work
from igtree.trie.modelfile import file_size

log = logging.getLogger(__name__)

_BYTES_PER_CANDIDATE, _LEAST_CANDIDATES = 32_000, 150
_HEADER_BYTES = 6000
_GATHERING_BYTES, _GATHERING_BYTES_A_TOKEN = 150_000_000, 150
_WORK_BYTES_A_MODEL_BYTE = 5
_MOST_NETWORK_SHARE = 0.9


class Recipe(NamedTuple):
    listed: list[WordSet]
    discover: bool
    pronunciations: dict[str, list[str]]
    lemmas: list[list[str]]  # The forms of each lemma of a treebank.
    writers: Writers
    weights: list[float]  # For each source: how often the network reads it.
    expert: str
    budget: int
    min_count: int
    language: str


def build_ensemble(
    stream: TokenStream, recipe: Recipe, network: NetworkRecipe | None, work: Work
) -> Ensemble:
    """The network comes last, since it takes longest, but its bytes are set aside first."""
    text = spool(stream, work)
    if network is None:
        return _build_counts(text, recipe, work)
    training = NetworkTraining(network, text, recipe.weights, work)
    network_bytes = file_size("", {}, training.blank.arrays())
    if network_bytes > _MOST_NETWORK_SHARE * recipe.budget:
        raise InputError(
            f"the network takes {network_bytes:,} of a budget of {recipe.budget:,} bytes; "
            f"try {2 * network_bytes:,}"
        )
    try:
        ensemble = _build_counts(text, recipe._replace(budget=recipe.budget - network_bytes), work)
    except OverBudget as error:
        raise OverBudget(recipe.budget, error.lacking) from None
    return replace(ensemble, network=training.finished())


def _build_counts(text: Spool, recipe: Recipe, work: Work) -> Ensemble:
    # The sets are not known yet, so the least budget allows for the largest that the text could give.
    needs = (
        lexicon_bytes(text),
        all_words_bytes(text, recipe.budget),
        largest_set_bytes(text.counts, recipe.listed) * work.least_threads,
        min(_GATHERING_BYTES, _GATHERING_BYTES_A_TOKEN * text.tokens.size),
    )
    memory = work.budget.require(len(text.counts), max(needs))
    wanted, limits = (
        {word for each in recipe.listed for word in each.words},
        (recipe.min_count, recipe.budget),
    )
    with threadpool_limits(1):
        numbering: Numbering = work.result("numbering", build_lexicon, text, wanted, *limits)
        lexicon, plans = numbering.lexicon, _plans(numbering, recipe)
        all_words: AllWords = work.result(
            "all-words",
            train_all_words,
            text,
            numbering,
            recipe.listed,
            recipe.lemmas,
            recipe.writers,
            *limits,
        )
        taken = file_size(
            "", lexicon.settings() | all_words.settings(), lexicon.arrays() | all_words.arrays()
        )
        room = recipe.budget - _HEADER_BYTES - taken
        trained = _train_sets(allot(plans, room, recipe.discover), text, numbering, recipe, memory, work)
    return replace(_assemble(choose(trained, room, recipe.budget), numbering, recipe), all_words=all_words)


def _train_sets(
    plans: list[Plan], text: Spool, numbering: Numbering, recipe: Recipe, memory: int, work: Work
) -> list[Trained]:
    # A word of several sets is gathered for the first of them, and the listed ones come first.
    most_examples = {word: plan.most_examples for plan in reversed(plans) for word in plan.ids}
    rows = sum(min(most, int(numbering.counts[word])) for word, most in most_examples.items())
    expert_bytes = _WORK_BYTES_A_MODEL_BYTE * sum(plan.size for plan in plans)
    work.reserve(text.tokens.nbytes + ROW.itemsize * rows + expert_bytes)
    work.result("gathered", gather_examples, text.tokens, numbering, most_examples, work.path("sample"))
    work.threads = max(1, min(work.threads, memory // max(plan.memory for plan in plans)))
    shared = work.path("sample"), work.path("numbering"), recipe.expert, recipe.min_count
    paths = work.run("training", "set", train_set, [(plan, *shared) for plan in plans])
    return [records.load(path, mapped=False) for path in paths]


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
    plans = []
    for each in listed:
        ids = numbering.lexicon.words.find_all(each.words).tolist()
        if UNKNOWN in ids:
            log.warning("skipped the set %s: the corpus lacks %r", each.name, each.words[ids.index(UNKNOWN)])
        elif not each.goes_by_sound:
            plans.append(Plan.of(each, ids, numbering.counts))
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


def _assemble(chosen: list[Trained], numbering: Numbering, recipe: Recipe) -> Ensemble:
    sets = [each.plan.word_set for each in chosen]
    trees = [each.tree for each in chosen if each.tree]
    stacked = [expert for each in chosen for expert in each.experts]
    return Ensemble(
        language=recipe.language,
        lexicon=numbering.lexicon,
        sets=sets,
        experts=TreeExperts.of(trees, sets) if trees else join_experts(stacked),
        written=np.concatenate([each.plan.written.ravel() for each in chosen]),
        occurrences=np.concatenate([each.plan.occurrences.ravel() for each in chosen]),
        error_odds=np.concatenate([each.plan.error_odds.ravel() for each in chosen]),
        thresholds=np.concatenate([each.thresholds.ravel() for each in chosen], dtype=np.float32),
    )
