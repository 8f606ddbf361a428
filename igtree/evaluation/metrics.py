"""The paper's four measures."""

import time
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from corpora.reading.sources import Paths, Texts, find_sources
from corpora.support.arrays import Array
from corpora.support.parallel import thread_count
from corpora.tokens.stream import Corpus, Reading, read_corpus
from corpora.tokens.vocabulary import FIRST_WORD, UNKNOWN
from igtree.words.plain import PlainModel
from igtree.words.ranked.counting import predicted_positions
from igtree.words.ranked.model import RankedModel
from windowing.examples import positions_from


class Evaluation(NamedTuple):
    tokens: int
    accuracy: float  # percent
    tokens_per_second: float
    nodes: int
    discrete_perplexity: float
    perplexity: float | None = None  # This and the next two are for ranked models.
    known_perplexity: float | None = None
    unknown_tokens: int | None = None


def evaluate(
    model: PlainModel | RankedModel,
    paths: Paths = (),
    *,
    texts: Texts = (),
    left_only: bool = False,
    encoding: str | None = None,
    lines: str = "auto",
    corpus_format: str | None = None,
    field: str | Sequence[str] | None = None,
    author: str | None = None,
    threads: int | None = None,
) -> Evaluation:
    """Predict every token of the text from its context. A word that the model lacks is a miss."""
    threads = thread_count(threads)
    reading = Reading(model.engine.tokenizer, encoding, lines, corpus_format, field, author)
    corpus = read_corpus(find_sources(paths, texts), reading, padding=model.engine.padding, threads=threads)
    return evaluate_corpus(model, corpus, left_only, threads)


def evaluate_corpus(
    model: PlainModel | RankedModel, corpus: Corpus, left_only: bool, threads: int
) -> Evaluation:
    positions = positions_from(corpus.ids, FIRST_WORD)
    text: Any = model.engine.number(corpus)
    model.engine.hits(text, positions[:1], left_only, 1)  # Loading the kernels is not prediction time.
    started = time.perf_counter()
    correct = model.engine.hits(text, positions, left_only, threads)
    seconds = time.perf_counter() - started
    result = Evaluation(
        tokens=len(positions),
        accuracy=100 * float(correct.mean()),
        tokens_per_second=len(positions) / seconds,
        nodes=model.engine.trie_for(left_only).nodes,
        discrete_perplexity=discrete_perplexity(corpus.ids[positions], correct),
    )
    if isinstance(model, PlainModel):
        return result
    predicted = predicted_positions(corpus.ids)
    surprise = -np.log(model.engine.probabilities(text, predicted, threads))
    known = text.words[predicted] != UNKNOWN
    return result._replace(
        perplexity=float(np.exp(surprise.mean())),
        known_perplexity=float(np.exp(surprise[known].mean())),
        unknown_tokens=int(np.count_nonzero(~known)),
    )


def discrete_perplexity(targets: Array, correct: Array) -> float:
    """2 ** (H(text) - H(text with every miss replaced by one new word)). `targets` holds word ids."""
    with_misses_as_zero = np.where(correct, targets + 1, 0)
    return float(2 ** (_entropy(targets) - _entropy(with_misses_as_zero)))


def _entropy(ids: Array) -> float:
    counts = np.bincount(ids)
    shares = counts[counts > 0] / len(ids)
    return float(-(shares * np.log2(shares)).sum())
