"""What reports, editors and servers say about a finding and its rule."""

from typing import Literal, NamedTuple

from confusables.checker import Finding
from confusables.experts.sets import fold

Category = Literal["confused words", "spelling", "grammar", "repetition", "spacing"]


class Rule(NamedTuple):
    description: str
    category: Category


# A rule with a slash is a set of words, and is named after them: then/than.
_RULES = {
    "spelling": Rule("Possible spelling mistake", "spelling"),
    "typo": Rule("Misspelled word", "spelling"),
    "doubled": Rule("Word written twice", "repetition"),
    "a/an": Rule('"a" or "an" that does not suit the sound after it', "grammar"),
    "split": Rule("One word written as two", "spacing"),
    "joined": Rule("Two words written as one", "spacing"),
    "form": Rule("Wrong form of a word", "grammar"),
    "slip": Rule("Real word typed for a similar one", "confused words"),
}


def describe_rule(name: str) -> Rule:
    if name in _RULES:
        return _RULES[name]
    return Rule(f"Confused words: {name}", "confused words") if "/" in name else Rule(name, "grammar")


def message(finding: Finding) -> str:
    return f'"{on_one_line(finding.word)}" may be a mistake for "{on_one_line(finding.replacements[0])}"'


def message_with_evidence(finding: Finding) -> str:
    return f"{message(finding)}. {finding.evidence}"


def on_one_line(text: str) -> str:
    """A finding of two words may have a line break and an indent between them."""
    return " ".join(text.split())


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}" if number == 1 else f"{number:,} {noun}s"


def narrowest_rule(finding: Finding) -> str:
    """The least to disable to be rid of a finding: of the set to/too/two, only the pair that it is about."""
    involved = set(map(fold, (finding.word, *finding.replacements)))
    pair = [word for word in finding.rule.split("/") if word in involved]
    return "/".join(pair) if len(pair) > 1 else finding.rule


def word_to_list(finding: Finding) -> str | None:
    """What to add to the word list to be rid of a finding. None if the fault is not in one word."""
    if len(finding.word.split()) > 1 or finding.rule == "a/an":
        return None
    return fold(finding.word)
