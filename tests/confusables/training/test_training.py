import json
from collections import Counter
from pathlib import Path

import numpy as np
import pytest

from confusables import Checker
from confusables.experts.contexts import ORDERS, REACH, TESTS, context_values
from confusables.experts.edits import slip_between
from confusables.experts.ensemble import Ensemble
from confusables.experts.lexicon import COUNTS
from confusables.training.sets.counting import count_contexts
from confusables.training.sets.examples import Sample
from igtree.trie.batch import find_children
from tests.support import FIXTURES, toy_language


@pytest.fixture
def train(confusables_command):
    Path("corpus").write_text(toy_language(1, 4000), encoding="utf-8")

    def run(*options, sets=None, status=0):
        if sets is not None:
            Path("sets").write_text(sets, encoding="utf-8")
            options += ("--sets", "sets")
        return confusables_command("train", "corpus", "-o", "m", *options, status=status)

    return run


def test_discovers_only_what_context_tells_apart(train, confusables_command):
    train()
    sets = {
        frozenset(each["words"]): each
        for each in json.loads(confusables_command("sets", "m", "--json").stdout)
    }
    assert {sets[frozenset(pair)]["kind"] for pair in (("tal", "tál"), ("nemo", "memo"))} == {
        "accent",
        "sound",
    }
    assert frozenset(("dub", "dup")) not in sets
    assert sets[frozenset(("tal", "tál"))]["recall"] > 0.9


def test_a_pronouncing_dictionary_adds_homophones(train, confusables_command):
    Path("sounds").write_text(";;; a comment\nTAL  T A1 L\nMEMO(2)  T A0 L\n")
    train("--pronunciations", "sounds")
    assert "homophone" in confusables_command("sets", "m").stdout


@pytest.mark.parametrize("expert", ["stacked", "igtree"])
def test_both_experts_check_and_are_measured(train, confusables_command, expert):
    warnings = train("--expert", expert, sets="tal/tál/nemo\n# a comment\ndub/dup\nko/absent\n").stderr
    assert "skipped the set ko/absent: the corpus lacks 'absent'" in warnings
    [finding] = Checker("m").check(
        "faafix su tal re geegix .\n\nfaafix ko tal vi geegix .\n\nfaafix dub geegix ."
    )
    assert (finding.start, finding.replacements[0], finding.rule) == (10, "tál", "tal/tál/nemo")
    assert '"tál" about' in finding.evidence and '"tal" never' in finding.evidence.replace(
        "hardly ever", "never"
    )
    Path("test").write_text(toy_language(2, 600), encoding="utf-8")
    scores = json.loads(confusables_command("evaluate", "test", "-m", "m", "--json").stdout)
    assert [score["accuracy"] for score in scores] == [100, pytest.approx(50, abs=12)]


def test_threads_do_not_change_the_model_and_the_budget_holds(train):
    train("--threads", 1, "--budget", "30k")
    first = Path("m").read_bytes()
    train("--threads", 3, "--budget", "30k")
    assert Path("m").read_bytes() == first
    assert len(first) <= 30_000


@pytest.mark.parametrize(
    ("options", "sets", "cause"),
    [
        ((), "tal/tál\nlonely\n", "sets: line 2"),
        ((), "", "lists no sets"),
        ((), "no/such", "no set can be trained"),
        (("--budget", 900), "tal/tál", "does not fit"),
    ],
)
def test_refuses_bad_input(train, options, sets, cause):
    assert cause in train(*options, sets=sets, status=2).stderr
    assert not Path("m").exists()


def test_held_out_counts_equal_counting_the_other_passages():
    rng, lexicon = np.random.default_rng(0), Ensemble.load(FIXTURES / "confusables-v1.model").lexicon
    sample = Sample(
        rng.integers(3, 7, (2 * REACH + 1, 200)).astype(np.uint16),
        np.sort(rng.integers(0, 9, 200)).astype(np.int32),
        rng.integers(0, 2, 200).astype(np.uint8),
    )
    values = context_values(sample.windows, lexicon)
    held_out = count_contexts(sample, values, np.ones(200, bool), 1).held_out
    for order in (0, 3, len(ORDERS) - 1):
        tests = [order, order + len(ORDERS)]
        assert [TESTS[test] for test in tests] == list(ORDERS[order][:2])
        for at in range(200):
            same = (values[tests] == values[tests, at : at + 1]).all(axis=0) & (
                sample.passages != sample.passages[at]
            )
            counts = Counter(sample.labels[same].tolist())
            assert held_out[:, tests[1], at].tolist() == [counts[0], counts[1]]


def test_the_numpy_walk_equals_a_dictionary():
    rng = np.random.default_rng(1)
    children = [np.unique(rng.integers(0, 300, size)) for size in (0, 1, 2, 3, 64, 0, 257, 900)]
    value, first = np.concatenate(children), np.cumsum([0, *map(len, children)])
    table = {
        (node, value[at]): at for node in range(len(children)) for at in range(first[node], first[node + 1])
    }
    nodes, wanted = rng.integers(-1, 10, 5000), rng.integers(0, 300, 5000)
    assert find_children(value, first, nodes, wanted).tolist() == [
        table.get(key, -1) for key in zip(nodes, wanted, strict=True)
    ]


@pytest.mark.parametrize(
    ("pair", "slip"),
    [
        ("its it's", "apostrophe"),
        ("si sí", "accent"),
        ("seit seid", "sound"),
        ("of off", "doubling"),
        ("form from", "swap"),
        ("out our", "key"),
        ("you your", "letter"),
        ("cat cut", "edit"),
        ("cat dog", None),
    ],
)
def test_kinds_of_slip(pair, slip):
    assert slip_between(*pair.split()) == slip_between(*pair.split()[::-1]) == slip


@pytest.mark.parametrize("name", ["confusables-v1.model", "confusables-igtree-v1.model"])
def test_version_1_files_open(name):
    assert Checker(FIXTURES / name).check("faafix su tal re geegix .")[0].replacements == ("tál",)


def test_the_bundled_model_is_large_enough_and_holds_no_rare_context():
    from confusables.languages.bundled import checker_model_of
    from igtree.network import model as networks
    from igtree.words import models

    ensemble = Ensemble.load(None)
    useful = np.isfinite(ensemble.thresholds.reshape(-1, 2, 3)[:, :, 1]).any(axis=1)
    seen = COUNTS[ensemble.experts.tally].reshape(-1, 2).sum(axis=1)[ensemble.experts.first_child[1] :]
    assert (
        sum(
            path.stat().st_size
            for path in (checker_model_of("en"), networks.ENGLISH, models.chosen_file(None))
        )
        < 55_000_000
    )
    assert useful.sum() >= 250
    assert (
        min(seen.min(), ensemble.lexicon.follower_count.min(), ensemble.all_words.trigrams.tally.min()) >= 3
    )
