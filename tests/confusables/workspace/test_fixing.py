"""Findings of two words, which a line break may part: in patches, reports and later positions."""

import json
import random
import re
import shutil
import subprocess
from pathlib import Path

import pytest

from confusables import Finding
from confusables.workspace.fixing import Decision, fixed, moved
from confusables.workspace.patches import patch_for
from confusables.workspace.reporting.reports import Located, as_github, as_text
from confusables.workspace.reporting.sarif import as_sarif
from corpora.reading.documents import read_document
from corpora.reading.sources import Source


def findings_in(text):
    findings = []
    for match in re.finditer(r"the\s+the|alot", text):
        *above, line = text[: match.start()].split("\n")
        replacement, rule = ("a lot", "joined") if match[0] == "alot" else ("the", "doubled")
        findings.append(
            Finding(*match.span(), len(above) + 1, len(line) + 1, match[0], (replacement,), 1, rule, "")
        )
    return findings


def random_text(seed):
    rng = random.Random(seed)
    words = rng.choices(["the the", "the\nthe", "the\r\n  the", "alot", "é"], [1, 1, 1, 1, 20], k=60)
    return (
        "alot"
        + "".join(rng.choice([" ", "\n", "\r\n"]) + word + "," for word in words)
        + rng.choice(["", "\n"])
    )


@pytest.mark.skipif(not shutil.which("git"), reason="needs git")
def test_git_makes_the_fixed_text_from_the_patch(here):
    texts = {Path(f"{seed}.txt"): random_text(seed) for seed in range(50)}
    patch = b""
    for path, text in texts.items():
        path.write_bytes(text.encode())
        patch += patch_for(path, read_document(Source(path.name, path)), findings_in(text))
    subprocess.run(["git", "apply", "--whitespace=nowarn"], input=patch, check=True)
    for path, text in texts.items():
        assert path.read_bytes().decode() == fixed(text, findings_in(text))


def test_findings_that_are_left_move_to_their_new_places():
    for text in map(random_text, range(50)):
        findings = findings_in(text)
        decision = Decision(accepted=findings[::2], left=findings[1::2])
        new_text = fixed(text, decision.accepted)
        assert moved(decision, new_text) == findings_in(new_text)


def test_reports_of_a_finding_over_two_lines():
    text = "See the\r\n  the end."
    found = [Located.of("a.md", text, finding) for finding in findings_in(text)]
    assert list(as_text(found))[:3] == [
        'a.md:1:5: "the the" may be a mistake for "the" [doubled]',
        "    See the the end.",
        "        ^^^^^^^",
    ]
    assert next(as_github(found)).startswith("::warning file=a.md,line=1,endLine=2,title=doubled::")
    [run] = json.loads(next(as_sarif(found)))["runs"]
    region = run["results"][0]["locations"][0]["physicalLocation"]["region"]
    assert region == {"startLine": 1, "startColumn": 5, "endLine": 2, "endColumn": 6}
    assert run["tool"]["driver"]["rules"][0]["shortDescription"] == {"text": "Word written twice"}
