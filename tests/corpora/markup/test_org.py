import pytest

from tests.corpora.markup.prose import prose


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("#+TITLE: a\n#+options: b\n* TODO [#A] c :d:e:\nSCHEDULED: <2020-01-01>\nf", "a | c | f"),
        (":PROPERTIES:\n:A: b\n:END:\n# c\n: d\ne /f/\n*g*", "e f g"),
        ("- [ ] a\n  b\n  #+BEGIN_SRC sh\n  code\n\n  code\n  #+END_SRC\n- c :: d", "a b | c | d"),
        ("#+RESULTS:\n| output |\n\na", "a"),
        ("#+begin_quote\na\n#+end_quote\n#+begin_export html\nThis is not prose.\n#+end_export", "a"),
        (
            "=a b= ~c d~ src_sh[:e f]{g {h} i} [[j k]] [[l][m]] {{{n(o)}}} $p$ q[fn:1] https://r/s_/",
            "X X X X m X X q X",
        ),
        (
            "| a | =b= |\n|---+---|\n\\begin{align}\nc\n\\end{align}\nx = y and z = w",
            "a | X | x = y and z = w",
        ),
    ],
)
def test_leaves_only_prose(text, expected):
    assert prose(text, "org") == expected
