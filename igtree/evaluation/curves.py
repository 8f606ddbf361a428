"""Learning curves: one fixed test, and ever larger training sets that all end where the corpus ends."""

import logging
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from corpora.reading.sources import Source, find_sources
from corpora.support.errors import InputError
from corpora.tokens.stream import Reading, read_corpus
from corpora.tokens.vocabulary import FIRST_WORD
from igtree.evaluation.metrics import evaluate_corpus
from igtree.words.plain import train_plain
from windowing.cutoffs import curve_sizes, last_tokens
from windowing.examples import positions_from, window_offsets

log = logging.getLogger(__name__)


class Point(NamedTuple):
    test: str
    mute: int
    tokens: int  # in the training set, muted or not
    examples: int
    accuracy: float
    tokens_per_second: float
    nodes: int
    discrete_perplexity: float


def learning_curve(
    sources: list[Source],
    tests: Sequence[str],
    reading: Reading,
    *,
    sizes: Sequence[int] | None,
    mutes: Sequence[int],
    left: int,
    right: int,
    threads: int,
) -> Iterator[Point]:
    window_offsets(left, right)
    padding = max(left, right)
    held_out = {test: read_corpus(find_sources(test), reading, padding=padding) for test in tests}
    corpus = read_corpus(sources, reading, padding=padding, threads=threads)
    positions = positions_from(corpus.ids, FIRST_WORD)
    if sizes and max(sizes) > len(positions):
        log.warning("the corpus has only %s tokens; the curve ends there", f"{len(positions):,}")
    sizes = sorted({min(size, len(positions)) for size in sizes or curve_sizes(len(positions))})
    trained = False
    for mute in mutes:
        for size in sizes:
            try:
                model = train_plain(
                    last_tokens(corpus, positions, size),
                    reading.tokenizer,
                    left=left,
                    right=right,
                    mute=mute,
                    weighting="information_gain",
                    threads=threads,
                )
            except InputError as error:
                log.warning("no point at %s tokens: %s", f"{size:,}", error)
                continue
            trained = True
            for name, test in held_out.items():
                result = evaluate_corpus(model, test, left_only=False, threads=threads)
                yield Point(
                    test=name,
                    mute=mute,
                    tokens=size,
                    examples=model.info()["examples"],
                    accuracy=result.accuracy,
                    tokens_per_second=result.tokens_per_second,
                    nodes=result.nodes,
                    discrete_perplexity=result.discrete_perplexity,
                )
    if not trained:
        raise InputError("muting leaves nothing to learn from at any size; lower --mute")
