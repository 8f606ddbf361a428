"""Opening word models."""

from corpora.reading.sources import StrPath
from igtree.languages.bundled import ENGLISH, language_of, refuse_both, word_model_of
from igtree.network import model as networks
from igtree.trie.modelfile import ModelFile, open_model
from igtree.words.plain import PlainEngine, PlainModel
from igtree.words.ranked.engine import RankedEngine
from igtree.words.ranked.model import RankedModel
from igtree.words.ranked.stored import Stored


def load(
    path: StrPath | None = None, *, language: str | None = None, verify: bool = True
) -> PlainModel | RankedModel:
    """Map a saved word model into memory, or else the bundled one of `language`, by default English.

    `verify` reads the file once, for its checksum and its indices. Turn it off only for a file
    that you trust: a damaged one may then crash the process.
    """
    with open_model(chosen_file(path, language), "plain", "ranked", verify=verify) as file:
        if file.kind == "plain":
            return PlainModel(PlainEngine.read(file))
        return RankedModel(Stored.read(file), file.name)


def load_ranked(path: StrPath | None, language: str | None = None) -> RankedModel:
    with open_model(chosen_file(path, language), "ranked") as file:
        return RankedModel(Stored.read(file), file.name)


def load_plain(path: StrPath) -> PlainModel:
    with open_model(path, "plain") as file:
        return PlainModel(PlainEngine.read(file))


def chosen_file(path: StrPath | None, language: str | None = None) -> StrPath:
    refuse_both(path, language)
    return word_model_of(ENGLISH if language is None else language) if path is None else path


def network_of(model: RankedEngine) -> networks.Network | None:
    """The network that a model carries. That of the bundled English model is in a file of its own."""
    if model.stored.has_network:
        attached = ModelFile(model.name, "network", 0, 0, {}, model.stored.attached, verify=True)
        return networks.Network.read(attached)
    if language_of(model.name) == ENGLISH:
        return networks.Network.load(networks.ENGLISH)
    return None
