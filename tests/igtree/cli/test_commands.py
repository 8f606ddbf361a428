import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

from tests.support import STORY, random_text


@pytest.fixture
def trained(igtree_command):
    Path("story.txt").write_text(STORY, encoding="utf-8")
    assert igtree_command("train", "story.txt", "-o", "m").stdout == ""
    return igtree_command


def python(*arguments, **environment):
    command = [sys.executable, *arguments]
    return subprocess.run(command, capture_output=True, text=True, env=os.environ | environment)


def test_train_predict_evaluate_info_explain(trained):
    [prediction] = json.loads(trained("predict", "The dog ___ under the table", "-m", "m", "--json").stdout)
    assert prediction["word"] == "slept"
    assert 0 < prediction["probability"] <= 1
    measures = json.loads(trained("evaluate", "story.txt", "-m", "m", "--json").stdout)
    assert list(measures) == ["tokens", "accuracy", "tokens_per_second", "nodes", "discrete_perplexity"]
    assert measures["accuracy"] == 100
    assert (
        json.loads(trained("evaluate", "story.txt", "-m", "m", "--json", "--left-only").stdout)["accuracy"]
        < 100
    )
    facts = json.loads(trained("info", "m", "--json").stdout)
    assert (facts["nodes"], len(facts["features"])) == (measures["nodes"], 14)
    assert "information gain" in trained("info", "-m", "m").stdout
    assert "The answer is slept" in trained("explain", "The dog ___ under the table", "-m", "m").stdout


def test_standard_input_trains_the_same_model(trained):
    trained("train", "-", "-o", "piped", stdin=STORY.encode())
    assert Path("piped").read_bytes() == Path("m").read_bytes()


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("train missing.txt -o m", "missing.txt: cannot read: no such file"),
        ("train m -o n", "m: is an igtree model"),
        ("train story.txt -o story.txt", "would be overwritten"),
        ("train story.txt -o nowhere/m", "does not exist"),
        ("train story.txt -o m --mute 50", "leaves nothing"),
        ("train story.txt -o m --tokens lots", "not a positive number"),
        ("predict a -m story.txt", "story.txt: is not an igtree model"),
        ("predict ___,___ -m m", "2 blanks"),
        ("curve story.txt -t story.txt --plot c.doc", "must end in"),
    ],
)
def test_bad_input_is_named_and_nothing_is_lost(trained, arguments, cause):
    before = {path: path.read_bytes() for path in Path().iterdir()}
    assert cause in trained(*arguments.split(), status=2).stderr
    assert {path: path.read_bytes() for path in Path().iterdir()} == before


@pytest.mark.parametrize("arguments", [["--help"], ["train", "--help"], ["timbl", "--help"]])
def test_help_imports_neither_numba_nor_numpy(arguments):
    result = python("-X", "importtime", "-m", "igtree", *arguments)
    assert "Usage:" in result.stdout
    assert "numba" not in result.stderr and "numpy" not in result.stderr


def test_runs_without_a_writable_cache(trained):
    # No cache locator applies, as in a read-only installation with a read-only home.
    script = """import igtree, numba.core.caching
numba.core.caching.CacheImpl._locator_classes = []
print(igtree.load('m').predict('a café'))"""
    assert "crème" in python("-c", script).stdout


def test_kernels_stay_in_bounds_with_the_compiler_off(igtree_command):
    Path("text").write_text(random_text(1, 4000, words=300))
    igtree_command("train", "text", "-o", "compiled")
    assert python("-m", "igtree", "train", "text", "-o", "interpreted", NUMBA_DISABLE_JIT="1").returncode == 0
    assert Path("compiled").read_bytes() == Path("interpreted").read_bytes()


def test_a_closed_pipe_is_no_error(here):
    Path("text").write_text(random_text(1, 50_000))
    command = [sys.executable, "-m", "igtree", "window", "text"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stdout.readline()
        process.stdout.close()
        assert process.stderr.read() == b""


def test_an_interrupt_inside_a_kernel_is_an_interrupt(igtree_command, monkeypatch):
    def load(path):
        raise SystemError("returned a result with an exception set") from KeyboardInterrupt()

    monkeypatch.setattr("igtree.words.models.load", load)
    assert igtree_command("predict", "a", status=130).stderr == "interrupted\n"
