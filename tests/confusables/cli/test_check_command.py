import errno
import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from tests.support import FIXTURES, docx_of

WRONG = "Zoë’s café took more then an hour.\r\nIt was fine.\n"
RIGHT = WRONG.replace("then", "than")


def write(name, text=WRONG):
    Path(name).parent.mkdir(parents=True, exist_ok=True)
    Path(name).write_bytes(text.encode())


@pytest.fixture
def paths(confusables_command):
    def run(*arguments, status=1):
        found = json.loads(confusables_command("check", *arguments, "--format", "json", status=status).stdout)
        return [Path(finding["path"]).as_posix() for finding in found]

    return run


def test_each_format(confusables_command):
    write("a,b.txt", "\t我 " + WRONG)

    def report(name):
        return confusables_command("check", "a,b.txt", "--format", name, status=1).stdout

    place, line, caret, _ = report("text").splitlines()
    assert place.startswith("a,b.txt:1:25: ") and caret.index("^^^^") == line.index("then") + 1
    keys = [
        "path",
        "start",
        "end",
        "line",
        "column",
        "word",
        "replacements",
        "confidence",
        "rule",
        "evidence",
    ]
    assert list(json.loads(report("json"))[0]) == keys
    assert report("github").startswith(
        "::warning file=a%2Cb.txt,line=1,col=25,endColumn=29,title=then/than::"
    )
    [result] = json.loads(report("sarif"))["runs"][0]["results"]
    assert result["locations"][0]["physicalLocation"]["region"] == {
        "startLine": 1,
        "startColumn": 25,
        "endColumn": 29,
    }


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_fix_changes_no_other_byte(confusables_command, encoding):
    Path("a.txt").write_bytes(WRONG.encode(encoding))
    Path("a.txt").chmod(0o751)
    mode = Path("a.txt").stat().st_mode
    assert (
        json.loads(confusables_command("check", "a.txt", "--format", "json", status=1).stdout)[0]["start"]
        == 21
    )
    confusables_command("check", "a.txt", "--fix")
    assert (Path("a.txt").read_bytes(), Path("a.txt").stat().st_mode) == (RIGHT.encode(encoding), mode)


def test_a_failed_fix_leaves_the_file_whole(confusables_command, monkeypatch, here):
    def full(descriptor):
        raise OSError(errno.ENOSPC, "No space left on device")

    write("a.txt")
    monkeypatch.setattr(os, "fsync", full)
    assert "a.txt: cannot write: no space" in confusables_command("check", "a.txt", "--fix", status=2).stderr
    assert [path.read_bytes() for path in here.iterdir()] == [WRONG.encode()]


@pytest.mark.skipif(not shutil.which("patch"), reason="patch is not installed")
def test_patch_applies_the_diff(confusables_command):
    write("a.txt", (WRONG + "\n" * 9) * 2 + WRONG[:34])
    diff = confusables_command("check", "a.txt", "--diff", status=1).stdout_bytes
    subprocess.run(["patch", "--binary", "-p0"], input=diff, check=True)
    assert Path("a.txt").read_bytes().decode() == (RIGHT + "\n" * 9) * 2 + RIGHT[:34]


def test_standard_input(confusables_command):
    assert confusables_command("check", "-", status=1, stdin=WRONG.encode()).stdout.startswith("-:1:22:")
    assert confusables_command("check", "-", "--fix", stdin=WRONG.encode()).stdout_bytes == RIGHT.encode()


def test_word_documents_are_read_but_not_fixed(confusables_command, paths):
    Path("a.docx").write_bytes(data := docx_of(["It took more th", "en an hour."]))
    assert paths("a.docx") == ["a.docx"]
    assert "left as it is" in confusables_command("check", "a.docx", "--fix", status=2).stderr
    assert Path("a.docx").read_bytes() == data


def test_bad_files_are_reported_and_the_rest_checked(confusables_command):
    write("good.txt")
    Path("bad.txt").write_bytes(bytes(range(256)))
    result = confusables_command("check", "bad.txt", "missing.txt", "good.txt", status=2)
    assert "bad.txt: holds binary" in result.stderr and "missing.txt: cannot read" in result.stderr
    assert "good.txt:1:22" in result.stdout
    wrong_kind = confusables_command("check", "good.txt", "-m", FIXTURES / "plain-v1.model", status=2)
    assert "is a plain word model" in wrong_kind.stderr


def test_folders_honour_gitignore_and_exclude(paths):
    for name in (
        "a.md",
        "code.py",
        "build/b.md",
        "docs/c.txt",
        "docs/keep.txt",
        "docs/old/d.md",
        ".git/e.md",
    ):
        write(name)
    write(".gitignore", "build/\n*.txt\n")
    write("docs/.gitignore", "!keep.txt\n")
    write("pyproject.toml", '[tool.confusables]\nexclude = ["docs/old"]')
    assert paths(".") == ["a.md", "docs/keep.txt"]
    assert paths("docs", "build/b.md") == ["docs/keep.txt", "build/b.md"]


def test_the_nearest_settings_apply(paths):
    write("a.txt")
    write("sub/b.txt")
    write("sub/confusables.toml", 'word-list = "words"')
    write("sub/words", "then  # ours\n")
    assert paths(".") == ["a.txt"]


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ("spelling =", "not valid TOML"),
        ("speling = true", "'speling' is not a setting"),
        ("words = 1", "list of strings"),
    ],
)
def test_broken_settings_are_named(confusables_command, settings, cause):
    write("a.txt")
    write("confusables.toml", settings)
    message = confusables_command("check", "a.txt", status=2).stderr
    assert "confusables.toml" in message and cause in message


def test_checking_imports_no_numba(here):
    write("a.md")
    command = [sys.executable, "-X", "importtime", "-m", "confusables", "check", "--spelling", "a.md"]
    result = subprocess.run(command, capture_output=True, text=True)
    assert result.returncode == 1 and "numba" not in result.stderr
