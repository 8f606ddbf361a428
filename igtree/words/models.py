"""Training and opening word models."""

from corpora.errors import InputError, require_integer
from corpora.parallel import thread_count
from corpora.sources import Paths, StrPath, Texts, find_sources
from corpora.stream import Reading, read_corpus
from corpora.tokenizer import Tokenizer
from igtree.trie.modelfile import open_model
from igtree.words.plain import WEIGHTINGS, PlainModel, train_plain
from windowing.examples import window_offsets


def train(
    paths: Paths = (),
    *,
    texts: Texts = (),
    left: int = 7,
    right: int = 7,
    mute: int = 1,
    tokens: int | None = None,
    weighting: str = "information_gain",
    lowercase: bool = False,
    tokenized: bool = False,
    encoding: str | None = None,
    lines: str = "auto",
    threads: int | None = None,
) -> PlainModel:
    """Train on files and folders (`paths`), on strings (`texts`), or on both.

    The other arguments are the options of `igtree train`.
    """
    window_offsets(left, right)
    require_integer("mute", mute, 1)
    if weighting not in WEIGHTINGS:
        raise InputError(f"weighting must be {' or '.join(WEIGHTINGS)}, not {weighting!r}")
    reading = Reading(Tokenizer(lowercase, tokenized), encoding, lines)
    threads = thread_count(threads)
    corpus = read_corpus(
        find_sources(paths, texts), reading, padding=max(left, right), limit=tokens, threads=threads
    )
    return train_plain(
        corpus, reading.tokenizer, left=left, right=right, mute=mute, weighting=weighting, threads=threads
    )


def load(path: StrPath, *, verify: bool = True) -> PlainModel:
    """Open a saved word model by mapping it into memory.

    `verify` reads the file once, for its checksum and its indices. Turn it off only for a file
    that you trust: a damaged one may then crash the process.
    """
    with open_model(path, "plain", verify=verify) as file:
        return PlainModel._read(file)
