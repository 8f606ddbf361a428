import errno
import gzip
import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from confusables import Checker
from confusables.checker import Engine, Outcome
from corpora.reading import documents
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


@pytest.mark.parametrize("program", ["git apply", "patch -p1", "patch --binary -p0"])
def test_git_and_patch_apply_the_diff(confusables_command, here, program):
    if not shutil.which(program.split()[0]):
        pytest.skip(f"needs {program}")
    names = ["a.txt", "my notes.md", "old docs/é.md", 'a "b".txt', "absolute.txt"]
    for name in names:
        write(name, (WRONG + "\n" * 9) * 2 + WRONG[:34])
    diff = confusables_command("check", *names[:-1], here / names[-1], "--diff", status=1).stdout_bytes
    subprocess.run(program.split(), input=diff, check=True)
    assert {Path(name).read_bytes().decode() for name in names} == {(RIGHT + "\n" * 9) * 2 + RIGHT[:34]}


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


def test_a_folder_is_searched_for_every_kind_of_document(paths):
    documents = ["README", "a.adoc", "a.mdx", "a.org", "a.qmd", "a.rst"]
    for name in (*documents, "Makefile", "a.css"):
        write(name)
    write("a.py", f"# {WRONG[:34]}\n")
    Path("~$report.docx").write_bytes(b"\x05Owner" + bytes(150))
    assert paths(".") == paths("--only-prose", *sorted(Path().iterdir())) == documents
    assert paths("a.py", "a.css", "~$report.docx") == ["a.py", "a.css"]
    assert paths(".", "--comments") == sorted([*documents, "a.py"])
    write("confusables.toml", "comments = true")
    assert "a.py" in paths(".") and "a.py" not in paths(".", "--no-comments")


def test_the_last_line_says_what_was_checked_and_passed_over(confusables_command):
    for name in ("a.md", "b.md", "old.md", "a.py", "b.py", "Makefile"):
        write(name)
    write("confusables.toml", 'exclude = ["old.md"]')
    assert confusables_command("check", ".", "./a.md", "--format", "json", status=1).stderr == (
        "Checked 2 files: 2 findings. Passed over 5 files: 2 .py, 1 without a suffix, 1 .toml, 1 excluded. "
        "--comments checks source code.\n"
    )


def test_a_run_that_checked_nothing_warns(confusables_command):
    write("docs/a.wiki")
    Path("empty").mkdir()
    assert confusables_command("check", "docs").stderr == (
        "warning: nothing was checked. Passed over 1 file: 1 .wiki.\n"
    )
    assert confusables_command("check", "empty").stderr.startswith("warning: nothing was checked")


def test_broken_settings_cost_only_the_files_under_them(confusables_command):
    for name in ("a/1.md", "a/2.md", "b/3.md"):
        write(name)
    write("a/confusables.toml", "spelling =")
    result = confusables_command("check", ".", status=2)
    assert result.stderr.count("not valid TOML") == 1 and "3.md:1:22" in result.stdout


def test_a_document_past_the_limit_is_refused_and_the_rest_reported(confusables_command, monkeypatch):
    monkeypatch.setattr(documents, "MAX_DOCUMENT_BYTES", 2_000_000)
    write("small.txt")
    # Reading to the end would find the damage there, and give another message.
    Path("big.txt.gz").write_bytes(gzip.compress(b"word " * 1_000_000) + b"damage")
    result = confusables_command("check", "small.txt", "big.txt.gz", "--threads", 1, status=2)
    assert "small.txt:1:22" in result.stdout
    assert "big.txt.gz: is too large: the limit for one document is 2 MB, unpacked" in result.stderr


def test_processes_give_the_same_report_as_one(confusables_command, monkeypatch):
    monkeypatch.setattr("confusables.workspace.workers.WORTH_PROCESSES", 0)
    monkeypatch.setattr("confusables.workspace.workers._BATCH", 100)
    for number in range(8):
        write(f"{number}.md", WRONG * number)
    Path("3.md").write_bytes(bytes(range(256)))
    one, two = (
        confusables_command("check", ".", "-", "--threads", threads, stdin=WRONG.encode(), status=2)
        for threads in (1, 2)
    )
    assert (one.stdout, one.stderr) == (two.stdout, two.stderr)
    assert "Checked 8 files" in one.stderr and "-:1:22" in one.stdout


def test_a_baseline_hides_old_findings_from_any_folder(confusables_command, paths, monkeypatch):
    write("docs/a.md")
    write("docs/b.md")
    assert "--write-baseline" in confusables_command("check", ".", "--baseline", "old.json", status=2).stderr
    assert "2 in the baseline" in confusables_command("check", ".", "--write-baseline", "old.json").stderr
    write("docs/a.md", f"It costs more then ten.\n\n{WRONG}")
    confusables_command("check", "docs/b.md", "--write-baseline", "old.json")
    assert paths(".", "--baseline", "old.json") == ["docs/a.md"]
    write("confusables.toml", 'baseline = "old.json"')
    monkeypatch.chdir("docs")
    confusables_command("check", ".", "--fix")
    assert Path("a.md").read_bytes().decode() == f"It costs more than ten.\n\n{WRONG}"


def test_a_baseline_is_never_written_over_another_kind_of_file(confusables_command):
    write("a.md")
    assert "not a baseline" in confusables_command("check", "--write-baseline", "a.md", ".", status=2).stderr
    assert Path("a.md").read_bytes() == WRONG.encode()


