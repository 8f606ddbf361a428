import json
import random

import pytest

import igtree
from confusables import Checker
from corpora.markup.formats import (
    MARKUPS,
    format_of,
    is_document,
    is_source_code,
    markup_of_language_id,
    mask,
)
from corpora.markup.masks import placeholder
from corpora.reading.documents import read_document
from corpora.reading.sources import Source
from tests.corpora.markup.prose import prose
from tests.support import docx_of

WRONG = "It took more then an hour."
PIECES = [
    *"ab \n\n\r\t`*_[](){}<>&;$\\%#|!-\"'~:=+./@😀",
    *("\n\n", "    ", "```", "```{note}", "<!--", "-->", "<pre>", "&amp;", "\\begin{a}", "\\href", "1. "),
    *("!!! a", ":::", "{{", "}}", ".. ", "::", "+--+\n", "== ==\n", "----\n", "|===\n", "/*", "*/", '"""'),
]


def test_tells_files_by_name():
    names = ["a.MD", "b.rst.gz", "README", "x/COMMIT_EDITMSG", "c.h", "d.docx", "~$d.docx", "Makefile"]
    assert [format_of(name) for name in names[:6]] == ["markdown", "rst", "plain", "commit", "cpp", "docx"]
    assert list(filter(is_document, names)) == ["a.MD", "README", "d.docx"]
    assert list(filter(is_source_code, names)) == ["c.h"]
    assert list(map(markup_of_language_id, ["shellscript", "mdx", "plaintext"])) == ["shell", "mdx", None]


@pytest.mark.parametrize(
    ("line", "markup"),
    [("#!/bin/sh -e", "shell"), ("#!/usr/bin/env -S python3.11 -u", "python"), ("#!/bin/other", "plain")],
)
def test_tells_a_script_by_its_first_line(here, line, markup):
    (here / "run").write_text(line + "\n")
    assert read_document(Source("run", here / "run")).markup == markup


def test_plain_text_is_unwrapped():
    text = "Title\nThe line\ngoes on\n\nnew see http://a.b/c-d, ok"
    assert prose(text, "plain") == "Title | The line goes on | new see X , ok"


@pytest.mark.parametrize("markup", MARKUPS)
def test_masks_never_move_an_offset(markup):
    rng = random.Random(0)
    for _ in range(200):
        text = "".join(rng.choices(rng.sample(PIECES, 12), k=rng.randrange(30)))
        if markup == "notebook":
            text = json.dumps({"cells": [{"cell_type": "markdown", "source": text.splitlines(True)}]})
        masked = mask(text, markup)
        assert len(masked) == len(text), text
        assert all(new == old for old, new in zip(text, masked, strict=True) if new == "b"), text


@pytest.mark.parametrize(
    ("markup", "code"),
    [
        ("markdown", "`HTML x`"),
        ("markdown", "$n + 1$"),
        ("markdown", "{class}`Item`"),
        ("html", "<code>HTML x</code>"),
        ("latex", "\\texttt{HTML x}"),
        ("rst", "``HTML x``"),
        ("rst", ":class:`Item`"),
        ("asciidoc", "`HTML x`"),
        ("org", "~HTML x~"),
        ("commit", "`HTML x`"),
    ],
)
def test_inline_code_is_one_placeholder(markup, code):
    assert mask(f"See an {code} here", markup) == f"See an {placeholder(len(code))} here"


@pytest.mark.parametrize(
    ("markup", "openings"),
    [
        (
            "markdown",
            ["```", "~~~sh", "<!--", "<pre>", "<script>", "<code>", "$$", "{{<", "{% highlight c %}"],
        ),
        (
            "markdown",
            ["---\na: b", "```{note}", ":::{code-block}", "<?", "\\begin{align}", "`", "[[", "- ```"],
        ),
        ("mdx", ["{", "{/*", "<A b={", '<A b="', "export const a = {"]),
        ("html", ["<!--", "<script>", "<pre>", "<code>", "<svg>", '<a href="', "<![CDATA[", "{{"]),
        (
            "latex",
            ["\\begin{verbatim}", "\\begin{align}", "$", "\\[", "\\verb|", "\\a{", "\\a[", "\\iffalse"],
        ),
        ("rst", ["``", ":ref:`", "=== ===", "+---+", "a::", ".. code::"]),
        ("asciidoc", ["----", "////", "|===", "`", "pass:[", "+++", "[source]\n--"]),
        ("org", ["#+begin_src", ":PROPERTIES:", "\\begin{align}", "=a", "[[", "\\("]),
        ("commit", ["```", "<pre>", "`"]),
    ],
)
def test_unclosed_markup_never_hides_the_rest(markup, openings):
    for opening in openings:
        assert prose(f"{opening}\nx\n\nThe end.\n", markup).endswith("The end ."), opening


@pytest.mark.parametrize(
    ("markup", "comment", "code", "line"),
    [
        ("markdown", "<!-- {} -->", "`{}`", "{}"),
        ("markdown", "% {}", "    {}", "{}"),
        ("markdown", "[//]: # ({})", "`{}`", "{}"),
        ("mdx", "{{/* {} */}}", "`{}`", "{}"),
        ("html", "<!-- {} -->", "<p>{}", "<p>{}"),
        ("latex", "% {}", "\\verb|{}|", "{}"),
        ("rst", ".. {}", "``{}``", "{}"),
        ("asciidoc", "// {}", " {}", "{}"),
        ("org", "# {}", ": {}", "{}"),
        ("commit", "# {}", "`{}`", "{}"),
        ("python", "# {}", "x = '{}'", "# {}"),
        ("java", "/* {} */", 'String x = "{}";', "// {}"),
    ],
)
def test_ignore_comments_are_each_formats_own(markup, comment, code, line):
    lines = [code.format("confusables: ignore-file"), comment.format("confusables: ignore-next-line")]
    text = "\n\n".join([*lines, line.format(WRONG), line.format(WRONG)])
    assert [finding.line for finding in Checker().check(text, markup)] == [7]


def test_training_reads_the_same_formats(here):
    (here / "a.md").write_text("# One\n\n```\ncode\n```\n**two**")
    (here / "b.docx").write_bytes(docx_of(["three"]))
    (here / "c.rst").write_text("four\n\n.. code::\n\n   code")
    (here / "damaged.ipynb").write_text("{")
    guesses = igtree.train(".", ranked=True).predict("", 9)
    assert {guess.word.lower() for guess in guesses} == {"one", "two", "three", "four"}
