"""Mutated input must be used or refused with a clear error. IGTREE_FUZZ_ROUNDS sets how much is tried."""

import copy
import os
import random
import re
from pathlib import Path

import numpy as np
import pytest
from click.testing import CliRunner

import igtree
from confusables import Checker
from corpora.markup.formats import MARKUPS, mask
from corpora.tokens.conllu import read_treebank
from igtree.cli.main import main
from igtree.syntax.dependencies.training import train_parser
from igtree.syntax.tags import Tags
from igtree.trie.modelfile import KINDS, open_model, write_model
from tests.support import FIXTURES, SPANISH, STORY, conllu, random_table, toy_language

ROUNDS = int(os.environ.get("IGTREE_FUZZ_ROUNDS", "120"))
WIDE = "i8" if ROUNDS > 1000 else "f8"  # Each array that gets wider integers compiles the kernels again.
ODD_TEXT = [
    "",
    "\n",
    "\n\n",
    "\t",
    " ",
    "\r",
    "\0",
    "\ufeff",
    "_",
    "0",
    "-1",
    "1000",
    "9" * 30,
    "²",
    "İ",
    "😀",
]
ODD_VALUES = [None, -1, 0, 1, 3, 10**9, 2**63, 0.5, float("nan"), "", "x", b"x", [], [[]], {}, True]


def mutated(rng, text):
    pieces = re.findall(r"\w+|\W", text)
    for _ in range(rng.choice([1, 1, 2, 3, 10])):
        at, other = rng.randrange(len(pieces)), rng.randrange(len(pieces))
        stretch = pieces[other : other + rng.randint(1, 9)]
        pieces[at : at + rng.randrange(2)] = rng.choice(
            [[rng.choice(ODD_TEXT)], [pieces[other]], stretch, stretch * 9]
        )
    return "".join(pieces[: None if rng.random() < 0.9 else rng.randrange(len(pieces))])


def fuzz(make, use, name="input"):
    """Checks that some inputs are refused by name, and that some are not."""
    refused = 0
    for seed in range(ROUNDS):
        make(random.Random(seed))
        try:
            use()
        except igtree.InputError as error:
            assert name in str(error), seed
            refused += 1
        except Exception as error:
            error.add_note(f"seed {seed}")
            raise
    assert 0 < refused < ROUNDS


def spoil_setting(rng, holder):
    key = rng.choice(list(holder) if isinstance(holder, dict) else range(len(holder)))
    if holder[key] and isinstance(holder[key], dict | list) and rng.random() < 0.8:
        spoil_setting(rng, holder[key])
    elif rng.random() < 0.15:
        del holder[key]
    else:
        holder[key] = rng.choice(ODD_VALUES)


def spoiled_array(rng, array):
    if not len(array) or rng.random() < 0.3:
        return rng.choice(
            [
                array[:-1],
                array[:0],
                np.append(array, array.dtype.type(1)),
                array.astype(WIDE),
                array.astype("f4"),
            ]
        )
    array, at = array.copy(), rng.randrange(len(array))
    odd = (
        [np.nan, np.inf, -1, 0]
        if array.dtype.kind == "f"
        else [-1, 0, 1, 2**30, int(array[at]) + 1, int(array[at]) - 1]
    )
    array[at] = np.array(rng.choice(odd)).astype(array.dtype)
    return array


def use_word_model():
    model = igtree.load("input")
    model.info(), model.explain("The cat sat"), model.predict("The cat ___ on the mat")
    igtree.evaluate(model, texts=STORY + SPANISH[:60], threads=1)
    if isinstance(model, igtree.RankedModel):
        model.score("The cat sat."), model.export_arpa("arpa")
        predictor = igtree.Predictor(model, weights={"tags": 0.1 * model.info()["tags"]})
        predictor.suggest("La casa m"), predictor.complete("The cat"), predictor.keypad("The", "228")


def use_table():
    table = igtree.IGTreeClassifier.load("input")
    table.predict([["he", "so", "x"][: table.n_features_in_]])


