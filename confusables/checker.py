"""The checker. It knows text and offsets, and nothing of files or editors."""

import re
from bisect import bisect_right
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import NamedTuple

import numpy as np

from confusables.experts.ensemble import SENSITIVITIES, Ensemble
from confusables.experts.sets import fold
from confusables.ignores import Ignored
from confusables.judging.habits import Habits, code_keys, word_keys
from confusables.judging.judges import bundled_judges, sigmoid
from confusables.judging.passage import Paragraph
from confusables.languages.bundled import checker_model_of
from confusables.rules.panel import Memo, Panel
from confusables.rules.rule import Options, Switches
from confusables.rules.settling import Verdict, unrivalled, weighed
from corpora.markup.formats import mask
from corpora.markup.masks import BREAK
from corpora.reading.sources import StrPath
from corpora.support.errors import InputError
from igtree.languages.bundled import refuse_both

_LINE_ENDS = re.compile(r"\r\n?|\n")
# In documents full of jargon, a typo is right less often than its confidence says, and a/an more often.
_SURE_CONFIDENCE, _SURE_CONFIDENCE_OF_RULE = 0.94, {"typo": 0.99, "spelling": 0.99, "a/an": 0.5}
_LONGEST_PARAGRAPH = 100_000  # Characters. A longer one is cut, because a batch's memory grows with it.

AUTO = "auto"


class Finding(NamedTuple):
    """`start` and `end` count code points from 0; `line` and `column` count from 1."""

    start: int
    end: int
    line: int
    column: int
    word: str
    replacements: tuple[str, ...]
    confidence: float
    rule: str
    evidence: str


def is_sure(finding: Finding) -> bool:
    """Whether its first replacement can be applied unread."""
    return finding.confidence >= _SURE_CONFIDENCE_OF_RULE.get(finding.rule, _SURE_CONFIDENCE)


def line_starts(text: str) -> list[int]:
    return [0, *(match.end() for match in _LINE_ENDS.finditer(text))]


class Checker:
    """Finds wrong words. It never changes, so threads may share one.

    `language` names a bundled model, or is "auto" to recognise each text's language among them.
    `disable` and `enable` name rules, such as "then/than" or "typo"; "style" stands for all choices of
    style, which are off unless enabled. `words` are never reported. `fast` leaves out the network.
    """

    def __init__(
        self,
        model: StrPath | None = None,
        *,
        language: str | None = None,
        sensitivity: str = "normal",
        spelling: bool = False,
        disable: Iterable[str] = (),
        enable: Iterable[str] = (),
        words: Iterable[str] = (),
        fast: bool = False,
    ) -> None:
        if sensitivity not in SENSITIVITIES:
            raise InputError(f"sensitivity must be one of {', '.join(SENSITIVITIES)}, not {sensitivity!r}")
        refuse_both(model, language)
        if language not in (None, AUTO):
            model = checker_model_of(language)
        ensemble = model if isinstance(model, Ensemble) else Ensemble.load(model)
        options = Options(
            ensemble=ensemble,
            network=None if fast else ensemble.network,
            sensitivity=sensitivity,
            spelling=spelling,
            disabled=Switches(disable),
            enabled=Switches(enable),
            judges=bundled_judges(),
        )
        allowed_words = frozenset(map(fold, [words] if isinstance(words, str) else words))
        self.engine = Engine(Panel(options, allowed_words, recognises=language == AUTO))

    @property
    def language(self) -> str:
        """The language tag that the model was trained with, or "auto"."""
        return AUTO if self.engine.panel.recognises else self.engine.ensemble.language

    def check(self, text: str, markup: str = "plain") -> list[Finding]:
        """The findings in `text`, in order. `markup` names its format."""
        return self.engine.check(text, markup, {}).findings


class Outcome(NamedTuple):
    findings: list[Finding]
    language: str | None  # None if no model has it. Then only the passages in English were checked.


