"""The last line of a run: what was checked, what came of it, and what was passed over."""

from collections import Counter
from dataclasses import dataclass, field

from confusables.workspace.reporting.wording import counted

_REASONS_SHOWN = 6
_REASONS_SHOWN_IN_A_WARNING = 30


@dataclass
class Summary:
    checked: int = 0
    errors: int = 0
    findings: int = 0
    fixed: int = 0
    in_baseline: int = 0
    in_other_languages: int = 0  # Files in a language that has no model.
    passed_over: Counter[str] = field(default_factory=Counter)
    passed_over_code: bool = False

    def __str__(self) -> str:
        if self.checked:
            sentences = [f"Checked {counted(self.checked, 'file')}: {self._outcome()}."]
        elif self.errors:
            sentences = [f"warning: nothing was checked: {counted(self.errors, 'error')}."]
        elif self.passed_over:
            sentences = ["warning: nothing was checked."]
        else:
            sentences = ["warning: nothing was checked: there are no files, or git ignores them all."]
        if self.in_other_languages:
            sentences.append(f"No model has the language of {counted(self.in_other_languages, 'file')}.")
        if self.passed_over:
            sentences.append(f"Passed over {counted(self.passed_over.total(), 'file')}: {self._reasons()}.")
        if self.passed_over_code:
            sentences.append("--comments checks source code.")
        return " ".join(sentences)

    def _outcome(self) -> str:
        left = counted(self.findings, "finding") if self.findings else "no findings"
        parts = [f"{self.fixed:,} fixed", f"{left} left"] if self.fixed else [left]
        if self.in_baseline:
            parts.append(f"{self.in_baseline:,} in the baseline")
        if self.errors:
            parts.append(counted(self.errors, "error"))
        return ", ".join(parts)

    def _reasons(self) -> str:
        shown = self.passed_over.most_common(_REASONS_SHOWN if self.checked else _REASONS_SHOWN_IN_A_WARNING)
        parts = [f"{count:,} {reason}" for reason, count in shown]
        if others := self.passed_over.total() - sum(count for _, count in shown):
            parts.append(counted(others, "other"))
        return ", ".join(parts)
