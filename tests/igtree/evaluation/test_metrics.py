import csv
from pathlib import Path

import numpy as np
import pytest

import igtree
from igtree.evaluation.metrics import discrete_perplexity
from tests.support import random_text


def test_discrete_perplexity_by_hand():
    # a a b c has 1.5 bits. Predicting only a gives a a X X, with 1 bit.
    result = igtree.evaluate(igtree.train(texts="a a a"), texts="a a b c")
    assert (result.tokens, result.accuracy, result.nodes) == (4, 50, 1)
    assert result.discrete_perplexity == pytest.approx(2**0.5)


def test_discrete_perplexity_at_its_extremes():
    assert discrete_perplexity(np.arange(8), np.ones(8, bool)) == pytest.approx(1)
    assert discrete_perplexity(np.arange(8), np.zeros(8, bool)) == pytest.approx(8)


def test_curves_are_cut_backward_from_the_end(igtree_command):
    start, end, test = random_text(1, 900), random_text(2, 300, words=30), random_text(3, 200)
    Path("corpus").write_text(f"{start}\n{end}")
    Path("test").write_text(test)
    result = igtree_command(
        "curve",
        "corpus",
        "-t",
        "test",
        "--sizes",
        "300,1k",
        "--mute",
        "1,5,9999",
        "--csv",
        "c.csv",
        "--plot",
        "c.png",
    )
    rows = list(csv.DictReader(Path("c.csv").read_text().splitlines()))
    assert [(row["mute"], row["tokens"]) for row in rows] == [
        ("1", "300"),
        ("1", "1000"),
        ("5", "300"),
        ("5", "1000"),
    ]
    alone = igtree.evaluate(igtree.train(texts=end, mute=5), texts=test)
    assert (int(rows[2]["nodes"]), float(rows[2]["accuracy"])) == (alone.nodes, alone.accuracy)
    assert "leaves nothing" in result.stderr
    assert Path("c.png").read_bytes().startswith(b"\x89PNG")
