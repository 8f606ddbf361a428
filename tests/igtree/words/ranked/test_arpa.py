import gzip
from itertools import product
from pathlib import Path

import pytest

from tests.support import FIXTURES, random_text


def test_kenlm_gives_our_scores(any_model, tmp_path):
    kenlm = pytest.importorskip("kenlm", reason="KenLM is not installed (pip install kenlm)")
    any_model.export_arpa(tmp_path / "model.arpa")
    theirs = kenlm.Model(str(tmp_path / "model.arpa"))
    lines = [*random_text(1, 600, words=3000).splitlines(), *random_text(5, 300).splitlines()]
    for line in [*lines, "", "la la la la la la", "the cat sat on the mat .", "a b"]:
        assert theirs.score(line) == pytest.approx(any_model.score(line), abs=2e-4)
        assert theirs.score(line, bos=False, eos=False) == pytest.approx(
            any_model.score(line, start=False, end=False), abs=2e-4
        )
        for bos, eos in product([True, False], repeat=2):
            expected = [
                (pytest.approx(score, abs=1e-5), *rest) for score, *rest in theirs.full_scores(line, bos, eos)
            ]
            assert any_model.full_scores(line, bos, eos) == expected


def test_each_way_of_asking_gives_the_same_text(igtree_command):
    Path("m").write_bytes((FIXTURES / "ranked-v1.model").read_bytes())
    printed = igtree_command("export", "-m", "m", "--arpa").stdout_bytes
    igtree_command("export", "m", "--arpa", "one")
    igtree_command("export", "--arpa", "m", "-o", "two.gz")
    assert printed.startswith(b"\\data\\\nngram 1=")
    assert printed == Path("one").read_bytes() == gzip.decompress(Path("two.gz").read_bytes())
    assert "is a model" in igtree_command("export", "--arpa", "m", status=2).stderr


def test_tokenize_prints_a_paragraph_a_line(igtree_command):
    assert igtree_command("tokenize", "-", "--lowercase", stdin="Hi, you.\n\nOK").stdout == "hi , you .\nok\n"
