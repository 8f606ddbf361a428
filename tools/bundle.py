"""Make trained models the bundled ones of their language: python -m tools.bundle CHECKER [WORD_MODEL]

The checker and the word model share one network, so it is stored once: in a file of its own for English,
and otherwise in the word model, which must have been trained with `--network-from CHECKER`.
With `--network MODEL` instead, only the English network is replaced.
"""

import shutil
import sys
from dataclasses import replace

from confusables.experts.ensemble import Ensemble
from confusables.languages.bundled import checker_model_of
from igtree.languages.bundled import ENGLISH, word_model_place
from igtree.network import model as networks
from igtree.trie.modelfile import write_model


def main(checker: str, word_model: str | None = None) -> None:
    ensemble = Ensemble.load(checker)
    language = ensemble.language
    if ensemble.network is None:
        sys.exit(f"{checker}: has no network; train it with --network")
    if language == ENGLISH:
        ensemble.network.save(networks.ENGLISH)
    elif word_model is None or networks.Network.load(word_model).tokens != ensemble.network.tokens:
        sys.exit(f"name a word model that was trained with --network-from {checker}")
    if word_model:
        shutil.copyfile(word_model, word_model_place(language))
    write_model(checker_model_of(language), *replace(ensemble, network=None).contents())


if __name__ == "__main__":
    if sys.argv[1:2] == ["--network"]:
        networks.Network.load(sys.argv[2]).save(networks.ENGLISH)
    else:
        main(*sys.argv[1:])
