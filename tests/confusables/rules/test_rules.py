"""The bundled English model, rule by rule."""

import pytest

from confusables import Checker
from confusables.judging.habits import Habits
from confusables.rules import doubled, examining
from confusables.workspace.fixing import fixed
from tests.support import FIXTURES


@pytest.fixture(scope="module")
def checker():
    return Checker()


@pytest.fixture(scope="module")
def fast():
    return Checker(fast=True)


BY_COUNTS = [
    ("doubled", "Open the the file.", "Open the file."),
    ("doubled", "The the file is\nis open.", "The file is open."),
    ("doubled", "Read the [the guide](a.md) first.", "Read [the guide](a.md) first."),
    ("a/an", "It is a error, not an warning.", "It is an error, not a warning."),
    ("a/an", "It took a hour to find an unique name.", "It took an hour to find a unique name."),
    ("a/an", "Send a HTTP request to an URL.", "Send an HTTP request to a URL."),
    ("a/an", "We need a 8 bit value.", "We need an 8 bit value."),
    ("a/an", "It returns a `Option` or an `Result`.", "It returns an `Option` or a `Result`."),
    ("typo", "It helps alot with this.", "It helps a lot with this."),
    ("joined", "We go there everyday.", "We go there every day."),
    ("split", "They did it them selves.", "They did it themselves."),
    ("of/have", "You should of seen it.", "You should have seen it."),
    ("typo", "The results are availible online.", "The results are available online."),
    ("typo", "It is an object-orieted language.", "It is an object-oriented language."),
    ("then/than", "# Why Less Is Better Then More", "# Why Less Is Better Than More"),
]
BY_THE_NETWORK = [
    ("slip", "Please contract us for more information.", "Please contact us for more information."),
    ("form", "These function are called by the server.", "These functions are called by the server."),
    ("form", "It does not supports the old format.", "It does not support the old format."),
    ("its/it's", "i think its going to rain later", "i think it's going to rain later"),
]


@pytest.mark.parametrize(("rule", "text", "right"), BY_COUNTS + BY_THE_NETWORK)
def test_catches(checker, rule, text, right):
    findings = checker.check(text, "markdown")
    assert fixed(text, findings) == right
    assert {each.rule for each in findings} == {rule}
    assert all(each.evidence.endswith(".") and 0.3 < each.confidence <= 1 for each in findings)


@pytest.mark.parametrize(("rule", "text", "right"), BY_COUNTS)
def test_catches_without_the_network(fast, rule, text, right):
    assert fixed(text, fast.check(text, "markdown")) == right


@pytest.mark.parametrize(
    ("rule", "text", "right"), {each[0]: each for each in BY_COUNTS + BY_THE_NETWORK}.values()
)
def test_every_rule_can_be_disabled(rule, text, right):
    assert rule not in {each.rule for each in Checker(disable=[rule]).check(text, "markdown")}


def test_any_two_words_can_be_disabled():
    assert Checker(disable=["contact/contract"]).check(BY_THE_NETWORK[0][1]) == []


@pytest.mark.parametrize(
    "text",
    [
        "She had had enough, and knew that that was the end.",
        "We flew from Walla Walla to Bora Bora.",
        "It was very very very cold.",
        "If a and b are equal, plan A is the one to use.",
        "It is a historic day, and an honest one for a European union.",
        "It returns an `ndarray` or a `str`, from a SQL query or an SQL view.",
        "The optimisation and serialisation of the colours is done in a cafe in Sao Paulo.",
        "The kubelet restarts the webhook, and the linter checks the monorepo.",
        "Each name space has its own file system.",
        'It is a shortcut for the "-a ATTRIBUTE" option.',
        "When the queue is longer $n > 3$ then we wait.",
        "These everyday tasks take time.",
        "The controller now sleeps for 1 second between checks.",
        "The numeric values in the returned {fs.StatFs} object should be large.",
    ],
)
def test_allows(checker, fast, text):
    assert checker.check(text, "markdown") == fast.check(text, "markdown") == []


def test_a_word_that_the_code_has_is_less_suspect(checker):
    text = "Then the servor is started again.\n\n```\nrun --{}_name\n```\n"
    [plain], [in_code] = (checker.check(text.format(word), "markdown") for word in ("other", "Servor"))
    assert in_code.confidence < plain.confidence
    project = checker.engine.habits(text.format("Servor"), "markdown")
    assert checker.engine.check(text.format("Servor"), "markdown", {}, project=project).findings == [in_code]


def test_a_word_that_the_project_repeats_is_less_suspect(checker):
    text = "Then the servor is started again."
    others = "\n\n".join(f"The servor has {number} parts." for number in range(12))
    project = Habits.together([checker.engine.habits(text), checker.engine.habits(others)])
    [alone] = checker.check(text)
    assert alone.replacements[0] == "server"
    assert all(
        each.confidence < alone.confidence - 0.2
        for each in checker.engine.check(text, "plain", {}, project=project).findings
    )


def test_batches_and_threads_do_not_change_the_findings(checker, monkeypatch):
    text = "\n\n".join(each[1] for each in BY_COUNTS + BY_THE_NETWORK)
    monkeypatch.setattr(examining, "_BATCH_FOR_NETWORK", 60)
    in_batches, whole = Checker().check(text, "markdown"), checker.check(text, "markdown")
    assert [each[:6] for each in in_batches] == [each[:6] for each in whole]
    assert [each.confidence for each in in_batches] == pytest.approx(
        [each.confidence for each in whole], abs=0.002
    )


def test_a_model_of_the_first_release_keeps_to_its_sets():
    text = "faafix su tal re re geegiix ."
    assert [each.word for each in Checker(FIXTURES / "confusables-v1.model").check(text)] == ["tal"]
    findings = Checker(FIXTURES / "confusables-v1.model", spelling=True).check(text)
    assert [(each.rule, each.replacements[0]) for each in findings[1:]] == [("spelling", "geegix")]


@pytest.mark.parametrize("is_fast", [False, True])
def test_a_paragraph_is_judged_alone(is_fast):
    checker, wrong = Checker(fast=is_fast), "Their is more then"
    texts = (f"{before}\n\n{wrong}\n\n{after}" for before, after in (("Yes.", "The end"), ("Of", "Zebras")))
    one, other = ([(each.word, each.confidence) for each in checker.check(text)] for text in texts)
    assert one == other != []


def test_the_recipe_for_a_rule_works(monkeypatch):
    page = (FIXTURES.parents[1] / "docs/architecture.md").read_text(encoding="utf-8")
    names = vars(doubled).copy()
    exec(page.partition("```py\n")[2].partition("```")[0], names)
    monkeypatch.setattr(examining, "RULES", (*examining.RULES, names["LowerCaseI"]))
    text = "That is what i said."
    assert fixed(text, Checker().check(text)) == "That is what I said."
    assert Checker(disable=["capital"]).check(text) == []
