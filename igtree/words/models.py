"""Training and opening word models."""

from collections.abc import Mapping
from pathlib import Path

from corpora.errors import InputError, require_integer
from corpora.parallel import thread_count
from corpora.sources import Paths, StrPath, Texts, find_sources
from corpora.stream import Reading, read_corpus
from corpora.tokenizer import Tokenizer
from igtree.trie.modelfile import open_model
from igtree.words.plain import WEIGHTINGS, PlainModel, train_plain
from igtree.words.ranked.compact import Limits
from igtree.words.ranked.model import RankedModel
from igtree.words.ranked.stored import Stored
from igtree.words.ranked.training import source_weights, train_ranked
from windowing.examples import window_offsets

ENGLISH = Path(__file__).with_name("english.model")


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
        )
        return RankedModel(
            train_ranked(
                sources, reading, depth=left, mute=mute, tokens=tokens, limits=limits, threads=threads
            )
        )
    if max_size is not None or min_count != 1 or weights:
        raise InputError("--max-size, --min-count and --weight are for ranked models; add --ranked")
    corpus = read_corpus(sources, reading, padding=max(left, right), limit=tokens, threads=threads)
    return train_plain(
        corpus, reading.tokenizer, left=left, right=right, mute=mute, weighting=weighting, threads=threads
    )


def load(path: StrPath | None = None, *, verify: bool = True) -> PlainModel | RankedModel:
    """Open a saved word model, or else the bundled English one, by mapping it into memory.

    `verify` reads the file once, for its checksum and its indices. Turn it off only for a file
    that you trust: a damaged one may then crash the process.
    """
    with open_model(ENGLISH if path is None else path, "plain", "ranked", verify=verify) as file:
        return PlainModel._read(file) if file.kind == "plain" else RankedModel(Stored.read(file))


def load_ranked(path: StrPath | None) -> RankedModel:
    with open_model(ENGLISH if path is None else path, "ranked") as file:
        return RankedModel(Stored.read(file))