USES = {
    "plain": use_word_model,
    "ranked": use_word_model,
    "table": use_table,
    "confusables": lambda: Checker("input", sensitivity="high", spelling=True).check(
        toy_language(1, 9) + "ko tál vi tol"
    ),
    "scorers": lambda: igtree.Predictor(FIXTURES / "tagged-v1.model", ranker="input").keypad(
        "el perro mira la", "4282", partial=True
    ),
}


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
@pytest.mark.parametrize("path", sorted(FIXTURES.glob("*.model")), ids=lambda path: path.stem)
def test_model_files_with_a_right_checksum(here, monkeypatch, path):
    monkeypatch.setattr("os.fsync", lambda descriptor: None)
    with open_model(path, *KINDS) as file:
        original = file

    def make(rng):
        settings, arrays = copy.deepcopy(original.settings), dict(original.arrays)
        key = rng.choice(list(arrays))
        if rng.random() < 0.3:
            spoil_setting(rng, settings)
        elif rng.random() < 0.05:
            del arrays[key]
        else:
            arrays[key] = spoiled_array(rng, arrays[key])
        write_model("input", original.kind, settings, arrays)

    fuzz(make, USES[original.kind])


MARKED_UP = r"""---
a: b
---
# More *then* `one` [link](http://a.b/c "t") ![i][j]

> - x $y$ $$z$$

```py
code
```
| a | b |
|--|--|
{{ tag }} {% t %} <p class="x">It's &amp; &#233; <b>their</b><!-- c --><script>s</script></p>
\section{Less then} \begin{equation}x\end{equation} \verb|v| \emph{to} \cite[p]{k} % note
\[ m \] \\ ~
"""


@pytest.mark.parametrize("markup", [each for each in MARKUPS if each != "notebook"])
def test_markup(markup):
    checker = Checker()
    for seed in range(ROUNDS):
        text = mutated(random.Random(seed), MARKED_UP)
        assert len(mask(text, markup)) == len(text)
        assert all(0 <= each.start < each.end <= len(text) for each in checker.check(text, markup))


@pytest.mark.parametrize(
    ("layout", "separator"), [("Columns", " "), ("Tabbed", "\t"), ("C4.5", ","), ("ARFF", ",")]
)
def test_instance_files(here, layout, separator):
    for seed in range(ROUNDS // 4):
        rng = random.Random(seed)
        for name, rows in zip(("input", "input-test"), random_table(seed), strict=True):
            Path(name).write_text(mutated(rng, "".join(separator.join(row) + "\n" for row in rows[:6])))
        command = "timbl -a1 +D +vdb+di -f input -t input-test -o out" + f" -F {layout}" * (seed % 2)
        result = CliRunner().invoke(main, command, catch_exceptions=False)
        assert result.exit_code == 0 or "error: input" in result.stderr, seed


GRAMMAR = """# A comment
S: NP [num{N}] verb [num{N} verbform{fin}] NP ? 600 punct [sgte{. !}] & 900 | S cconj S & 100 ; /* too */
NP [gen{G} num{N}]: det [gen{G} num{N}] ? 900 noun [gen{G} num{N} lemma{~gato}] & 800
  | NP NP [num{sing plur}] ;
"""


def test_grammars(here, spanish):
    model = igtree.load(spanish / "model")

    def use():
        predictor = igtree.Predictor(model, grammar="input")
        assert all(0 <= each.probability <= 1 for each in predictor.suggest("La casa mira el "))

    fuzz(lambda rng: Path("input").write_text(mutated(rng, GRAMMAR)), use)


def test_treebanks(here):
    text = conllu("".join(SPANISH.splitlines(keepends=True)[:2]))
    text = text.replace("4\tel", "4-5\tdel" + "\t_" * 8 + "\n4\tel", 1)

    def use():
        treebank = read_treebank("input")
        assert Tags.unpack(Tags.train(treebank).pack(), "tags").best_tags(["el", "gato"])
        if any(all(word.head is not None for word in words) for words, _ in treebank):
            assert np.isfinite(train_parser(treebank)).all()

    fuzz(lambda rng: Path("input").write_text(mutated(rng, text)), use)
