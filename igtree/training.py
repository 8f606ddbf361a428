"""Training a word model: the one call behind `igtree train`."""

from collections.abc import Mapping

from corpora.conllu import read_treebank
from corpora.errors import InputError, require_integer
from corpora.parallel import thread_count
from corpora.sources import Paths, Texts, find_sources
from corpora.stream import Reading, read_corpus
from corpora.tokenizer import Tokenizer
from igtree.syntax.tags import TAGS, Tags
from igtree.words.plain import WEIGHTINGS, PlainModel, train_plain
from igtree.words.ranked.compact import Limits
from igtree.words.ranked.model import RankedModel
from igtree.words.ranked.training import source_weights, train_ranked
from windowing.examples import window_offsets


def train(
    paths: Paths = (),
    *,
    texts: Texts = (),
    ranked: bool = False,
    left: int | None = None,
    right: int | None = None,
    mute: int = 1,
    tokens: int | None = None,
    weighting: str = "information_gain",
    max_size: int | None = None,
    min_count: int = 1,
    weights: Mapping[str, float] | None = None,
    treebank: Paths | None = None,
    lowercase: bool = False,
    tokenized: bool = False,
    encoding: str | None = None,
    lines: str = "auto",
    threads: int | None = None,
) -> PlainModel | RankedModel:
    """Train on files and folders (`paths`), on strings (`texts`), or on both.

    The other arguments are the options of `igtree train`.
    """
    left = (4 if ranked else 7) if left is None else left
    right = (0 if ranked else 7) if right is None else right
    window_offsets(left, right)
    mute = require_integer("mute", mute, 1, 2**62)
    if weighting not in WEIGHTINGS:
        raise InputError(f"weighting must be {' or '.join(WEIGHTINGS)}, not {weighting!r}")
    reading = Reading(Tokenizer(lowercase, tokenized), encoding, lines)
    threads = thread_count(threads)
    sources = find_sources(paths, texts)
    if ranked:
        if right:
            raise InputError(
                "a ranked model has left context only, and fills blanks from that; leave out --right"
            )
        limits = Limits(
            None if max_size is None else require_integer("max_size", max_size, 1),
            require_integer("min_count", min_count, 1),
            source_weights(sources, weights or {}),
            {TAGS: Tags.train(read_treebank(treebank)).pack()} if treebank else {},
        )
        return RankedModel(
            train_ranked(
                sources, reading, depth=left, mute=mute, tokens=tokens, limits=limits, threads=threads
            )
        )
    if max_size is not None or min_count != 1 or weights or treebank:
        raise InputError(
            "--max-size, --min-count, --weight and --treebank are for ranked models; add --ranked"
        )
    corpus = read_corpus(sources, reading, padding=max(left, right), limit=tokens, threads=threads)
    return train_plain(
        corpus, reading.tokenizer, left=left, right=right, mute=mute, weighting=weighting, threads=threads
    )
