"""A request to LanguageTool's /v2/check, and its reply."""

import re
from collections.abc import Mapping
from threading import Lock
from typing import Any, NamedTuple

from confusables.checker import Finding
from confusables.server.annotated import Annotated
from confusables.server.languages import Languages, describe
from confusables.workspace.reporting.positions import Units, length_in
from confusables.workspace.reporting.wording import describe_rule, message, message_with_evidence
from corpora.markup.masks import HIDDEN
from corpora.support.errors import InputError
from igtree import __version__

_CONTEXT, _SENTENCE = 40, 300  # Characters on each side of the word.
_SENTENCE_END = re.compile(r"(?<=[.!?])\s+|\n\s*\n")
_TAG = re.compile(r"[A-Za-z]{2,8}(?:[-_][A-Za-z0-9]{1,16}){0,6}")
_SOFTWARE = {
    "name": "confusables",
    "version": __version__,
    "buildDate": "",
    "apiVersion": 1,
    "premium": False,
    "status": "",
}
# A check takes thousands of short steps, so several at once would only fight for the interpreter.
_ONE_AT_A_TIME = Lock()


class _Category(NamedTuple):
    """As LanguageTool names it. Clients colour and filter findings by these."""

    id: str
    name: str
    issue_type: str


_CATEGORIES = {
    "confused words": _Category("CONFUSED_WORDS", "Commonly Confused Words", "grammar"),
    "spelling": _Category("TYPOS", "Possible Typo", "misspelling"),
    "grammar": _Category("GRAMMAR", "Grammar", "grammar"),
    "repetition": _Category("MISC", "Miscellaneous", "duplication"),
    "spacing": _Category("COMPOUNDING", "Compounding", "misspelling"),
}


def answer(form: Mapping[str, str], languages: Languages) -> dict[str, Any]:
    if ("text" in form) == ("data" in form):
        raise InputError("give either 'text' or 'data', form-encoded")
    if not _TAG.fullmatch(form.get("language", "")):
        raise InputError("give 'language' as a tag such as en-US, or as auto")
    text = Annotated.plain(form["text"]) if "text" in form else Annotated.parse(form["data"])
    tag, checker, confidence = languages.choose(
        form["language"], text.prose, _listed(form, "preferredVariants")
    )
    # The browser add-on asks twice, and would show every finding twice.
    findings = []
    if checker and form.get("mode") != "textLevelOnly":
        with _ONE_AT_A_TIME:
            findings = checker.check(text.prose)
    units = Units(text.original if findings else "", "utf-16")
    matches = [
        _match(text, units, finding, start)
        for finding in findings
        if _is_wanted(finding, form) and (start := text.place(finding.start, finding.end)) is not None
    ]
    return {
        "software": _SOFTWARE,
        "warnings": {"incompleteResults": False},
        "language": describe(tag) | {"detectedLanguage": describe(tag) | {"confidence": confidence}},
        "matches": matches,
    }


def _listed(form: Mapping[str, str], key: str) -> list[str]:
    return [name.strip() for name in form.get(key, "").split(",") if name.strip()]


def _is_wanted(finding: Finding, form: Mapping[str, str]) -> bool:
    rule = _rule(finding)
    names = {rule["id"], finding.rule, rule["category"]["id"]}
    if names.intersection(_listed(form, "disabledRules") + _listed(form, "disabledCategories")):
        return False
    enabled = _listed(form, "enabledRules") + _listed(form, "enabledCategories")
    is_enabled_only = form.get("enabledOnly", "").lower() in ("true", "yes")
    return not is_enabled_only or not names.isdisjoint(enabled)


def _rule(finding: Finding) -> dict[str, Any]:
    rule = describe_rule(finding.rule)
    category = _CATEGORIES[rule.category]
    name = finding.rule.upper().replace("/", "_").replace("'", "")
    if rule.category == "spelling":  # Clients offer "add to dictionary" if the id holds SPELLER_RULE.
        name = "SPELLER_RULE" if finding.rule == "spelling" else f"{name}_SPELLER_RULE"
    return {
        "id": f"CONFUSABLES_{name}",
        "description": rule.description,
        "issueType": category.issue_type,
        "category": {"id": category.id, "name": category.name},
    }


def _match(text: Annotated, units: Units, finding: Finding, start: int) -> dict[str, Any]:
    """`start` is the finding's offset in the original, with its markup."""
    end = start + len(finding.word)
    is_misspelled = describe_rule(finding.rule).category == "spelling"
    before, after = text.original[max(0, start - _CONTEXT) : start], text.original[end : end + _CONTEXT]
    opening = _SENTENCE_END.split(text.prose[max(0, finding.start - _SENTENCE) : finding.start])[-1]
    closing = _SENTENCE_END.split(text.prose[finding.start : finding.end + _SENTENCE])[0]
    return {
        "message": message_with_evidence(finding),
        "shortMessage": message(finding),
        "replacements": [{"value": word} for word in finding.replacements],
        "offset": units.before(start),
        "length": units.between(start, end),
        "context": {
            "text": re.sub(r"[\r\n]", " ", before + finding.word + after),
            "offset": length_in("utf-16", before),
            "length": units.between(start, end),
        },
        "sentence": (opening + closing).replace(HIDDEN, "").strip(),
        "type": {"typeName": "UnknownWord" if is_misspelled else "Other"},
        "rule": _rule(finding),
        "ignoreForIncompleteSentence": False,
        "contextForSureMatch": 0,
    }
