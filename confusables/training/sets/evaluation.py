"""The paper's measure: how often the word that a text really has is picked from its set."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from confusables.ensemble import Ensemble
from confusables.training.examples import evenly
from corpora.arrays import Array
from corpora.progress import phase
from corpora.sources import Source
from corpora.stream import Reading, read_corpus
from corpora.vocabulary import EDGE, FIRST_WORD
from igtree.words.plain import PlainModel
from igtree.words.ranked.model import RankedModel

_GENERAL_MOST = 500  # The all-words predictor is slower, so it gets an even sample of each set.


class SetScore(NamedTuple):
    set: str
    examples: int
    baseline: float  # Percentages: always the word that was commonest in training,
    accuracy: float  # the expert,
    general: float | None  # and a predictor that picks from all words.


def evaluate_sets(
    ensemble: Ensemble, chosen: list[int], sources: list[Source], reading: Reading,
    general: PlainModel | RankedModel | None, threads: int,
) -> Iterator[SetScore]:  # fmt: skip
    """Sets that the text lacks are left out."""
    corpus = read_corpus(sources, reading, padding=general._padding if general else 1, threads=threads)
    words, symbols = ensemble.lexicon.number(corpus.words)
    words[:FIRST_WORD] = symbols[:FIRST_WORD] = EDGE
    words, symbols = words[corpus.ids], symbols[corpus.ids]
    if general:
        numbered = general._number(
            corpus._replace(words=[general._tokenizer.fold(word) for word in corpus.words])
        )
    with phase("evaluating", len(chosen), " sets") as advance:
        for number in chosen:
            ids = ensemble.lexicon.words.find_all(ensemble.sets[number].words)
            positions = np.flatnonzero(np.isin(words, ids))
            if len(positions):
                picked, commonest = _pick(ensemble, number, symbols, positions)
                sample = positions[evenly(len(positions), _GENERAL_MOST)]
                yield SetScore(
                    ensemble.sets[number].name,
                    len(positions),
                    100 * float(np.mean(words[positions] == ids[commonest])),
                    100 * float(np.mean(words[positions] == ids[picked])),
                    100 * float(general._hits(numbered, sample, False, threads).mean()) if general else None,  # type: ignore[arg-type]
                )
            advance(1)


def _pick(ensemble: Ensemble, number: int, symbols: Array, positions: Array) -> tuple[Array, int]:
    """The likeliest word of a set at each position, and its commonest word."""
    word_set = ensemble.sets[number]
    against, counts = np.zeros((len(word_set.words), len(positions))), np.zeros(len(word_set.words))
    for pair, (one, other) in zip(
        np.flatnonzero(ensemble.set_of_pairs() == number), word_set.pairs(), strict=True
    ):
        counts[[one, other]] = ensemble.occurrences[2 * pair : 2 * pair + 2]
        for part, verdicts in ensemble.judge(symbols, positions, np.full(len(positions), pair)):
            odds = np.clip(verdicts.log_ratio + np.log(counts[one] / counts[other]), -60, 60)
            against[one, part] += np.exp(-odds)
            against[other, part] += np.exp(odds)
    return against.argmin(axis=0), int(counts.argmax())
