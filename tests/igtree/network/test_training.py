import re
import sys
from pathlib import Path

import numpy as np
import pytest

import igtree
from confusables import Checker
from igtree.network.model import Network
from igtree.network.reading import Text, read
from igtree.network.spelling import case_of, word_of
from igtree.network.training.lesson import Rivals
from tests.support import toy_language


@pytest.fixture
def corpus(here):
    pytest.importorskip("torch", reason="needs the `network` extra")
    Path("corpus").write_text(toy_language(1, 3000), encoding="utf-8")


def network_of(path):
    return Network.load(path)


def best_for_blank(network, tokens, blank, choices):
    text = Text(
        tokens, np.arange(len(tokens)), np.zeros(len(tokens), int), np.full(len(tokens), len(tokens) - 1)
    )
    places = read(network, text, np.array([blank]))
    return [choices[int((network.vectors(choices) @ each[0]).argmax())] for each in places]


def test_a_checker_learns_from_both_sides_and_resumes(corpus, confusables_command, monkeypatch):
    from igtree.network.training.learner import Learner

    learn, steps = Learner.learn, []

    def interrupted(self, batch, pace):
        steps.append(pace)
        if len(steps) == 100:
            raise KeyboardInterrupt
        learn(self, batch, pace)

    monkeypatch.setattr(Learner, "learn", interrupted)
    arguments = "train", "corpus", "-o", "m", "--network", "--threads", 1
    confusables_command(*arguments, status=130)
    assert not Path("m").exists()
    assert "the network goes on" in confusables_command(*arguments).stderr
    assert len(steps) < 450 and not Path("m.work").exists()  # A whole run has 400 steps.

    tokens = ["", "faafix", "su", "tal", "re", "geegix", ".", ""]
    assert best_for_blank(network_of("m"), tokens, 3, ["tal", "tál", "dub"]) == ["tál", "tál"]
    [finding] = Checker("m").check("faafix su tal re geegix .\n\nfaafix ko tal vi geegix .")
    assert (finding.start, finding.replacements[0]) == (10, "tál")


def test_a_ranked_model_carries_a_network_within_its_size(corpus, igtree_command, confusables_command):
    options = "--ranked", "--network", "--network-minutes", 0.002, "--max-size", "80k", "--weight", "corpus=2"
    igtree_command("train", "corpus", "-o", "r", *options, "--network-words", 12)
    assert len(network_of("r").spelling.words) == 12
    assert Path("r").stat().st_size <= 80_000
    assert igtree.load("r").predict("faafix ko", 1)[0].word == "tal"
    assert 0 < network_of("r").tokens < 400 * 8 * 48  # The time ran out before the steps did.
    confusables_command("train", "corpus", "-o", "m", "--network-from", "r")
    assert (network_of("m").vectors(["tal"]) == network_of("r").vectors(["tal"])).all()


def test_a_network_is_trained_further_on_other_text(corpus, igtree_command):
    igtree_command("train", "corpus", "-o", "first", "--ranked", "--network", "--threads", 1)
    swapped = {"su": "ko", "ko": "su", "re": "vi", "vi": "re"}
    text = re.sub(r"\b(su|ko|re|vi)\b", lambda match: swapped[match[0]], toy_language(2, 6000))
    Path("other").write_text(text, encoding="utf-8")
    further = "--ranked", "--threads", 1, "--network-from", "first", "--network-minutes"
    igtree_command("train", "other", "-o", "barely", *further, 1e-9)
    igtree_command("train", "other", "-o", "further", *further, 5)

    first, barely, further = map(network_of, ("first", "barely", "further"))
    assert further.spelling.words == first.spelling.words and further.tokens > first.tokens
    assert further.priors == pytest.approx(first.priors)
    assert barely.vectors(["tal"]) == pytest.approx(first.vectors(["tal"]), abs=0.05)
    tokens = ["", "faafix", "su", "tal", "re", "geegix", ".", ""]
    best = [best_for_blank(each, tokens, 3, ["tal", "tál"])[0] for each in (first, barely, further)]
    assert best == ["tál", "tál", "tal"]


def test_numpy_reads_as_pytorch_does():
    torch = pytest.importorskip("torch", reason="needs the `network` extra")
    from igtree.network.spelling import Spelling
    from igtree.network.training.losses import read_both_ways
    from igtree.network.weights import Quantised, Size

    rng, size, spelling = np.random.default_rng(0), Size(8, 6, 5), Spelling(["a", "b"], [])
    shapes = size.matrices() | {"table": (spelling.rows, size.embedding)}
    matrices = {name: Quantised.of(rng.normal(0, 0.4, shape)) for name, shape in shapes.items()}
    network, tokens = Network(size, spelling, matrices, np.zeros(2, np.float32), 0), ["", "A", "b", "cd", "a"]
    ours = read(network, Text(tokens, np.arange(5), np.zeros(5, int), np.full(5, 4)), np.arange(5))
    theirs = read_both_ways(
        {name: torch.tensor(each.rows()) for name, each in matrices.items()},
        torch.tensor(network.vectors([word_of(token) for token in tokens]))[:, None],
        torch.tensor([[int(case_of(token))] for token in tokens]),
    )
    for one, other in zip(ours, theirs, strict=True):
        assert one == pytest.approx(other[:, 0].detach().numpy(), abs=1e-4)


def test_rivals_are_drawn_as_their_correction_assumes():
    rivals = Rivals.of({(0, 1): 1.0, (0, 2): 3.0}, np.array([0.5, 0.3, 0.1, 0.1]))
    drawn = rivals.draw(np.zeros(20_000, int), np.random.default_rng(0))
    for place in np.unique(drawn):  # Word 0 is the only rival of both of its own.
        assert np.mean(drawn == place) == pytest.approx(np.exp(-rivals.correction[place]), abs=0.01)
    assert rivals.rival[rivals.draw(np.array([3]), np.random.default_rng(0))] == [3]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (("--network",), "add --ranked"),
        (("--ranked", "--network-minutes", 3), "add --network"),
        (("--ranked", "--network", "--network-minutes", "nan"), "positive number"),
        (("--ranked", "--network", "--network-words", 0), "the network's words"),
        (("--ranked", "--network-from", "plain", "--network-words", 9), "leave out --network-words"),
        (("--ranked", "--network"), 'pip install ".[network]"'),
        (("--ranked", "--network-from", "plain"), "plain: has no network"),
    ],
)
def test_refuses_bad_options(igtree_command, monkeypatch, options, cause):
    monkeypatch.setitem(sys.modules, "torch", None)
    Path("corpus").write_text(toy_language(1, 50), encoding="utf-8")
    igtree.train("corpus", ranked=True, output="plain")
    assert cause in igtree_command("train", "corpus", "-o", "m", *options, status=2).stderr
