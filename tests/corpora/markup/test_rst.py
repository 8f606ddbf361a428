import pytest
from click.testing import CliRunner

from confusables.cli.main import main
from tests.corpora.markup.prose import prose


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("=====\nTitle\n=====\na *b*\nc ``d `e` f``\n\n- g\n  h\n- i", "Title | a b c X | g h | i"),
        (
            "a::\n\n  code\n\n  code\n\nb ::\n\n> code\n\n::\n\n\tcode\n\n>>> code\nout\n\nc",
            "a : | b : | : | c",
        ),
        ("- a::\n\n    code\n\n  b\n\n:param c: d\n   e::\n\n      code\n\n   f", "a : | b | d e : | f"),
        (".. note:: a\n   b\n   :class: c\n\n   d\n\n   .. code:: sh\n\n      code\n\n   e", "a b | d | e"),
        (".. versionadded:: 1.0 a\n.. py:function:: f(b,\n      c)\n\n   d", "a | d"),
        (".. figure:: a.png\n   :alt: b\n   :width: 5\n\n   c\n.. toctree::\n\n   d", "b | c"),
        (".. mine::\n\n   This is a sentence.\n\n.. mine::\n\n   run it now", "This is a sentence ."),
        (".. a\n   b\n.. _c: d\n.. |e| replace:: f\n.. [1] g\n\n..\n\n   h", "g | h"),
        (":func:`a` :ref:`b <c>` `d <e>`_ `f g`_ h_ |i| `j` k [1]_", "X b d X X X X k"),
        ("term\n   a\n\n-b, --c=d  e\n\n| f\n| g", "term | a | e | f | g"),
        (
            "+-----+--------+\n| a   | ``b    |\n|     | c`` d  |\n"
            "+-----+--------+\n| 😀 e | f |\n+-----+--------+",
            "a | X | d | 😀 e | f",
        ),
        ("=== =======\na   b::\n\n      code\nc   d\n=== =======\n\ne", "a | b : | c | d | e"),
    ],
)
def test_leaves_only_prose(text, expected):
    assert prose(text, "rst") == expected


def test_a_fix_never_moves_a_column(here):
    def table(word):
        rows = [f"| It took more {word} an hour.       |", "| The dog wagged it's tail a lot.  |"]
        return f"\n+{'-' * 34}+\n".join(["", *rows, ""])

    (here / "a.rst").write_text(table("then") + "\nThe dog wagged it's tail a lot.\n")
    assert CliRunner().invoke(main, "check --fix a.rst").exit_code == 1
    assert (here / "a.rst").read_text() == table("than") + "\nThe dog wagged its tail a lot.\n"
