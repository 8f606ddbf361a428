"""The architecture page's worked example and its table of folders are true of the code.

`test_docs.py` checks the example's windows, as it does the output of every command in the manual.
"""

import re
from pathlib import Path

import pytest

import igtree
from igtree.trie.layout import ROOT, Trie
from igtree.trie.modelfile import open_model

REPOSITORY = Path(__file__).parents[1]
PAGE = (REPOSITORY / "docs/architecture.md").read_text("utf-8")
PROSE = " ".join(PAGE.split())


@pytest.fixture
def model(here):
    sentence = re.search(r'echo "(.*)" \| igtree window - --left 1 --right 1', PAGE)[1]
    return igtree.train(texts=[sentence], left=1, right=1, output="model")


@pytest.fixture
def stored(model):
    with open_model("model", "plain") as file:
        return Trie(**file.group("trie")), file.vocabulary("vocabulary").words()


def drawn(trie, words, node, depth):
    for child in trie.children(node):
        test = f"{trie.offsets[depth]:+} is {words[trie.value[child]]}"
        yield f"{'  ' * (depth + 1)}{test:14}node {child}: {words[trie.best[child]]}"
        yield from drawn(trie, words, child, depth + 1)


def test_the_features_have_the_weights_that_are_given(model):
    right, left = (feature["information_gain"] for feature in model.info()["features"])
    assert (
        f"on the right tells {right:.2f} bits about the class, and the word on the left {left:.2f}." in PROSE
    )


def test_the_trie_is_the_one_that_is_drawn(stored):
    trie, words = stored
    lines = [f"node 0: {words[trie.best[ROOT]]}", *drawn(trie, words, ROOT, 0)]
    assert "\n".join(["```text", *lines, "```"]) in PAGE


def test_the_questions_get_the_answers_that_are_given(model):
    questions = re.findall(r"`(\w+ ___ \w+)` \w+ (?:at )?node \d and gets \*(\w+)\*", PROSE)
    assert len(questions) == 2
    assert [(question, model.predict(question)[0].word) for question, _ in questions] == questions


def test_the_arrays_are_those_in_the_table(stored):
    trie, words = stored
    assert ", ".join(f"`{word}` {number}" for number, word in enumerate(words)) in PROSE
    for name, array in trie.arrays().items():
        if len(array):
            assert f"| `{name}` | {', '.join(map(str, array.tolist()))} |" in PAGE


@pytest.mark.parametrize("package", ["corpora", "igtree", "confusables"])
def test_every_folder_of_code_is_in_the_table(package):
    folders = [f"`{package}/{path.parent.name}/`" for path in (REPOSITORY / package).glob("*/__init__.py")]
    assert folders
    assert [folder for folder in folders if folder not in PAGE] == []
