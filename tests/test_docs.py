"""The commands and the code of the manual run, and its links lead somewhere."""

import re
import shlex
import shutil
from pathlib import Path

import pytest

import confusables
import igtree
from confusables.cli.main import main as confusables_main
from igtree.cli.main import main as igtree_main
from tests.support import SPANISH, STORY, conllu, toy_language

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
BLOCK = re.compile(r'^```(\w+)(?: title="(.*?)")?\n(.*?)^```', re.MULTILINE | re.DOTALL)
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


def run_line(line, commands):
    for command in line.split(" && "):
        words, stdin = shlex.split(command, comments=True), None
        words = [str(each) for word in words for each in (Path().glob(word) if "/*." in word else [word])]
        if words[0] == "echo":
            stdin, words = words[1], words[3:]
        if words[0] not in ("pip", "pytest", "dask"):
            flags = ["--help"] if NOT_RUN.search(command) else []
            result = commands[words[0]](*words[1:], *flags, stdin=stdin, status=int(words[1] == "check"))
            assert result.output or "-o" in words or words[1] == "profile"


@pytest.mark.parametrize(
    "page", [page for page in PAGES if BLOCK.search(page.read_text("utf-8"))], ids=lambda page: page.name
)
def test_examples_run(page, igtree_command, confusables_command):
    if "--plot" in (text := page.read_text("utf-8")):
        pytest.importorskip("matplotlib", reason="needs the `plot` extra")
    lay_out_the_files_of_a_reader()
    names = {}
    for language, title, code in BLOCK.findall(text):
        if title:
            Path(title).write_text(code, encoding="utf-8")
        elif language == "python":
            exec(compile(code, page.name, "exec"), names)
        elif language == "sh":
            for line in code.replace("\\\n", " ").splitlines():
                run_line(line, {"igtree": igtree_command, "confusables": confusables_command})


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
