import re
from pathlib import Path

import pytest

from confusables import Finding, InputError
from confusables.workspace.baseline import Baseline

OLD = "# Notes\n\nThe whole job took more then an hour to do, all told.\n\nTasks:\n- then one\n- last item\n"


def findings_in(text):
    return [
        Finding(*match.span(), 0, 0, "then", ("than",), 1.0, "then/than", "")
        for match in re.finditer("then", text)
    ]


def new_in(text):
    """What follows each finding that a saved baseline of OLD does not hide."""
    Path("a.md").touch()
    baseline = Baseline.load(Path("old.json"), missing_ok=True)
    baseline.record(Path("a.md"), OLD, findings_in(OLD))
    baseline.save()
    unknown = Baseline.load(Path("old.json")).unknown(Path("a.md"), text, findings_in(text))
    return [text[finding.end :].split()[0] for finding in unknown]


@pytest.mark.parametrize(
    "text",
    [
        "A new start.\n\n" + OLD,
        OLD.replace("\n", "\r\n"),
        OLD.replace("more then an", "more\n  then\n  an"),
        OLD.replace("whole job took", "work lasted"),
        OLD.replace("- then one\n", "- new first\n- then one\n- new third\n"),
        "\n\n".join(reversed(OLD.split("\n\n"))),
    ],
    ids=["insert", "line ends", "wrap", "words before", "lines around", "reorder"],
)
def test_old_findings_stay_hidden(here, text):
    assert new_in(text) == []


def test_new_findings_are_not_hidden_by_similar_old_ones(here):
    assert new_in("The whole job took more then two days.\n\n" + OLD) == ["two"]
    assert new_in(OLD + "\n" + OLD) == ["an", "one"]
    assert new_in(OLD.replace("more then", "more than") + "\nIt is better then before.") == ["before."]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("<<<<<<< ours", "not valid JSON"),
        ("[]", "not a baseline"),
        ('{"confusables-baseline": 1, "files": {"a": [1]}}', "not a baseline"),
        ('{"confusables-baseline": 2}', "version 2"),
    ],
)
def test_a_damaged_baseline_is_named(here, content, cause):
    Path("old.json").write_text(content)
    with pytest.raises(InputError, match=f"old.json: .*{cause}"):
        Baseline.load(Path("old.json"))
