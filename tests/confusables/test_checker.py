from concurrent.futures import ThreadPoolExecutor

import pytest

from confusables import Checker, InputError
from confusables.workspace.fixing import fixed

WRONG = "It took more then an hour."


@pytest.fixture(scope="module")
def checker():
    return Checker()


@pytest.fixture(scope="module")
def speller():
    return Checker(spelling=True, words=["Kubectl", "frobnicate"])


@pytest.mark.parametrize(
    ("text", "right"),
    [
        (WRONG, "It took more than an hour."),
        ("I think its a good idea.", "I think it's a good idea."),
        ("We’re sure that your not alone.", "We’re sure that you’re not alone."),
        ("Their is no time left.", "There is no time left."),
        ("IT TOOK MORE THEN AN HOUR.", "IT TOOK MORE THAN AN HOUR."),
        ("It is never to late to learn.", "It is never too late to learn."),
    ],
)
def test_catches(checker, text, right):
    assert fixed(text, checker.check(text)) == right


@pytest.mark.parametrize(
    "text",
    [
        "",
        "then",
        "If it takes more, then we will wait.",
        'People write more "then" than they should.',
        "Open docs/more then/an hour.",
        "She said that Their is a fine name.",
        "Ik heb het of over de of een andere manier of niet gezegd.",
        "Qwrt zxcv then plkj mnbv.",
    ],
)
def test_allows(checker, text):
    assert checker.check(text) == []


def test_a_finding_says_where_and_why(checker):
    [finding] = checker.check("😀 Hello.\r\n\r\n😀 " + WRONG)
    assert finding[:6] == (27, 31, 3, 16, "then", ("than",))
    assert finding.rule == "then/than" and finding.confidence > 0.9
    assert "more ___" in finding.evidence and '"than" about' in finding.evidence


def test_rules_and_words_can_be_switched():
    style = "It is a matter among you and me. There is no difference among the two."
    assert Checker().check(style) == []
    assert {finding.rule for finding in Checker(enable=["style"]).check(style)} == {"among/between"}
    assert Checker(disable=["than/then"]).check(WRONG) == Checker(words=["THEN"]).check(WRONG) == []
    with pytest.raises(InputError, match="sensitivity"):
        Checker(sensitivity="extreme")


@pytest.mark.parametrize(
    ("markup", "text", "lines"),
    [
        ("markdown", "<!-- confusables: ignore-next-line -->\n{0}\n\n{0}", [4]),
        ("markdown", "{0} <!-- confusables: ignore-line -->\n\n`confusables: ignore-file` {0}", [3]),
        ("latex", "% confusables: ignore-start\n{0}\n{0}\n% confusables: ignore-end\n{0}", [5]),
        ("html", "<p>{0}</p>\n<!-- confusables: ignore-file -->", []),
        ("plain", "{0}\n# confusables: ignore-start\n{0}", [1]),
    ],
)
def test_ignore_comments(checker, markup, text, lines):
    assert [finding.line for finding in checker.check(text.format(WRONG), markup)] == lines


def test_a_fix_never_eats_markup(checker):
    assert checker.check("It took more th**en an** hour.", "markdown") == []
    text = "<p>We&rsquo;re sure the dog wagged it&rsquo;s tail, and <b>your</b> not.</p>"
    assert fixed(text, checker.check(text, "html")).startswith(
        "<p>We&rsquo;re sure the dog wagged its tail, and <b>you"
    )


@pytest.mark.parametrize(
    ("text", "right"),
    [
        ("I will definately come.", "I will definitely come."),
        ("Thats what I dont know.", "That's what I don't know."),
        ("We swam acress the river.", "We swam across the river."),
        ("She is an acress in films.", "She is an actress in films."),
    ],
)
def test_spelling_is_ranked_by_context(checker, speller, text, right):
    assert fixed(text, speller.check(text)) == right
    assert {finding.rule for finding in checker.check(text)} == {"typo"}
    assert {finding.rule for finding in Checker(spelling=True, disable=["typo"]).check(text)} == {"spelling"}


def test_spelling_leaves_names_code_and_listed_words(speller):
    assert (
        speller.check(
            "Ask Marvyn to frobnicate the `recieve` call in getFoo with kubectl or foo.barr.", "markdown"
        )
        == []
    )


def test_threads_get_the_same_findings(speller):
    texts = [f"{'Well. ' * n}{WRONG} It is definately late." for n in range(40)]
    with ThreadPoolExecutor(8) as pool:
        assert list(pool.map(speller.check, texts)) == list(map(speller.check, texts))


def test_a_very_long_paragraph_is_cut_between_sentences(checker, monkeypatch):
    monkeypatch.setattr("confusables.checker._LONGEST_PARAGRAPH", 70)
    text = " ".join([WRONG] * 9)
    assert fixed(text, checker.check(text)) == text.replace("then", "than")
