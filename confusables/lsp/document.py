"""An open document, and its findings in the editor's terms."""

from pathlib import Path
from typing import Any

from lsprotocol import types
from pygls.uris import to_fs_path

from confusables.checker import Checker, Finding
from confusables.lsp.choices import mark_of
from confusables.positions import length_in
from confusables.reports import message
from corpora.markup.formats import MARKUPS, format_of, mask

_MARKUPS = {
    **dict.fromkeys(("markdown", "mdx", "quarto", "rmd", "gfm"), "markdown"),
    **dict.fromkeys(("html", "xhtml", "mhtml"), "html"),
    **dict.fromkeys(("latex", "tex", "plaintex"), "latex"),
}


class OpenDocument:
    def __init__(self, item: types.TextDocumentItem, encoding: str) -> None:
        self.uri, self.text, self.version, self._encoding = item.uri, item.text, item.version, encoding
        name = to_fs_path(item.uri) if item.uri.startswith("file:") else None
        self.path = Path(name) if name else None
        by_name = format_of(item.uri)
        self._markup = _MARKUPS.get(item.language_id.lower(), by_name if by_name in MARKUPS else "plain")
        self.findings: list[tuple[Finding, types.Range]] = []
        self._checker: Checker | None = None
        self._known: dict[str, Any] = {}

    def check(self, checker: Checker | None, ignored: set[str]) -> None:
        """Only paragraphs that the same checker has not seen are checked."""
        if checker is not self._checker:
            self._checker, self._known = checker, {}
        text, markup = self.text, self._markup
        found = checker._check_masked(text, mask(text, markup), markup, self._known) if checker else []
        self.findings, line, offset, column = [], 0, 0, 0
        for each in found:
            if each.line != line:
                line, offset, column = each.line, each.start - each.column + 1, 0
            column, offset = column + length_in(self._encoding, text[offset : each.start]), each.start
            if not ignored or self.mark(each) not in ignored:
                end = types.Position(line - 1, column + length_in(self._encoding, each.word))
                self.findings.append((each, types.Range(types.Position(line - 1, column), end)))

    def mark(self, finding: Finding) -> str:
        return mark_of(str(self.path or self.uri), self.text, finding)


def diagnostic(finding: Finding, place: types.Range) -> types.Diagnostic:
    return types.Diagnostic(
        range=place,
        message=f"{message(finding)}. {finding.evidence}",
        severity=types.DiagnosticSeverity.Warning,
        code=finding.rule,
        source="confusables",
    )
