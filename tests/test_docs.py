"""The manual's examples run and print what the page shows, and its links lead somewhere.

A page shows a result in one of two ways. In both, `...` stands for any text.

- A `text` block directly after a `sh` or `python` block is all that the block prints.
- A comment at the end of a Python expression is its value, or else what it prints.
"""

import ast
import io
import re
import shlex
import shutil
import tokenize
from contextlib import redirect_stdout
from pathlib import Path

import pytest

import confusables
import igtree
from confusables.cli.main import main as confusables_main
from igtree.cli.main import main as igtree_main
from tests.support import SPANISH, STORY, conllu, toy_language

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
BLOCK = re.compile(
    r'^```(?P<language>\w+)(?: title="(?P<title>[^"]*)")?\n(?P<code>.*?)^```'
    r"(?:\s*^```text\n(?P<shown>.*?)^```)?",
    re.MULTILINE | re.DOTALL,
)
# These start a server, or need a cluster or the corpora, so only their options are checked.
NOT_RUN = re.compile(r"igtree pad|--scheduler|\$IGTREE_DATA")


def lay_out_the_files_of_a_reader():
    for folder in ("docs", "examples"):
        shutil.copytree(ROOT / folder, folder)
    text = toy_language(0, 2000) + STORY + SPANISH + "Give it to me, out of the box, to go in.\n" * 5
    files = dict.fromkeys(["corpus/text.txt", "more-text/text.txt"], text)
    files |= dict.fromkeys(["held-out.txt", "notes.txt"], toy_language(1, 10) + text[-300:])
    files |= dict.fromkeys(["train.txt", "test.txt"], "a b X\na c Y\n") | {"trees.conllu": conllu()}
    for name, content in files.items():
        Path(name).parent.mkdir(exist_ok=True)
        Path(name).write_text(content, encoding="utf-8")


def assert_shown(shown, printed):
    """Spaces at the ends of lines, and empty lines around the whole, do not count."""

    def trimmed(text):
        return "\n".join(line.rstrip() for line in text.strip("\n").splitlines())

    pattern = ".*".join(map(re.escape, trimmed(shown).split("...")))
    assert re.fullmatch(pattern, trimmed(printed), re.DOTALL), f"shown:\n{shown}\nprinted:\n{printed}"


def run_line(line, commands):
    """Gives what the line writes to standard output."""
    printed = ""
    for command in line.split(" && "):
        words, stdin = shlex.split(command, comments=True), None
        words = [str(each) for word in words for each in (Path().glob(word) if "/*." in word else [word])]
        if words[0] == "echo":
            stdin, words = words[1], words[3:]
        if words[0] not in ("pip", "pytest", "python", "dask"):
            flags = ["--help"] if NOT_RUN.search(command) else []
            result = commands[words[0]](*words[1:], *flags, stdin=stdin, status=int(words[1] == "check"))
            assert result.output or "-o" in words or words[1] == "profile"
            printed += result.stdout
    return printed


def run_python(code, names):
    """Checks the results that comments show, and gives all that the code prints."""
    tokens = tokenize.generate_tokens(io.StringIO(code).readline)
    comments = {each.start[0]: each.string[1:].strip() for each in tokens if each.type == tokenize.COMMENT}
    printed = ""
    for statement in ast.parse(code).body:
        source = ast.get_source_segment(code, statement)
        with redirect_stdout(io.StringIO()) as output:
            if isinstance(statement, ast.Expr) and statement.end_lineno in comments:
                value = eval(source, names)
                assert_shown(comments[statement.end_lineno], output.getvalue() or repr(value))
            else:
                exec(compile(ast.Module([statement], []), "example", "exec"), names)
        printed += output.getvalue()
    return printed


def run_examples(text, commands):
    names = {}
    for block in BLOCK.finditer(text):
        if block["title"]:
            Path(block["title"]).write_text(block["code"], encoding="utf-8")
            continue
        if block["language"] == "python":
            printed = run_python(block["code"], names)
        elif block["language"] == "sh":
            lines = block["code"].replace("\\\n", " ").splitlines()
            printed = "".join(run_line(line, commands) for line in lines)
        else:
            continue
        if block["shown"] is not None:
            assert_shown(block["shown"], printed)


@pytest.mark.parametrize(
    "page", [page for page in PAGES if BLOCK.search(page.read_text("utf-8"))], ids=lambda page: page.name
)
def test_examples_print_what_is_shown(page, igtree_command, confusables_command):
    if "--plot" in (text := page.read_text("utf-8")):
        pytest.importorskip("matplotlib", reason="needs the `plot` extra")
    lay_out_the_files_of_a_reader()
    run_examples(text, {"igtree": igtree_command, "confusables": confusables_command})


@pytest.mark.parametrize(
    "example",
    [
        "```python\n1 / 3  # RESULT\n```",
        "```python\nprint(1 / 3)  # RESULT\n```",
        "```python\nprint(1 / 3)\n```\n\n```text\nRESULT\n```",
        "```sh\necho 0.3333 | igtree tokenize -\n```\n\n```text\nRESULT\n```",
    ],
)
def test_a_wrong_result_is_caught(example, igtree_command):
    run_examples(example.replace("RESULT", "0.33..."), {"igtree": igtree_command})
    for wrong in ("0.34...", "0.33"):
        with pytest.raises(AssertionError, match="shown"):
            run_examples(example.replace("RESULT", wrong), {"igtree": igtree_command})


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        target = page.parent / path if path else page
        assert target.exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", each.lower()).replace(" ", "-") for each in headings]


def test_every_public_name_and_command_is_listed():
    reference, manual = (
        (ROOT / "docs/python.md").read_text("utf-8"),
        "".join(page.read_text("utf-8") for page in PAGES),
    )
    for package in (igtree, confusables):
        assert [name for name in package.__all__ if not re.search(rf"[`.]{name}\b", reference)] == []
    for program, main in (("igtree", igtree_main), ("confusables", confusables_main)):
        assert [name for name in main.commands if f"{program} {name}" not in manual] == []
