"""What differs on Windows and macOS, simulated."""

import ast
import ctypes
import errno
import io
import json
import os
import subprocess
import sys
import tomllib
import unicodedata
from pathlib import Path, PurePath
from types import SimpleNamespace

import click
import pytest
from packaging.requirements import Requirement

import igtree
from confusables import Finding
from confusables.cli.main import main as confusables_main
from confusables.workspace.baseline import Baseline
from confusables.workspace.patterns import Patterns
from confusables.workspace.reporting.reports import Located, as_github
from corpora.reading.sources import find_sources
from corpora.support import atomic, system
from igtree.cli.main import main as igtree_main
from igtree.frontend import options, wildcards
from igtree.frontend.shell import Commands
from igtree.lexicons.pad_files import PadFiles
from igtree.words.ranked.training import source_weights
from tests.pretending import is_in_use, pretend_windows
from tests.support import STORY, random_text, toy_language

ROOT = Path(__file__).parent.parent
CAFE, CAFE_ON_A_MAC = (unicodedata.normalize(form, "café.md") for form in ("NFC", "NFD"))
THEN = Finding(5, 9, 1, 6, "then", ("than",), 1.0, "then/than", "")


@pytest.fixture
def windows(here, monkeypatch):
    if not Path("/proc/self/maps").exists():
        pytest.skip("only Linux can pretend to be Windows")
    pretend_windows(monkeypatch)


def names_here():
    return sorted(path.name for path in Path().iterdir())


@pytest.mark.parametrize("largest_read_whole", [1 << 26, 0])
def test_a_loaded_model_can_be_saved_over_and_deleted(windows, monkeypatch, largest_read_whole):
    monkeypatch.setattr(system, "_LARGEST_READ_WHOLE", largest_read_whole)
    igtree.train(texts=STORY, ranked=True, output="m")
    old = igtree.load("m", verify=False)
    old.updated(texts="The cat purred.").save("m")
    assert igtree.load("m").info()["tokens"] == old.info()["tokens"] + 4
    Path("m").unlink()
    assert (old.predict("The cat sat")[0].word, names_here()) == ("on", [])


def test_the_pretence_refuses_a_mapped_file(windows):
    Path("file").write_text("text")
    with Path("file").open("rb") as file:
        mapped = system.contents_of(file, replaceable=False)
    with pytest.raises(PermissionError):
        Path("file").unlink()
    mapped.close()
    assert not is_in_use("file")


def test_commands_write_over_what_they_read(windows, igtree_command, confusables_command):
    Path("a.txt").write_text(STORY, encoding="utf-8")
    igtree_command("train", "a.txt", "--ranked", "-o", "m")
    igtree_command("update", "m", "a.txt")
    assert igtree.load("m").info()["tokens"] == 2 * igtree.train("a.txt", ranked=True).info()["tokens"]
    Path("a.md").write_bytes(b"It is much better then that.\r\n")
    confusables_command("check", "--fast", "--fix", "a.md")
    assert Path("a.md").read_bytes() == b"It is much better than that.\r\n"
    assert names_here() == ["a.md", "a.txt", "m"]


def test_waits_a_moment_for_a_file_in_use_and_then_says_so(windows, monkeypatch):
    Path("file").write_text("old")
    with Path("file").open() as reader:
        monkeypatch.setattr(atomic.time, "sleep", lambda seconds: None)
        with pytest.raises(igtree.InputError, match=r"file: .* another program"), atomic.atomic_write("file"):
            pass
        assert (Path("file").read_text(), names_here()) == ("old", ["file"])
        monkeypatch.setattr(atomic.time, "sleep", lambda seconds: seconds and reader.close())
        with atomic.atomic_write("file") as stream:
            stream.write(b"new")
    assert Path("file").read_text() == "new"


def test_training_in_shards_leaves_no_work_behind(windows):
    Path("text").write_text(random_text(0, 3000) + toy_language(0, 300), encoding="utf-8")
    Path("sets").write_text("nemo/memo")
    script = """import pytest, igtree, tests.pretending
from confusables.cli.main import main
tests.pretending.pretend_windows(pytest.MonkeyPatch())
held = [igtree.train("text", ranked=ranked, work="work", output="m") for ranked in (False, True, True)]
held.append(igtree.train("text", work="work"))
main("train text --sets sets -o checker".split())"""
    environment = os.environ | {"PYTHONPATH": str(ROOT)}
    result = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, env=environment)
    assert result.returncode == 0 and "resuming" not in result.stderr, result.stderr
    assert (names_here(), list(Path("work").iterdir())) == (["checker", "m", "sets", "text", "work"], [])
    igtree.train("text", ranked=True, output="whole")
    assert Path("m").read_bytes() == Path("whole").read_bytes()


def test_locks_and_learns_the_memory_without_posix(windows, monkeypatch):
    with Path("lock").open("a") as one, Path("lock").open("a") as other:
        assert (system.try_to_lock(one), system.try_to_lock(other)) == (True, False)

    def tell(kilobytes):
        kilobytes.contents.value = 4_000_000
        return True

    kernel32 = SimpleNamespace(GetPhysicallyInstalledSystemMemory=tell)
    monkeypatch.setattr(ctypes, "windll", SimpleNamespace(kernel32=kernel32), raising=False)
    assert system.installed_memory() == 4_096_000_000


