import signal
import subprocess
import sys
from types import SimpleNamespace

import pytest

from benchmarks.clients import Editor
from confusables import Checker, Finding
from confusables.checker import Outcome
from confusables.rules.examining import Examiner
from confusables.workspace.reporting.positions import Units, length_in

WRONG = "It took more then an hour."


def actions_for(editor, uri, diagnostic):
    reply = editor.request(
        "textDocument/codeAction",
        textDocument={"uri": uri},
        range=diagnostic["range"],
        context={"diagnostics": []},
    )
    return reply["result"]


def choose(editor, uri, diagnostic, title):
    (command,) = (each["command"] for each in actions_for(editor, uri, diagnostic) if title in each["title"])
    assert "error" not in editor.request("workspace/executeCommand", **command)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "utf-32"])
def test_positions_count_the_negotiated_units_and_only_the_protocols_line_ends(tmp_path, encoding):
    codec, width = {"utf-8": ("utf-8", 1), "utf-16": ("utf-16-le", 2), "utf-32": ("utf-32-le", 4)}[encoding]
    line = f"👩‍👩‍👧 Zoë\f\x85\u2028 said so. {WRONG} 😀 {WRONG}"
    uri = (tmp_path / "a.txt").as_uri()
    with Editor(tmp_path, encoding) as editor:
        assert editor.capabilities["positionEncoding"] == encoding
        found = editor.open(uri, f"One.\r\n\rTwo.\n\n{line}", "plaintext")
        fix = actions_for(editor, uri, found[1])[0]["edit"]["changes"][uri][0]
    assert (fix["newText"], fix["range"], len(found)) == ("than", found[1]["range"], 2)
    for each in found:
        start, end = each["range"].values()
        assert start["line"] == end["line"] == 4
        assert (
            line.encode(codec)[start["character"] * width : end["character"] * width].decode(codec) == "then"
        )
    assert (
        Units(line, encoding).before(12)
        == length_in(encoding, line[:12])
        == len(line[:12].encode(codec)) // width
    )


def test_follows_edits_and_survives_bad_messages(tmp_path):
    uri = (tmp_path / "a.md").as_uri()
    with Editor(tmp_path) as editor:
        assert editor.open(uri, f"```\n{WRONG}\n") == []
        for body in (
            b"{not json",
            b"[1]",
            b'{"jsonrpc": "2.0", "method": "textDocument/didOpen", "params": 3}',
        ):
            editor.send(body)
        assert "error" in editor.request("no/such")
        assert "error" in editor.request(
            "workspace/executeCommand", command="confusables.addWord", arguments=[1, 2]
        )
        assert [each["code"] for each in editor.change(uri, f"\ud800\n\n{WRONG}\n")] == ["then/than"]
        assert editor.change(uri, WRONG.replace("then", "than")) == []
        assert len(editor.open("untitled:One", WRONG)) == 1


@pytest.mark.skipif(sys.platform != "linux", reason="moves the writer's own settings by XDG_CONFIG_HOME")
def test_choices_outlast_a_restart_and_keep_the_settings_file(tmp_path, confusables_command):
    (tmp_path / "pyproject.toml").write_bytes(b"# Ours.\r\n[tool.confusables]\r\nspelling = true  # Yes.\r\n")
    text = f"{WRONG}\n\nI think their is a problem.\n\nWe did not recieve it.\n\nIt costs more then ten.\n"
    (path := tmp_path / "a.md").write_text(text)
    uri = path.as_uri()
    with Editor(tmp_path) as editor:
        first, second, third, _ = editor.open(uri, text)
        choose(editor, uri, first, "Ignore here")
        choose(editor, uri, second, "Turn this pair off")
        choose(editor, uri, third, "word list")
    with Editor(tmp_path) as editor:
        assert [each["range"]["start"]["line"] for each in editor.open(uri, "New.\n\n" + text)] == [8]
    assert (
        (tmp_path / "pyproject.toml")
        .read_bytes()
        .startswith(b"# Ours.\r\n[tool.confusables]\r\nspelling = true  # Yes.")
    )
    assert confusables_command("check", path, status=1).stdout.count("may be a mistake") == 2


def test_makes_a_settings_file_and_names_a_broken_one_once(tmp_path):
    uri = (tmp_path / "a.md").as_uri()
    with Editor(tmp_path) as editor:
        choose(editor, uri, editor.open(uri, WRONG)[0], "Turn this pair off")
        assert (tmp_path / "confusables.toml").read_text() == 'disable = ["then/than"]\n'
        assert editor.change(uri, WRONG + " ") == []
        (tmp_path / "confusables.toml").write_text("disable = [")
        assert len(editor.change(uri, WRONG)) == 1
        found = editor.change(uri, WRONG + " ")
        (shown,) = editor.shown
        assert "confusables.toml: is not valid TOML" in shown
        choose(editor, uri, found[0], "word list")
        assert (tmp_path / "confusables.toml").read_text() == "disable = ["


