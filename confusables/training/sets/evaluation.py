"""The paper's measure: how often the word that a text really has is picked from its set."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from confusables.experts.directions import FIRST, SECOND, direction_of
from confusables.experts.ensemble import Ensemble
from confusables.training.sets.examples import evenly
from corpora.reading.sources import Source
from corpora.support.arrays import Array
from corpora.support.progress import phase
from corpora.tokens.stream import Corpus, Reading, read_corpus
from corpora.tokens.vocabulary import EDGE, FIRST_WORD
from igtree.words.plain import PlainModel
from igtree.words.ranked.model import RankedModel

_GENERAL_MOST = 500  # The all-words predictor is slower, so it gets an even sample of each set.
_MOST_LOG_ODDS = 60  # Keeps the odds themselves finite.


class SetScore(NamedTuple):
    set: str
    examples: int
    baseline: float  # Percentages: always the word that was commonest in training,
    accuracy: float  # the expert,
    general: float | None  # and a predictor that picks from all words.


def evaluate_sets(
    ensemble: Ensemble,
    chosen: list[int],
    sources: list[Source],
    reading: Reading,
    general: PlainModel | RankedModel | None,
    threads: int,
) -> Iterator[SetScore]:
    """Score the sets whose numbers are `chosen`. Sets that the text lacks are left out."""
    corpus = read_corpus(sources, reading, padding=general.engine.padding if general else 1, threads=threads)
    word_of_form, symbol_of_form = ensemble.lexicon.number(corpus.words)
    word_of_form[:FIRST_WORD] = symbol_of_form[:FIRST_WORD] = EDGE
    words, symbols = word_of_form[corpus.ids], symbol_of_form[corpus.ids]
    general_accuracy = _general_scorer(general, corpus, threads) if general else None
    with phase("evaluating", len(chosen), " sets") as advance:
        for number in chosen:
            word_set = ensemble.sets[number]
            ids = ensemble.lexicon.words.find_all(word_set.words)
            positions = np.flatnonzero(np.isin(words, ids))
            if len(positions):
                picked, commonest = _pick(ensemble, number, symbols, positions)
                yield SetScore(
                    set=word_set.name,
                    examples=len(positions),
                    baseline=_percentage(words[positions] == ids[commonest]),
                    accuracy=_percentage(words[positions] == ids[picked]),
                    general=general_accuracy(positions) if general_accuracy else None,
                )
            advance(1)


def _percentage(hits: Array) -> float:
    return 100 * float(np.mean(hits))


def _general_scorer(
    general: PlainModel | RankedModel, corpus: Corpus, threads: int
) -> Callable[[Array], float]:
    """A function from positions in the corpus to the general predictor's accuracy there."""
    folded = corpus._replace(words=[general.engine.tokenizer.fold(word) for word in corpus.words])
    numbered = general.engine.number(folded)

    def accuracy(positions: Array) -> float:
        sample = positions[evenly(len(positions), _GENERAL_MOST)]
        return _percentage(general.engine.hits(numbered, sample, left_only=False, threads=threads))  # type: ignore[arg-type]

    return accuracy


def _pick(ensemble: Ensemble, number: int, symbols: Array, positions: Array) -> tuple[Array, int]:
    """The likeliest word of a set at each position, and its commonest word, as places in the set.

    Experts judge pairs. A word's probability is 1 / (1 + the sum of every other word's odds against it),
    so the likeliest word is the one with the least such sum.
    """
    word_set = ensemble.sets[number]
    odds_against = np.zeros((len(word_set.words), len(positions)))
    counts = np.zeros(len(word_set.words))
    own_pairs = np.flatnonzero(ensemble.set_of_pairs() == number).tolist()
    for pair, (first, second) in zip(own_pairs, word_set.pairs(), strict=True):
        counts[first] = ensemble.occurrences[direction_of(pair, FIRST)]
        counts[second] = ensemble.occurrences[direction_of(pair, SECOND)]
        prior_log_odds = np.log(counts[first] / counts[second])
        for part, verdicts in ensemble.judge(symbols, positions, np.full(len(positions), pair)):
            log_odds = np.clip(verdicts.log_ratio + prior_log_odds, -_MOST_LOG_ODDS, _MOST_LOG_ODDS)
            odds_against[first, part] += np.exp(-log_odds)
            odds_against[second, part] += np.exp(log_odds)
    return odds_against.argmin(axis=0), int(counts.argmax())
