import pytest

from tests.corpora.markup.prose import prose


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (
            "= Title\n:a: b \\\n  c\n\n.Caption\nNOTE: d *e*\nf\n\nNAME\n----\ng",
            "Title | Caption | d e f | NAME | g",
        ),
        ("a:\n----\ncode\n\n-----\ncode\n----\n....\ncode\n....\n++++\ncode\n++++\nb", "a : | b"),
        ("[source,sh]\n.Title\ncode\ncode\n\n[source]\n--\ncode\n\ncode\n--\n\n  code\n\na", "Title | a"),
        ("Text\n----\ncode\n----\na", "Text | a"),
        ("[NOTE]\n====\na\n\n```sh\ncode\n```\n====\n// b\n////\nc\n////", "a"),
        ("* a\n  b\n+\nc\n\nterm:: d\n\nterm::\n\n  e\n\n<1> f", "a b | c | term | d | term | e | f"),
        ("include::a.adoc[]\nifdef::b[]\nc\nendif::[]\n[[d]]\ne", "c | e"),
        ("`a b` ``c``d +e f+ pass:[g h] stem:[i] kbd:[j] {k} C++ or C++", "X X d X X X X X C + + or C + +"),
        ("link:a[b `c`] http://d[e^] <<f,g>> <<h i>> [.j]#k# l footnote:[m]", "b X e g X k l | m"),
        ('"`a b`" it`\'s', '" a b " it\'s'),
        ('[cols="1m,2"]\n|===\n|code |a\nb\n|code\na|\n----\ncode\n----\nd|c l|code\n|===\nd', "a b | c | d"),
    ],
)
def test_leaves_only_prose(text, expected):
    assert prose(text, "asciidoc") == expected
