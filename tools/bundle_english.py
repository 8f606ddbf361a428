"""Make a trained checker the bundled English one: python -m tools.bundle_english MODEL

Its network goes into a file of its own, because the predictor uses it too.
"""

import sys
from dataclasses import replace

from confusables.experts.ensemble import Ensemble
from confusables.languages.bundled import checker_model_of
from igtree.network import model as networks
from igtree.trie.modelfile import write_model


def main(model: str) -> None:
    ensemble = Ensemble.load(model)
    if ensemble.network is None:
        sys.exit(f"{model}: has no network; train it with --network")
    ensemble.network.save(networks.ENGLISH)
    write_model(checker_model_of("en"), *replace(ensemble, network=None).contents())


if __name__ == "__main__":
    main(*sys.argv[1:])
