"""Opening word models."""

from pathlib import Path

from corpora.sources import StrPath
from igtree.trie.modelfile import open_model
from igtree.words.plain import PlainModel
from igtree.words.ranked.model import RankedModel
from igtree.words.ranked.stored import Stored

ENGLISH = Path(__file__).with_name("english.model")


def load(path: StrPath | None = None, *, verify: bool = True) -> PlainModel | RankedModel:
    """Open a saved word model, or else the bundled English one, by mapping it into memory.

    `verify` reads the file once, for its checksum and its indices. Turn it off only for a file
    that you trust: a damaged one may then crash the process.
    """
    with open_model(ENGLISH if path is None else path, "plain", "ranked", verify=verify) as file:
        return PlainModel._read(file) if file.kind == "plain" else RankedModel(Stored.read(file), file.name)


def load_ranked(path: StrPath | None) -> RankedModel:
    with open_model(ENGLISH if path is None else path, "ranked") as file:
        return RankedModel(Stored.read(file), file.name)


def load_plain(path: StrPath) -> PlainModel:
    with open_model(path, "plain") as file:
        return PlainModel._read(file)
