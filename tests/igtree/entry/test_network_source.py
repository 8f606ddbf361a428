import numpy as np
import pytest

import igtree
from igtree import InputError, Predictor
from igtree.network.model import Network
from igtree.network.reading import Text, read
from igtree.network.spelling import Spelling
from igtree.network.weights import Quantised, Size
from igtree.words.ranked.model import RankedModel
from tests.support import STORY

WORDS = ["the", "cat", "dog", "sat"]
ALONE = {"trie": 0, "recent": 0, "recent-bigrams": 0, "network": 1}


@pytest.fixture(scope="module")
def network():
    rng, size, spelling = np.random.default_rng(0), Size(8, 6, 5), Spelling(WORDS, [])
    shapes = size.matrices() | {"table": (spelling.rows, size.embedding)}
    matrices = {name: Quantised.of(rng.normal(0, 0.3, shape)) for name, shape in shapes.items()}
    return Network(size, spelling, matrices, np.full(len(WORDS), -4, np.float32), 0)


def saved_with(arrays, path):
    stored = igtree.train(texts=STORY, ranked=True).engine.stored
    RankedModel(stored._replace(attached=arrays)).save(path)
    return path


@pytest.mark.parametrize("common_words", [2, 1000])
def test_a_models_own_network_gives_prior_times_lift(network, tmp_path, monkeypatch, common_words):
    monkeypatch.setattr("igtree.entry.sources.network._COMMON_WORDS", common_words)
    weights = ALONE | {"trie": 1e-12}  # It proposes the words that are not common.
    predictor = Predictor(saved_with(network.arrays(), tmp_path / "m"), weights=weights)
    text = Text(["", "The"], np.array([0, 1, 0]), np.zeros(3, int), np.full(3, 2))
    expected = np.exp(network.vectors(["dog"]) @ read(network, text, np.array([2])).by_left[0] - 4)[0]
    assert ("dog", pytest.approx(expected, rel=0.02), "network") in predictor.suggest("The d")


def test_switched_off_it_changes_nothing(network, tmp_path):
    with_one, without = saved_with(network.arrays(), tmp_path / "m"), saved_with({}, tmp_path / "n")
    menus = [
        Predictor(model, weights=weights).suggest("The dog saw the ", after=" on")
        for model, weights in [(with_one, {"network": 0}), (without, {}), (with_one, {})]
    ]
    assert menus[0] == menus[1] != menus[2]
    with pytest.raises(InputError, match="train it with --network"):
        Predictor(without, weights={"network": 1})


def test_a_damaged_network_is_refused(network, tmp_path):
    arrays = network.arrays()
    del arrays["network.priors"]
    with pytest.raises(InputError, match="damaged"):
        Predictor(saved_with(arrays, tmp_path / "m"))


def test_it_reads_on_from_what_was_last_learned_also_after_a_restart(network, tmp_path):
    model, weights = (
        saved_with(network.arrays(), tmp_path / "m"),
        ALONE | {"personal": 0, "personal-bigrams": 0},
    )
    with Predictor(model, tmp_path / "profile", weights=weights) as predictor:
        alone, in_one_text = predictor.suggest("The d"), predictor.suggest("The cat sat.\nThe d")
        predictor.learn("The cat sat.")
        assert predictor.suggest("The d") == in_one_text != alone
    with Predictor(model, tmp_path / "profile", weights=weights) as predictor:
        assert predictor.suggest("The d") == in_one_text
        predictor.forget("The cat sat.")
        assert predictor.suggest("The d") == alone
