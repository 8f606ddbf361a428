"""A request to LanguageTool's /v2/check, and its reply."""

import re
from collections.abc import Mapping
from typing import Any

from confusables.checker import Finding
from confusables.positions import Units, length_in
from confusables.reports import message
from confusables.server.annotated import Annotated
from confusables.server.languages import Languages, describe
from corpora.errors import InputError
from corpora.markup.masks import HIDDEN
from igtree import __version__

_CONTEXT, _SENTENCE = 40, 300  # Characters on each side of the word.
_SENTENCE_END = re.compile(r"(?<=[.!?])\s+|\n\s*\n")
_TAG = re.compile(r"[A-Za-z]{2,8}(?:[-_][A-Za-z0-9]{1,16}){0,6}")


def answer(form: Mapping[str, str], languages: Languages) -> dict[str, Any]:
    if ("text" in form) == ("data" in form):
        raise InputError("give either 'text' or 'data', form-encoded")
    if not _TAG.fullmatch(form.get("language", "")):
        raise InputError("give 'language' as a tag such as en-US, or as auto")
    text = Annotated.plain(form["text"]) if "text" in form else Annotated.parse(form["data"])
    tag, checker = languages.choose(form["language"], text.prose, _listed(form, "preferredVariants"))
    # The browser add-on asks twice, and would show every finding twice.
    findings = checker.check(text.prose) if checker and form.get("mode") != "textLevelOnly" else []
    units = Units(text.original if findings else "", "utf-16")
    matches = [
        _match(text, units, finding, start)
        for finding in findings
        if _is_wanted(finding, form) and (start := text.place(finding.start, finding.end)) is not None
    ]
    return {
        "software": {
            "name": "confusables", "version": __version__, "buildDate": "",
            "apiVersion": 1, "premium": False, "status": "",
        },
        "warnings": {"incompleteResults": False},
        "language": describe(tag) | {"detectedLanguage": describe(tag) | {"confidence": 1.0}},
        "matches": matches,
    }  # fmt: skip


def _listed(form: Mapping[str, str], key: str) -> list[str]:
    return [name.strip() for name in form.get(key, "").split(",") if name.strip()]


def _is_wanted(finding: Finding, form: Mapping[str, str]) -> bool:
    rule = _rule(finding)
    names = {rule["id"], finding.rule, rule["category"]["id"]}
    if names.intersection(_listed(form, "disabledRules") + _listed(form, "disabledCategories")):
        return False
    enabled = _listed(form, "enabledRules") + _listed(form, "enabledCategories")
    return form.get("enabledOnly", "").lower() not in ("true", "yes") or bool(names.intersection(enabled))


def _rule(finding: Finding) -> dict[str, Any]:
    # Clients offer "add to dictionary" for a rule whose id holds SPELLER_RULE.
    if finding.rule == "spelling":
        name, description, category = "SPELLER_RULE", "Possible spelling mistake", ("TYPOS", "Possible Typo")
    else:
        name = finding.rule.upper().replace("/", "_").replace("'", "")
        description, category = (
            f"Confused words: {finding.rule}",
            ("CONFUSED_WORDS", "Commonly Confused Words"),
        )
    return {
        "id": f"CONFUSABLES_{name}",
        "description": description,
        "issueType": "misspelling" if finding.rule == "spelling" else "grammar",
        "category": dict(zip(("id", "name"), category, strict=True)),
    }


def _match(text: Annotated, units: Units, finding: Finding, start: int) -> dict[str, Any]:
    end = start + len(finding.word)
    before, after = text.original[max(0, start - _CONTEXT) : start], text.original[end : end + _CONTEXT]
    opening = _SENTENCE_END.split(text.prose[max(0, finding.start - _SENTENCE) : finding.start])[-1]
    closing = _SENTENCE_END.split(text.prose[finding.start : finding.end + _SENTENCE])[0]
    return {
        "message": f"{message(finding)}. {finding.evidence}",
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
        "type": {"typeName": "UnknownWord" if finding.rule == "spelling" else "Other"},
        "rule": _rule(finding),
        "ignoreForIncompleteSentence": False,
        "contextForSureMatch": 0,
    }
