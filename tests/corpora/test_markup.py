import io
import zipfile

import pytest
from hypothesis import given
from hypothesis import strategies as st

import igtree
from corpora.errors import InputError
from corpora.markup.docx import docx_text
from corpora.markup.formats import MARKUPS, mask
from corpora.markup.masks import BREAK, PLACEHOLDER
from corpora.tokenizer import Tokenizer
from tests.support import docx_of


def prose(text, markup):
    paragraphs = (" ".join(Tokenizer().split(paragraph)) for paragraph in mask(text, markup).split(BREAK))
    return " | ".join(filter(None, paragraphs)).replace(PLACEHOLDER, "X")


@pytest.mark.parametrize(
    ("markup", "text", "expected"),
    [
        (
            "plain",
            "Title\nThe line\r\ngoes on\n\nnew see http://a.b/c-d, ok",
            "Title | The line goes on | new see X , ok",
        ),
        (
            "markdown",
            "---\na: b\n---\n# Head\ntext **bo**ld _it_ snake_case",
            "Head | text bold it snake_case",
        ),
        ("markdown", "> one\n> two\n>\n> ```\n> code\n> ```\nthree", "one two | three"),
        ("markdown", "- a\n\n    b\n\n        code\n- c\n  ~~~\n  code\n  ~~~\n", "a | b | c"),
        ("markdown", "a ``b ` c`` [d](e_(f).md) ![g](h) [i][j] <k@l.m> ` n", "a X d g i X n"),
        ("markdown", "[j]: http://x\n\n| a | b |\n|--|--|\n| $x$ | $5 or $6 |", "a | b | X | $ 5 or $ 6"),
        ("markdown", "a <!-- b\n\nc --> d <b>e</b> \\*", "a d e *"),
        (
            "html",
            "<style>p{}</style><p title='a > b'>it&rsquo;s <em>o</em>k<p>a < b <code>c</code>",
            "it's ok | a < b X",
        ),
        (
            "latex",
            "\\usepackage[a]{b}\n\n\\section{One} caf\\'e \\emph{two} % no\n50\\%",
            "X | One | café two 50 %",
        ),
        ("latex", "a $b \\$ c$ \\begin{equation*}d\\end{equation*} e~\\ref{f} \\verb|g h|", "a X X e X X"),
        ("latex", "\\begin{verbatim}a\\end{verbatim} \\href{b}{c} $ d\n\ne", "c X d | e"),
    ],
)
def test_leaves_only_prose(markup, text, expected):
    assert prose(text, markup) == expected


PIECES = [
    *"ab \n\r\t`*_[](){}<>&;$\\%#|!-\"'~😀",
    "```",
    "<!--",
    "-->",
    "<pre>",
    "&amp;",
    "\\begin{a}",
    "\\href",
    "1. ",
]


@given(st.lists(st.sampled_from(PIECES), max_size=40).map("".join), st.sampled_from(MARKUPS))
def test_masks_never_move_an_offset(text, markup):
    masked = mask(text, markup)
    assert len(masked) == len(text)
    assert all(new == old for old, new in zip(text, masked, strict=True) if new in "b😀")


@given(
    st.lists(
        st.sampled_from(["w", "", "", "    w", "```", "~~~~", "- w", "1. w", "  w", "      w", "# w", "> w"]),
        max_size=8,
    )
)
def test_code_blocks_are_those_of_commonmark(lines):
    parser = pytest.importorskip("markdown_it").MarkdownIt()
    text = "".join(line + "\n" for line in lines)
    code = {
        line
        for token in parser.parse(text)
        if token.type in ("fence", "code_block")
        for line in range(*token.map)
    }
    assert mask(text, "markdown").count("w") == sum(
        "w" in line for at, line in enumerate(lines) if at not in code
    )


def test_reads_word_documents():
    assert docx_text("a.docx", docx_of(["more th", "en"], ["two"])) == "more then\n\ntwo\n\n"
    with zipfile.ZipFile(empty := io.BytesIO(), "w"):
        pass
    for data in (b"text", empty.getvalue(), docx_of(["<"])):
        with pytest.raises(InputError, match=r"a\.docx: is not a readable Word document"):
            docx_text("a.docx", data)


def test_training_reads_the_same_formats(here):
    (here / "a.md").write_text("# One\n\n```\ncode\n```\n**two**")
    (here / "b.docx").write_bytes(docx_of(["three"]))
    assert {guess.word.lower() for guess in igtree.train(".", ranked=True).predict("", 9)} == {
        "one",
        "two",
        "three",
    }