def test_fix_sure_applies_the_sure_findings_and_reports_the_rest_where_they_then_are(
    confusables_command, monkeypatch
):
    monkeypatch.setattr("confusables.workspace.fixing.is_sure", lambda finding: finding.word == "its")
    text = "He says that its not his fault. It took more then an hour.\n"
    write("a.txt", text)
    patch = confusables_command("check", "a.txt", "--fix-sure", "--diff", status=1).stdout
    assert "+" + text.replace("its", "it's") in patch
    piped = confusables_command("check", "-", "--fix-sure", stdin=text, status=1)
    assert piped.stdout == text.replace("its", "it's") and "-:1:47" in piped.stderr
    [left] = json.loads(
        confusables_command("check", "a.txt", "--fix-sure", "--format", "json", status=1).stdout
    )
    assert Path("a.txt").read_text() == text.replace("its", "it's")
    assert (left["start"], left["end"], left["column"]) == (46, 50, 47)


@pytest.mark.parametrize(
    ("answers", "words", "status"),
    [
        ("a\na\na\n", ["than", "than", "than"], 0),
        ("?\n\ns\nr\nover\n1\n", ["then", "over", "than"], 1),
        ("a\nq\na\n", ["than", "then", "then"], 1),
        ("s\na\n", ["then", "than", "then"], 1),
        ("r\n我\nr\n\x1b[A\nr\nthán\nq\n", ["thán", "then", "then"], 1),
    ],
    ids=["accept", "skip and type", "quit", "end of input", "unusable replacements"],
)
def test_interactive_keeps_what_was_accepted(confusables_command, answers, words, status):
    form = "Zoë’s café took more {} an hour.\n\nIt costs more {} ten.\n"
    Path("a.txt").write_bytes(form.format("then", "then").encode("cp1252"))
    write("b.txt")
    result = confusables_command("check", ".", "--interactive", stdin=answers.encode(), status=status)
    assert "Zoë’s café took more then an hour.\n" in result.stderr and result.stdout == ""
    assert Path("a.txt").read_bytes() == form.format(*words[:2]).encode("cp1252")
    assert Path("b.txt").read_bytes() == WRONG.replace("then", words[2]).encode()


def test_interactive_adds_a_word_to_the_list_and_asks_no_more_about_it(confusables_command):
    write("a.txt")
    write("docs/b.txt")
    assert confusables_command("check", ".", "--interactive", stdin="w\n").stderr.count("[q]uit") == 1
    assert Path("confusables.toml").read_text() == 'words = ["then"]\n'
    confusables_command("check", ".")


@pytest.mark.parametrize(
    "arguments", [["a", "--fix", "--fix-sure"], ["a", "--diff", "--interactive"], ["-", "--interactive"]]
)
def test_options_that_clash_are_refused(confusables_command, arguments):
    assert "Usage:" in confusables_command("check", *arguments, status=2).stderr


def test_sarif_holds_the_text_where_the_file_shows_none(confusables_command):
    Path("a.docx").write_bytes(docx_of(["A title"], ["It took more then an hour."]))
    report = confusables_command("check", "a.docx", "-", "--format", "sarif", stdin=WRONG.encode(), status=1)
    [run] = json.loads(report.stdout)["runs"]
    assert [each["location"]["uri"] for each in run["artifacts"]] == ["a.docx", "stdin"]
    for result in run["results"]:
        place = result["locations"][0]["physicalLocation"]
        region, text = (
            place["region"],
            run["artifacts"][place["artifactLocation"]["index"]]["contents"]["text"],
        )
        line = text.splitlines()[region["startLine"] - 1]
        assert line[region["startColumn"] - 1 : region["endColumn"] - 1] == "then" and "fixes" not in result


def test_each_file_is_checked_with_the_habits_of_all_and_a_baseline_records_it_alone_too(
    confusables_command, paths, monkeypatch
):
    recheck, sizes = Engine.check, []

    def quiet_in_a_project(self, text, markup, memo, *, project=None):
        if project is None:
            return recheck(self, text, markup, memo)
        sizes.append(project.tokens)
        return Outcome([], "en")

    monkeypatch.setattr(Engine, "check", quiet_in_a_project)
    write("a.txt")
    write("b.txt")
    assert paths(".", status=0) == [] and paths("a.txt") == ["a.txt"]
    assert sizes == [2 * Checker().engine.habits(WRONG).tokens] * 2
    confusables_command("check", ".", "--write-baseline", "old.json")
    assert paths("a.txt", "--baseline", "old.json", status=0) == []


def test_fast_comes_from_the_settings_unless_overruled(confusables_command, monkeypatch):
    asked = []
    monkeypatch.setattr(
        "confusables.workspace.settings.Checker", lambda model, **options: asked.append(options) or Checker()
    )
    write("a.txt", RIGHT)
    confusables_command("check", "a.txt", "--fast")
    write("confusables.toml", "fast = true")
    confusables_command("check", "a.txt")
    confusables_command("check", "a.txt", "--no-fast")
    assert [options["fast"] for options in asked] == [True, True, False]


def test_each_unreadable_notebook_among_several_files_is_named(confusables_command):
    write("a.ipynb", "{")
    write("b.ipynb", "{")
    write("c.txt")
    result = confusables_command("check", ".", status=2)
    assert "error: a.ipynb: " in result.stderr and "error: b.ipynb: " in result.stderr
    assert "c.txt:1:22" in result.stdout


def test_an_accepted_fix_that_would_break_a_table_is_not_dropped_in_silence(confusables_command):
    rule = "+" + "-" * 28 + "+\n"
    write("a.rst", table := f"{rule}| It took more then an hour. |\n{rule}")
    result = confusables_command("check", "a.rst", "--interactive", stdin="r\nor less than\n", status=1)
    assert "a.rst:2:16: not fixed" in result.stderr and Path("a.rst").read_text() == table
