import json

import pytest
from click.testing import CliRunner

from confusables import Checker
from confusables.cli.main import main
from corpora.markup.formats import mask
from corpora.support.errors import MarkupError
from tests.corpora.markup.prose import prose


def notebook(*cells, **options):
    listed = [{"source": source, "metadata": {"source": "no"}, "cell_type": kind} for kind, source in cells]
    return json.dumps({"cells": listed, "metadata": {"cells": [{"cell_type": "markdown"}]}}, **options)


@pytest.mark.parametrize("options", [{}, {"indent": 1, "ensure_ascii": False}])
def test_reads_markdown_cells_only(options):
    source = ["# Café 😀\n", 'a "b"\r\n', "c `d\n", "e` spl", "it\n", "", "```\n", "code\n", "```"]
    cells = [
        ("markdown", source),
        ("code", ["no"]),
        ("raw", "no"),
        ("markdown", []),
        ("markdown", "f\n\n\\g"),
    ]
    assert prose(notebook(*cells, **options), "notebook") == 'Café 😀 | a " b " c X split | f | \\ g'


def test_a_fix_keeps_the_json():
    text = notebook(("markdown", ['"Café" took more\n', "then an hour."]), indent=1)
    (found,) = Checker().check(text, "notebook")
    fixed = json.loads(text[: found.start] + found.replacements[0] + text[found.end :])
    assert fixed["cells"][0]["source"] == ['"Café" took more\n', "than an hour."]


@pytest.mark.parametrize("text", ["", '{"cells": [', "[]", "{}", "[" * 100_000])
def test_refuses_other_json(text):
    with pytest.raises(MarkupError, match="not a Jupyter notebook"):
        mask(text, "notebook")


@pytest.mark.parametrize("indent", [None, 1])
def test_ignore_comments_count_the_lines_of_cells(indent):
    wrong = "It took more then an hour.\n"
    source = ["<!-- confusables: ignore-next-line -->\n", "\n", wrong, "\n", wrong]
    text = notebook(("markdown", source), indent=indent)
    assert [found.start for found in Checker().check(text, "notebook")] == [text.rindex("then")]


def test_an_escaped_apostrophe_is_part_of_its_word():
    (found,) = Checker().check(notebook(("markdown", "The company raised it’s prices.")), "notebook")
    assert (found.word, found.replacements[0]) == ("it\\u2019s", "its")


def test_the_command_names_a_damaged_notebook(here):
    for name in ("a.ipynb", "b.md"):
        (here / name).write_text("{")
    for paths in ("a.ipynb", "."):
        result = CliRunner().invoke(main, ["check", paths])
        assert result.exit_code == 2
        assert "a.ipynb: is not a Jupyter notebook" in result.stderr