def test_the_product_imports_nothing_that_windows_lacks():
    imported = set()
    for package in ("corpora", "windowing", "igtree", "confusables"):
        for path in (ROOT / package).rglob("*.py"):
            for node in ast.walk(ast.parse(path.read_bytes())):
                if isinstance(node, ast.Import):
                    imported.update(alias.name for alias in node.names)
                elif isinstance(node, ast.ImportFrom):
                    imported.add(node.module)
    assert "mmap" in imported
    assert imported.isdisjoint(
        {"fcntl", "grp", "pty", "pwd", "readline", "resource", "select", "termios", "tty"}
    )


def test_windows_gets_a_numpy_whose_integers_have_64_bits():
    listed = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]["dependencies"]
    numpys = [each for each in map(Requirement, listed) if each.name == "numpy"]
    applying = [each for each in numpys if not each.marker or each.marker.evaluate({"sys_platform": "win32"})]
    assert not all("1.26.4" in each.specifier for each in applying)


def run_program(monkeypatch, body, *arguments):
    """Run a command as Windows would, with pipes in a code page. Gives its status, output and errors."""
    command = options.corpus(click.option("--say")(options.model(body)))
    program = Commands(commands=[click.command("run")(command)])
    streams = [io.TextIOWrapper(io.BytesIO(), "cp1252", newline="\r\n") for _ in range(2)]
    with monkeypatch.context() as patch, pytest.raises(SystemExit) as ended:
        patch.setattr(click.core, "os", SimpleNamespace(**vars(os) | {"name": "nt"}))
        patch.setattr(sys, "argv", ["program", "run", *arguments])
        patch.setattr(sys, "stdout", streams[0])
        patch.setattr(sys, "stderr", streams[1])
        program.main(prog_name="program")
    return ended.value.code, *(stream.detach().getvalue() for stream in streams)


def test_only_the_names_of_files_are_expanded(windows, monkeypatch):
    for name in ("b.txt", "a.txt", "c[1].md", "c1.md", "my.model"):
        Path(name).touch()
    monkeypatch.setenv("HOME", str(Path.cwd()))

    def given(*arguments):
        return run_program(monkeypatch, lambda **values: print(json.dumps(values)), *arguments)

    assert json.loads(given("*.txt", "c[1].md", "no*", "~/c?.md", "-", "-m", "*.model", "--say", "*")[1]) == {
        "corpus": ["a.txt", "b.txt", "c[1].md", "no*", str(Path.cwd() / "c1.md"), "-"],
        "model": "my.model",
        "say": "*",
    }
    assert json.loads(given("-", "--say", "$HOME")[1])["say"] == "$HOME"
    assert b"matches 2 files" in given("-", "-m", "*.txt")[2]


def test_every_list_of_files_is_expanded():
    def parameters(command):
        yield from command.params
        for inner in getattr(command, "commands", {}).values():
            yield from parameters(inner)

    lists = [
        each
        for each in (*parameters(igtree_main), *parameters(confusables_main))
        if each.nargs == -1 or (each.multiple and each.metavar in ("FILE", "TEXT"))
    ]
    unexpanded = {each.name for each in lists if each.callback is not wildcards.files}
    assert unexpanded == {"arguments", "sentences", "signatures", "words"}


def test_pipes_get_utf8_and_line_feeds(windows, monkeypatch):
    def greet(**values):
        print("žluť")
        raise igtree.InputError("κόσμε")

    assert run_program(monkeypatch, greet, "-") == (2, "žluť\n".encode(), "error: κόσμε\n".encode())


def test_a_closed_pipe_is_no_error(windows, monkeypatch):
    def write(**values):
        raise OSError(errno.EINVAL, "Invalid argument")

    assert run_program(monkeypatch, write, "-") == (141, b"", b"")


def test_annotations_have_forward_slashes(monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(os, "sep", "\\")
        (line,) = as_github([Located("docs\\a.md", THEN, "", "")])
    assert "file=docs/a.md," in line


def test_a_subject_is_not_named_after_a_device(here):
    assert PadFiles(here).add_subject("con", "con") == "con 2"


@pytest.mark.parametrize(("typed", "stored"), [(CAFE, CAFE_ON_A_MAC), (CAFE_ON_A_MAC, CAFE)])
def test_patterns_and_order_do_not_depend_on_how_accents_are_stored(here, typed, stored):
    for name in (stored, "cafz.md", "Z.md"):
        Path(name).touch()
    assert source_weights(find_sources("."), {typed: 2}) == [1, 1, 2]
    assert Patterns([typed]).cover(PurePath(stored))


def is_hidden(recorded, checked):
    baseline = Baseline(Path("baseline"), {})
    baseline.record(Path(recorded), "more then that", [THEN])
    baseline.save()
    Path(recorded).rename(checked)  # This does nothing if they are one file.
    return not Baseline.load(Path("baseline")).unknown(Path(checked), "more then that", [THEN])


@pytest.mark.skipif(sys.platform != "linux", reason="needs names that differ only in case")
def test_a_baseline_knows_a_file_by_another_spelling(here):
    for name in (CAFE_ON_A_MAC, "A.md", "B.md"):
        Path(name).touch()
    Path("a.md").hardlink_to("A.md")
    assert is_hidden(CAFE_ON_A_MAC, CAFE) and is_hidden("A.md", "a.md")
    assert not is_hidden("B.md", "b.md")


def test_a_baseline_can_hold_a_file_on_another_drive(here, monkeypatch):
    def relpath(path, start):
        raise ValueError("path is on mount 'D:', start on mount 'C:'")

    Path("a.md").touch()
    with monkeypatch.context() as patch:
        patch.setattr(os.path, "relpath", relpath)
        assert is_hidden("a.md", "a.md")
