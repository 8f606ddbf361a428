import os
import random
import shutil
import subprocess
from pathlib import Path

import pytest

from confusables.workspace.files import files_under
from confusables.workspace.patterns import Patterns

needs_git = pytest.mark.skipif(not shutil.which("git"), reason="needs git")
FOLDERS = ["", "a/", "a/b/", "a/b/a/", "b/", "c.md/"]
FILES = [folder + name for folder in FOLDERS for name in ("x.md", "y.txt", "my z", "#h")]
GLOBS = [
    *("*", "*/", "**", "**/", "*.md", "*.md/", "a", "a/", "/a", "/b/", "a/b", "a/*", "a/**", "a/**/", "**/b"),
    *(
        "a/**/x.md",
        "*/x.md",
        "/*",
        "/*.txt",
        "[xy].*",
        "[!x].*",
        "?",
        "my z  ",
        "my\\ z",
        "\\#h",
        "#h",
        "b\\",
    ),
]


def git(*arguments):
    return subprocess.run(["git", *arguments], capture_output=True, check=True, text=True).stdout


def write(name, text=""):
    Path(name).parent.mkdir(parents=True, exist_ok=True)
    Path(name).write_text(text)


def listed(folder="."):
    return [path.as_posix() for path in files_under(Path(folder))]


@needs_git
def test_the_files_are_those_that_git_lists_even_when_it_is_missing(here, monkeypatch):
    git("init", "-q")
    for name in FILES:
        write(name)
    rng = random.Random(0)
    for number in range(60):
        for name in (".gitignore", "a/.gitignore", ".git/info/exclude"):
            write(name, "".join(rng.choice(["", "!"]) + glob + "\n" for glob in rng.sample(GLOBS, 3)))
        if number == 0:
            write(".gitignore", "*\n!*/\n!*.md\n")
        expected = set(git("ls-files", "-z", "--others", "--exclude-standard").split("\0")[:-1])
        assert set(listed()) == expected
        with monkeypatch.context() as patch:
            patch.setenv("PATH", os.devnull)
            assert set(listed()) == expected
            if in_a := {name for name in expected if name.startswith("a/")}:
                assert set(listed("a")) == in_a


@needs_git
def test_tracked_files_count_though_ignored_and_an_ignored_folder_can_be_named(here):
    git("init", "-q")
    for name in ("kept.md", "gone.md", "other.md", "build/a.txt", "env/pyvenv.cfg", "env/lib/a.txt"):
        write(name)
    git("add", "kept.md", "gone.md")
    Path("gone.md").unlink()
    write(".git/info/exclude", "*.md\nbuild/\n")
    assert listed() == ["kept.md"]
    assert listed("build") == ["build/a.txt"]


def test_excluding_all_but_one_kind_of_file():
    patterns = Patterns(["*", "!*/", "!*.md", "old/", "!old/kept.txt"])
    names = ["docs/a.md", "docs/a.txt", "old/kept.txt"]
    assert [name for name in names if patterns.cover(Path(name))] == ["docs/a.txt"]


@needs_git
def test_repositories_side_by_side_are_opened_but_not_one_inside_another(here):
    for name in ("one/a.md", "one/b.md", "one/inner/c.md", "two/d.md"):
        write(name)
    for folder in ("one", "one/inner", "two"):
        git("init", "-q", folder)
    write("one/.git/info/exclude", "b.md")
    assert listed() == ["one/a.md", "one/inner", "two/d.md"]
