"""An open document, and its findings in the editor's terms."""

import gc
from pathlib import Path
from urllib.parse import unquote

from lsprotocol import types
from pygls.uris import to_fs_path

from confusables.checker import Checker, Finding
from confusables.lsp.choices import mark_of
from confusables.rules.panel import Memo
from confusables.workspace.baseline import Baseline
from confusables.workspace.reporting.positions import Units, end_of
from confusables.workspace.reporting.wording import message_with_evidence
from corpora.markup.formats import MARKUPS, format_of, markup_of_language_id
from corpora.support.errors import MarkupError

# VS Code opens each cell of a notebook as a document, at the notebook's path.
_SCHEMES_WITH_PATHS = ("file", "vscode-notebook-cell")


class OpenDocument:
    def __init__(self, item: types.TextDocumentItem, encoding: str) -> None:
        """`encoding` names the units in which the editor counts columns."""
        self.uri, self.text, self.version = item.uri, item.text, item.version
        self.path = _path_of(item.uri)
        self.findings: list[tuple[Finding, types.Range]] = []
        self._encoding = encoding
        self._markup = _markup_of(item)
        self._checker: Checker | None = None
        self._memo: Memo = {}

    def check(self, checker: Checker | None, ignored: set[str], baseline: Baseline | None = None) -> None:
        """Only paragraphs that the same checker has not seen are checked. `ignored` holds marks."""
        if checker is not self._checker:
            self._checker, self._memo = checker, {}
        text, markup = self.text, self._markup
        try:
            found = checker.engine.check(text, markup, self._memo).findings if checker else []
        except MarkupError:  # As a notebook's JSON may be, in the middle of an edit.
            found = []
        # Masking leaves cycles that hold a copy of the text, and the commands make the collector run seldom.
        gc.collect(generation=0)
        if baseline and self.path:
            found = baseline.unknown(self.path, text, found)
        if ignored:
            found = [finding for finding in found if self.mark(finding) not in ignored]
        units = Units(text if found else "", self._encoding)
        self.findings = [(finding, _range_of(finding, units)) for finding in found]

    def mark(self, finding: Finding) -> str:
        return mark_of(str(self.path or self.uri), self.text, finding)


def diagnostic(finding: Finding, place: types.Range) -> types.Diagnostic:
    return types.Diagnostic(
        range=place,
        message=message_with_evidence(finding),
        severity=types.DiagnosticSeverity.Warning,
        code=finding.rule,
        source="confusables",
    )


def _path_of(uri: str) -> Path | None:
    scheme, _, rest = uri.partition(":")
    name = to_fs_path(f"file:{rest}") if scheme in _SCHEMES_WITH_PATHS else None
    return Path(name) if name else None


def _markup_of(item: types.TextDocumentItem) -> str:
    by_name = format_of(unquote(item.uri))
    by_language = markup_of_language_id(item.language_id)
    if (by_language, by_name) == ("markdown", "mdx"):  # Few editors know the dialect.
        return by_name
    return by_language or (by_name if by_name in MARKUPS else "plain")


def _range_of(finding: Finding, units: Units) -> types.Range:
    def position(offset: int, line: int, column: int) -> types.Position:
        line_start = offset - (column - 1)
        return types.Position(line=line - 1, character=units.between(line_start, offset))

    return types.Range(
        start=position(finding.start, finding.line, finding.column),
        end=position(finding.end, *end_of(finding)),
    )
