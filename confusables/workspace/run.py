"""One run of `confusables check`: choose the files, check them, and then report, fix or record."""

from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import Protocol

from confusables.checker import Finding
from confusables.workspace.baseline import Baseline
from confusables.workspace.checking import Checked, check_targets
from confusables.workspace.fixing import Decision, fixed, keeping_tables, moved, rewrite
from confusables.workspace.patches import patch_for
from confusables.workspace.reporting.reports import Located
from confusables.workspace.reporting.summary import Summary
from confusables.workspace.selection import Selection
from corpora.support.atomic import check_writable
from corpora.support.errors import InputError
from igtree.languages.bundled import bundled_languages

_LANGUAGE_WARNINGS = 5  # The last line counts the rest.

Decide = Callable[[Checked], Decision]


class Listener(Protocol):
    """What a front end is told as the run goes on."""

    def failed(self, error: InputError) -> None: ...

    def fixed(self, name: str, finding: Finding) -> None: ...

    def tell(self, remark: str) -> None: ...

    def output(self, data: bytes) -> None:
        """A patch, or the fixed text of standard input."""


class Run:
    """Call one of `report`, `fix`, `diff` and `write_baseline`. Then `left` and `summary` hold the outcome.

    No file's failure ends the run: the listener is told, and the other files are still dealt with.
    """

    def __init__(
        self,
        selection: Selection,
        listener: Listener,
        *,
        markup: str | None = None,
        encoding: str | None = None,
        threads: int | None = None,
    ) -> None:
        self.left: list[Located] = []
        self.summary = Summary(passed_over=selection.passed_over, passed_over_code=selection.passed_over_code)
        self._targets, self._listener = selection.targets, listener
        self._markup, self._encoding, self._threads = markup, encoding, threads
        self._errors: set[str] = set()
        for error in selection.errors:
            self._fail(error)

    def report(self) -> None:
        for checked in self._with_new_findings():
            self._leave(checked, checked.document.text, checked.findings)

    def fix(self, decide: Decide, *, check_all_first: bool = False) -> None:
        """`check_all_first` is for a `decide` that asks a person, who should not wait between files."""
        files: Iterable[Checked] = self._with_new_findings()
        for checked in list(files) if check_all_first else files:
            try:
                self._fix(checked, self._decision(checked, decide))
            except InputError as error:
                self._fail(error)
                self._leave(checked, checked.document.text, checked.findings)

    def diff(self, decide: Decide) -> None:
        for checked in self._with_new_findings():
            self._leave(checked, checked.document.text, checked.findings)
            try:
                decision = self._decision(checked, decide)
                patch = patch_for(checked.target.source.path, checked.document, decision.accepted)
            except InputError as error:
                self._fail(error)
            else:
                self._listener.output(patch)

    def write_baseline(self, path: Path) -> None:
        """Entries of files that are not checked in this run are kept."""
        check_writable(path)
        baseline = Baseline.load(path, missing_ok=True)
        # An editor or a hook checks a file without the rest of its project, and can find other things then.
        for target, document, findings, _ in self._checked(also_alone=True):
            baseline.record(target.source.path, document.text, findings)
            self.summary.in_baseline += len(findings)
        baseline.save()

    def _checked(self, *, also_alone: bool = False) -> Iterator[Checked]:
        results = check_targets(
            self._targets,
            markup=self._markup,
            encoding=self._encoding,
            threads=self._threads,
            also_alone=also_alone,
        )
        for result in results:
            if isinstance(result, InputError):
                self._fail(result)
            else:
                self.summary.checked += 1
                if result.language is None:
                    self._warn_of_language(result)
                yield result

    def _warn_of_language(self, checked: Checked) -> None:
        self.summary.in_other_languages += 1
        if self.summary.in_other_languages <= _LANGUAGE_WARNINGS:
            self._listener.tell(
                f"warning: {checked.target.path}: is in none of the bundled languages "
                f"({', '.join(bundled_languages())}), so only its passages in English were checked"
            )

    def _with_new_findings(self) -> Iterator[Checked]:
        """The files with findings that no baseline hides; and standard input, which `fix` must pass on."""
        names = {target.settings.baseline for target in self._targets}
        baselines = {name: Baseline.load(Path(name)) for name in names if name}
        for target, document, findings, language in self._checked():
            new = findings
            if target.settings.baseline:
                new = baselines[target.settings.baseline].unknown(target.source.path, document.text, findings)
                self.summary.in_baseline += len(findings) - len(new)
            if new or target.source.path is None:
                yield Checked(target, document, new, language)

    def _decision(self, checked: Checked, decide: Decide) -> Decision:
        wanted = decide(checked)
        possible = keeping_tables(wanted, checked.document)
        for finding in sorted(set(wanted.accepted) - set(possible.accepted)):
            place = f"{checked.target.path}:{finding.line}:{finding.column}"
            self._listener.tell(f"{place}: not fixed, because that would move a column of its table")
        return possible

    def _fix(self, checked: Checked, decision: Decision) -> None:
        source, document = checked.target.source, checked.document
        text = fixed(document.text, decision.accepted)
        if source.path is None:
            self._listener.output(document.encode(text))
        elif decision.accepted:
            rewrite(source.path, document, text)
        for finding in decision.accepted:
            self._listener.fixed(source.name, finding)
        self.summary.fixed += len(decision.accepted)
        self._leave(checked, text, moved(decision, text))

    def _leave(self, checked: Checked, text: str, findings: list[Finding]) -> None:
        path, is_unseen = checked.target.path, not checked.document.is_text_file
        self.left += [Located.of(path, text, finding, is_unseen=is_unseen) for finding in findings]
        self.summary.findings += len(findings)

    def _fail(self, error: InputError) -> None:
        if str(error) not in self._errors:  # A broken model or settings file fails many files alike.
            self._errors.add(str(error))
            self.summary.errors += 1
            self._listener.failed(error)
