"""Where the bundled checkers are. Each shares its network with the word model of its language."""

from pathlib import Path
from typing import TYPE_CHECKING

from corpora.reading.sources import StrPath
from igtree.languages.bundled import ENGLISH, bundled_languages, bundled_tag, word_model_of

if TYPE_CHECKING:
    from igtree.network.model import Network

_PACKAGE = Path(__file__).parents[1]


def checker_model_of(language: str) -> Path:
    tag = bundled_tag(language)
    return _PACKAGE / ("english/english.model" if tag == ENGLISH else f"languages/{tag}.model")


def shared_network_of(model: StrPath) -> "Network | None":
    """None for a checker that is not bundled."""
    from igtree.network import model as networks  # Here, so that --help needs no NumPy.

    for tag in bundled_languages():
        if checker_model_of(tag).resolve() == Path(model).resolve():
            return networks.Network.load(networks.ENGLISH if tag == ENGLISH else word_model_of(tag))
    return None