class Engine:
    """What the command and the servers need of a checker. It is no public API."""

    def __init__(self, panel: Panel) -> None:
        self.panel, self.ensemble = panel, panel.ensemble

    def check(self, text: str, markup: str, memo: Memo, *, project: Habits | None = None) -> Outcome:
        """`memo` holds the paragraphs seen last, and is updated. `project` includes this text's habits."""
        if not isinstance(text, str):
            raise InputError(f"expected the text as a string, not {type(text).__name__}")
        masked = mask(text, markup)
        paragraph_at = dict(_paragraphs(text, masked))
        language = self.panel.examine(list(dict.fromkeys(paragraph_at.values())), memo)
        verdicts = _verdicts(memo, project, text, masked)
        if not verdicts:
            return Outcome([], language)
        starts, apostrophe, ignored = line_starts(text), _apostrophe_of(text), Ignored(text, masked, markup)
        findings = []
        for offset, paragraph in paragraph_at.items():
            for verdict in verdicts.get(paragraph, ()):
                start, end = memo[paragraph].spans[verdict.doubt.position, verdict.doubt.tokens]
                if offset + start not in ignored:
                    findings.append(_finding(verdict, text, offset + start, offset + end, starts, apostrophe))
        return Outcome(findings, language)

    def habits(self, text: str, markup: str = "plain") -> Habits:
        """What a document repeats. `Habits.together` adds those of a project up."""
        masked = mask(text, markup)
        distinct = dict.fromkeys(paragraph for _, paragraph in _paragraphs(text, masked))
        return Habits.of_paragraphs([each.masked for each in distinct], code_keys(text, masked))


def _paragraphs(text: str, masked: str) -> Iterator[tuple[int, Paragraph]]:
    """Those that hold anything, each with its offset."""
    start = 0
    while start < len(masked):
        limit = start + _LONGEST_PARAGRAPH
        end = masked.find(BREAK, start, limit)
        if end < 0:
            end = len(masked) if len(masked) <= limit else _cut_before(masked, start, limit)
        if end > start and not masked[start:end].isspace():
            yield start, Paragraph(masked[start:end], text[start:end])
        start = end + 1 if masked.startswith(BREAK, end) else end


def _cut_before(masked: str, start: int, limit: int) -> int:
    """After the last sentence that fits, or else after the last word."""
    for separator in (". ", " ", "\n"):
        if (found := masked.rfind(separator, (start + limit) // 2, limit)) >= 0:
            return found + len(separator)
    return limit


def _finding(
    verdict: Verdict, text: str, start: int, end: int, starts: list[int], apostrophe: str
) -> Finding:
    """`starts` are those of the text's lines."""
    line, replacements = bisect_right(starts, start), verdict.doubt.replacements
    if not verdict.doubt.keeps_markup:
        replacements = tuple(each.replace("'", apostrophe) for each in replacements)
    return Finding(
        start=start,
        end=end,
        line=line,
        column=start - starts[line - 1] + 1,
        word=text[start:end],
        replacements=replacements,
        confidence=round(sigmoid(verdict.log_odds), 3),
        rule=verdict.rule,
        evidence=verdict.doubt.evidence,
    )


def _verdicts(memo: Memo, project: Habits | None, text: str, masked: str) -> dict[Paragraph, list[Verdict]]:
    """For the paragraphs that have any."""
    doubted = {paragraph: each.doubts for paragraph, each in memo.items() if each.doubts}
    if not doubted:
        return {}
    all_doubts = [doubt for doubts in doubted.values() for doubt in doubts]
    if project is None:
        token_keys = np.concatenate([word_keys([""]), *(each.token_keys for each in memo.values())])
        subjects = [doubt.subject for doubt in all_doubts if doubt.subject]
        project = Habits.of(token_keys, code_keys(text, masked), only=subjects)
    all_verdicts = iter(weighed(all_doubts, project))
    found = {}
    for paragraph, doubts in doubted.items():
        if own := [each for each in islice(all_verdicts, len(doubts)) if each]:
            found[paragraph] = unrivalled(own)
    return found


def _apostrophe_of(text: str) -> str:
    """The apostrophe that the text mostly uses inside words."""
    if "’" not in text and "&" not in text:
        return "'"
    kinds = ("'", "’", "&rsquo;", "&#8217;", "&#39;", "&apos;")
    return max(kinds, key=lambda kind: len(re.findall(rf"{kind}(?<=\w{kind})(?=\w)", text)))