def test_checks_only_the_paragraphs_that_changed(tmp_path, monkeypatch):
    from lsprotocol.types import TextDocumentItem

    from confusables.lsp.document import OpenDocument

    checker, asked = Checker(), []
    document = OpenDocument(TextDocumentItem("untitled:1", "plaintext", 0, f"{WRONG}\n\nFine."), "utf-16")
    document.check(checker, set())
    original = Examiner.examine
    monkeypatch.setattr(
        Examiner,
        "examine",
        lambda self, new: asked.extend(each.original for each in new) or original(self, new),
    )
    document.text += " Yes."
    document.check(checker, set())
    assert (asked, len(document.findings)) == (["Fine. Yes."], 1)


@pytest.mark.parametrize(("command", "module"), [("lsp", "pygls"), ("serve", "uvicorn")])
def test_a_missing_extra_names_the_install_command(confusables_command, monkeypatch, command, module):
    monkeypatch.setitem(sys.modules, module, None)
    assert f'pip install ".[{command}]"' in confusables_command(command, status=2).stderr


@pytest.mark.parametrize(("is_shut_down", "status"), [(True, 0), (False, 1)])
def test_exit_is_quiet_while_the_input_is_still_open(tmp_path, is_shut_down, status):
    with Editor(tmp_path, stderr=subprocess.PIPE) as editor:
        if is_shut_down:
            assert editor.request("shutdown")["result"] is None
        editor.notify("exit")
        assert (editor.process.wait(60), editor.process.stderr.read()) == (status, b"")


@pytest.mark.skipif(sys.platform == "win32", reason="sends a signal")
def test_an_interrupt_does_not_wait_for_the_input_to_end(tmp_path):
    with Editor(tmp_path, stderr=subprocess.PIPE) as editor:
        editor.process.send_signal(signal.SIGINT)
        assert (editor.process.wait(60), editor.process.stderr.read()) == (-signal.SIGINT, b"")


def test_hides_what_the_baseline_records(tmp_path, confusables_command):
    (path := tmp_path / "a.md").write_text(WRONG)
    confusables_command("check", path, "--write-baseline", "old.json")
    (tmp_path / "confusables.toml").write_text('baseline = "old.json"')
    with Editor(tmp_path) as editor:
        (found,) = editor.open(path.as_uri(), f"It costs more then ten.\n\n{WRONG}")
    assert found["range"]["start"]["line"] == 0


def test_a_finding_over_two_lines_has_one_range_and_no_word_to_list():
    from lsprotocol.types import Position, Range, TextDocumentItem

    from confusables.lsp.document import OpenDocument
    from confusables.lsp.server import quick_fixes

    finding = Finding(6, 16, 1, 7, "the\r\n  the", ("the",), 1.0, "doubled", "")
    document = OpenDocument(
        TextDocumentItem("untitled:1", "plaintext", 0, "😀 See the\r\n  the end."), "utf-16"
    )
    document.check(
        SimpleNamespace(engine=SimpleNamespace(check=lambda *arguments: Outcome([finding], "en"))), set()
    )
    ((_, place),) = document.findings
    assert place == Range(Position(0, 7), Position(1, 5))
    assert [action.title for action in quick_fixes(document, finding, place)] == [
        'Replace with "the"',
        "Ignore here",
        "Turn this rule off: doubled",
    ]


@pytest.mark.parametrize(
    ("name", "language", "text"),
    [
        ("a.rst", "plaintext", "Run::\n\n    {0}\n\n{0}\n"),
        ("a", "asciidoc", "----\n{0}\n----\n\n{0}\n"),
        ("a.org", "org", "#+begin_src sh\n{0}\n#+end_src\n\n{0}\n"),
        ("a.py", "python", 'x = 1\ny = "{0}"\n\n\n# {0}\n'),
    ],
)
def test_the_format_comes_from_the_language_or_else_the_name(tmp_path, name, language, text):
    from lsprotocol.types import TextDocumentItem

    from confusables.lsp.document import OpenDocument

    document = OpenDocument(
        TextDocumentItem((tmp_path / name).as_uri(), language, 0, text.format(WRONG)), "utf-16"
    )
    document.check(Checker(), set())
    assert [place.start.line for _, place in document.findings] == [4]
