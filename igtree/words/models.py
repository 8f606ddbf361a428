"""Opening word models."""

from pathlib import Path

from corpora.reading.sources import StrPath
from igtree.network import model as networks
from igtree.trie.modelfile import ModelFile, open_model
from igtree.words.plain import PlainEngine, PlainModel
from igtree.words.ranked.engine import RankedEngine
from igtree.words.ranked.model import RankedModel
from igtree.words.ranked.stored import Stored

ENGLISH = Path(__file__).with_name("english.model")


def load(path: StrPath | None = None, *, verify: bool = True) -> PlainModel | RankedModel:
    """Open a saved word model, or else the bundled English one, by mapping it into memory.

    `verify` reads the file once, for its checksum and its indices. Turn it off only for a file
    that you trust: a damaged one may then crash the process.
    """
    with open_model(ENGLISH if path is None else path, "plain", "ranked", verify=verify) as file:
        if file.kind == "plain":
            return PlainModel(PlainEngine.read(file))
        return RankedModel(Stored.read(file), file.name)


def load_ranked(path: StrPath | None) -> RankedModel:
    with open_model(ENGLISH if path is None else path, "ranked") as file:
        return RankedModel(Stored.read(file), file.name)


def load_plain(path: StrPath) -> PlainModel:
    with open_model(path, "plain") as file:
        return PlainModel(PlainEngine.read(file))


def network_of(model: RankedEngine) -> networks.Network | None:
    """The network that a model carries. That of the bundled English model is in a file of its own."""
    if model.stored.has_network:
        attached = ModelFile(model.name, "network", 0, 0, {}, model.stored.attached, verify=True)
        return networks.Network.read(attached)
    if Path(model.name).resolve() == ENGLISH.resolve() and networks.ENGLISH.exists():
        return networks.Network.load(networks.ENGLISH)
    return None
