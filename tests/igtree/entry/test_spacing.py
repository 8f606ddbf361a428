"""One table of cases, for `Writing` and for the pad's script."""

import json
import re
import shutil
import subprocess
from pathlib import Path

import pytest

import igtree
from igtree import Predictor, Writing
from igtree.entry.spacing import spacing_rules

AS_TYPED = [
    "ann@example.org",
    "ann.smith+pad@mail.example.co.uk",
    "https://example.org/a.html",
    "www.example.org/find?q=a,b;c!d",
    "e.g. apples",
    "i.e. pears, etc. and so on",
    "notes.txt",
    "src/main.py",
    "my_file.tar.gz",
    "C:\\Users\\ann\\a.docx",
    "iPhone",
    "3.14, 1,000.50 or 12:30",
    "Open .gitignore and README.MD at localhost:8080 or 192.168.0.1",
    "Ask Dr. smith at 5 p.m. about the U.S. and a Ph.D. in v1.2.3 vs. v2",
    "J. r. r. wrote it",
    "Wait... what",
    "It is .5 off :)",
    "Quoi ? Non !",
    '"Why?" he asked',
    "Any friend(s) of f(x)",
    "你好,世界。再见",
    "გამარჯობა",
    "ß",
]
# The keys, with [a pick] and ⌫ for a backspace, and the text that they give.
CASES = [
    *((text, text) for text in AS_TYPED),
    ("hello. it is. so! yes? no\nnext", "Hello. It is. So! Yes? No\nNext"),
    ("so do I. then", "So do I. Then"),
    ("mail ann@example.org. then wait", "Mail ann@example.org. Then wait"),
    ('it was 1990. "then." so', 'It was 1990. "Then." So'),
    ("¿qué? élan. жук", "¿Qué? Élan. Жук"),
    ("yes,please", "Yes, please"),
    ("what?!no", "What?! No"),
    ('"well," he said', '"Well," he said'),
    ("thank y[you]", "Thank you "),
    ("thank y[you].", "Thank you. "),
    ("thank y[you]. so", "Thank you. So"),
    ("thank y[you]...so", "Thank you... so"),
    ("[Yes]\nno", "Yes\nNo"),
    ("([Yes])", "(Yes) "),
    ('[Say]"[yes]"', 'Say "yes" '),
    ("[Well]-[known]", "Well-known "),
    ("[Ann]'s", "Ann's"),
    ("[ann]@e[example].org", "ann@example.org"),
    ("an[ann@example.org].", "ann@example.org. "),
    ("[https]://a.org", "https://a.org"),
    ("at 5 [a].m. sharp", "At 5 a.m. sharp"),
    ("done.[Next]", "Done. Next "),
    ("notes.t[txt]", "notes.txt "),
    ("[你][好]", "你好"),
    ("v⌫an Gogh", "van Gogh"),
    ("v⌫⌫", ""),
    ("anm⌫n@a.org", "ann@a.org"),
    ("yes,⌫no", "Yes,no"),
    ("[Yes]⌫", "Yes"),
    ("[Yes].⌫", "Yes."),
    ("[Yes]-⌫", "Yes -"),
    ("[Yes]⌫ .", "Yes ."),
]
IN_NODE = """
import { readFileSync } from "node:fs";
import { Spacing } from "./spacing.mjs";
const [rules, cases] = JSON.parse(readFileSync(0, "utf8"));
console.log(JSON.stringify(cases.map((steps) => {
  const spacing = new Spacing(rules, {});
  return steps.reduce((text, [word, key]) => {
    const edit = word ? spacing.picked(text, text.match(/[A-Za-z]*$/)[0].length, word)
      : key === "⌫" ? spacing.backspace() ?? { removed: 1, added: "" }
      : spacing.typed(text, key);
    return text.slice(0, text.length - edit.removed) + edit.added;
  }, "");
})));
"""


def steps(keys):
    """For each, the word picked or else the key."""
    return re.findall(r"\[(.+?)\]|(.)", keys, re.DOTALL)


@pytest.fixture(scope="module")
def predictor(english):
    return Predictor(english)


@pytest.mark.parametrize(("keys", "text"), CASES)
def test_writing(predictor, keys, text):
    writing = Writing(predictor)
    for word, key in steps(keys):
        if word:
            writing.accept(word)
        elif key == "⌫":
            writing.backspace()
        else:
            writing.type(key)
    assert writing.text == text


@pytest.mark.skipif(not shutil.which("node"), reason="needs Node.js")
def test_the_pads_script(tmp_path):
    shutil.copy(Path(igtree.__file__).parent / "pad/page/spacing.js", tmp_path / "spacing.mjs")
    (tmp_path / "run.mjs").write_text(IN_NODE, encoding="utf-8")
    given = json.dumps([spacing_rules(), [steps(keys) for keys, _ in CASES]])
    texts = json.loads(subprocess.check_output(["node", tmp_path / "run.mjs"], input=given.encode()))
    assert texts == [text for _, text in CASES]


def test_without_the_aids_nothing_is_added(predictor):
    writing = Writing(predictor, automatic=False)
    writing.type("yes,th")
    writing.accept("thanks")
    writing.backspace()
    assert writing.text == "yes,thank"


def test_a_program_may_replace_the_text(predictor):
    writing = Writing(predictor)
    writing.accept("Yes")
    writing.text = "No"
    writing.type(" ")
    assert writing.text == "No "
