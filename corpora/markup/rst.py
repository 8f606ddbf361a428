"""reStructuredText, with Sphinx's directives and roles."""

import re

from corpora.markup.directives import holds_prose, opens_with_prose, opens_with_version
from corpora.markup.lines import Lines
from corpora.markup.masks import BREAK, HIDDEN, character, hidden, placeholder
from corpora.markup.rst_tables import Cell, table_at
from corpora.markup.scanning import Finder, Span, mask_each, showing

_FIELD = r":(?![: ])(?:[^:`\\]|\\.)++:(?: ++|$)"
_OPTION = r"--?\w[\w-]*+(?:[ =][\w<\[][^\s,]*+)?"
_MARKERS = re.compile(
    r"\s*+(?:(?:[-+*•|]|\(?(?:\d++|#|[A-Za-z]|[ivx]++)[.)]|\.\. \[[^\] ]++\])(?:\s++|$)"
    rf"|{_FIELD}|{_OPTION}(?:, {_OPTION})*+(?:  ++|$))*+"
)
_ADORNMENT = re.compile(r"\s*+([!-/:-@\[-`{-~])\1{2,}+")
_INTERRUPTION = re.compile(rf"\s*+(?:\.\.(?: |$)|>>> |{_FIELD})")
_DIRECTIVE = re.compile(r"\.\. ++(?P<name>[\w.:+-]+?) ?::(?: ++(?P<argument>\S++ *+)?|$)")
_DIRECTIVE_OPTION = re.compile(rf"\s++{_FIELD}")
_PROSE_OPTION = re.compile(r"\s++:(?:caption|alt|synopsis): ++")
_TYPE_FIELD = re.compile(r"\s*+:(?:r|var)?type\b")
_MAX_TABLE_DEPTH = 3

_SPANS = re.compile(
    r"(?=[`:|\[*\\\w])(?:(?P<literal>``)|(?P<escape>\\[^\u2029])|(?P<emphasis>(?<![\w*])\*\*?(?=[^\s*])|(?<=[^\s*])\*\*?(?![\w*]))"
    rf"|(?<![\w:])(?::(?P<role>[\w.+-]++(?::[\w.+-]++){{0,4}}):)?`(?P<text>(?:[^`\\{BREAK}]|\\.)++)`(?P<suffix>__?|:[\w:.+-]+:)?"
    r"|(?P<note>\[[\w#*.-]++\]_)"
    rf"|(?<![\w.+-])(?:\|[^\s|][^|{BREAK}]{{0,99}}+(?<!\s)\|_{{0,2}}|[^\W_]++(?:[_.+-][^\W_]++)*+__?(?!\w)))"
)
_TITLED = re.compile(r"(?P<title>[^<>]*[^<>\s])\s+<[^<>]++>")
_ROLES_WITH_TITLES = {"ref", "doc", "term", "numref", "download", "pep", "rfc"}
_ROLES_OF_PROSE = {"emphasis", "strong", "dfn"}


def mask_rst(text: str) -> str:
    return _mask(text, depth=0)


def table_spans(text: str) -> list[Span]:
    """Where the tables are. They are drawn in columns, so a word that changes length there breaks them."""
    blocks = _Blocks(text.replace("\r\n", " \n").replace("\r", "\n"), depth=0)
    blocks.lines.mask_by(blocks.read)
    return blocks.tables


def _mask(text: str, depth: int) -> str:
    blocks = _Blocks(text, depth)
    masked = blocks.lines.mask_by(blocks.read)
    finder = Finder(masked)
    return mask_each(masked, _SPANS, lambda match: _mask_span(match, finder))


class _Blocks:
    """Each method reads the block that starts at line `at`, and returns the line after it."""

    def __init__(self, text: str, depth: int) -> None:
        self.lines, self._depth = Lines(text), depth
        self.tables: list[Span] = []

    def read(self, at: int) -> int:
        line = self.lines[at]
        if table := table_at(self.lines, at):
            self._mask_cells(table.cells if self._depth < _MAX_TABLE_DEPTH else [])
            self.tables.append((self.lines.offset(at), self.lines.offset(table.end)))
            return table.end
        if _ADORNMENT.fullmatch(line):
            return at + 1
        if _TYPE_FIELD.match(line):
            return self.lines.next_outdented(at + 1, self.lines.indent(at))
        markers = _MARKERS.match(line)
        start = markers.end() if markers else 0
        if line.startswith((">>>", "__ "), start):
            return self.lines.next_blank(at)
        if line[start : start + 3] in ("..", ".. "):
            return self._explicit_markup(at, start)
        return self._paragraph(at, start)

    def _paragraph(self, at: int, start: int) -> int:
        lines, end = self.lines, at + 1
        margin = lines.indent(at)
        if lines[at][:start].strip():  # After a marker, the second line shows where the text's margin is.
            margin = max(margin + 1, lines.indent(end))
        lines.keep(at, start)
        while lines[end] and lines.indent(end) == margin and not lines[end - 1].endswith("::"):
            if _ADORNMENT.fullmatch(lines[end]) or _INTERRUPTION.match(lines[end]):
                break
            lines.keep(end, continues=True)
            end += 1
        if not lines[end - 1].endswith("::") or (end == at + 1 and start >= len(lines[at])):
            return end
        lines.keep(end - 1, start if end == at + 1 else 0, -1)
        if end == at + 1 and lines[at][:start].strip():
            margin = max(lines.indent(at), min(start, lines.indent(lines.next_filled(end)) - 1))
        return self._literal_block(end, margin)

    def _literal_block(self, at: int, margin: int) -> int:
        first = self.lines.next_filled(at)
        mark = self.lines[first].lstrip()[:1]
        is_quoted = self.lines.indent(first) == margin and mark and not mark.isalnum() and mark != "."
        return self.lines.next_blank(first) if is_quoted else self.lines.next_outdented(at, margin)

    def _explicit_markup(self, at: int, start: int) -> int:
        lines = self.lines
        indent = len(lines[at][:start].expandtabs())
        if lines[at][:start].rstrip().endswith(":"):  # In a field, the body need not line up with the dots.
            indent = lines.indent(at)
        if directive := _DIRECTIVE.match(lines[at], start):
            return self._directive(at, indent, directive)
        if lines[at][start:] == ".." and not lines[at + 1]:  # An empty comment takes in nothing.
            return at + 1
        end = lines.next_outdented(at + 1, indent)
        lines.comment_out(at, end)  # Targets and substitutions show as little as comments do.
        return end

    def _directive(self, at: int, indent: int, directive: re.Match[str]) -> int:
        lines, name = self.lines, directive["name"]
        if opens_with_prose(name) and directive["argument"]:
            return self._options(self._paragraph(at, directive.start("argument")), indent)
        if opens_with_version(name):
            return self._options(self._paragraph(at, directive.end()), indent)
        body = self._options(at + 1, indent, after_arguments=bool(directive["argument"]))
        first = lines.next_filled(body)
        sample = " ".join(lines[number] for number in range(first, first + 5))
        return body if holds_prose(name, sample) else lines.next_outdented(body, indent)

    def _options(self, at: int, indent: int, *, after_arguments: bool = False) -> int:
        """Options, and a signature that runs over several lines, go on to the first blank line."""
        lines = self.lines
        if after_arguments or (lines[at - 1] and _DIRECTIVE_OPTION.match(lines[at])):
            while lines[at] and lines.indent(at) > indent:
                if option := _PROSE_OPTION.match(lines[at]):
                    lines.keep(at, option.end())
                at += 1
        return at

    def _mask_cells(self, cells: list[Cell]) -> None:
        """Each cell is a document. Its lines alternate with its neighbours', so each stands alone."""
        rows: dict[int, list[str]] = {}
        for cell in cells:
            pieces = [self.lines[number][start:end] for number, start, end in cell]
            masked, at = _mask("\n".join(pieces), self._depth + 1), 0
            for (number, start, _), piece in zip(cell, pieces, strict=True):
                if number not in rows:
                    rows[number] = [BREAK] * len(self.lines[number])
                rows[number][start : start + len(piece)] = masked[at : at + len(piece)]
                at += len(piece) + 1
        for number, row in rows.items():
            self.lines.put_line(number, "".join(row))


def _mask_span(match: re.Match[str], finder: Finder) -> str:
    start, end = match.span()
    if match["literal"]:
        closed = finder.end_in_paragraph(r"(?<=\S)``++(?!\w)", end + 1)
        return placeholder(closed - start) if closed else hidden(2)
    if match["escape"]:
        return hidden(2) if match[0][1].isspace() else character(match[0][1], 2, in_word=True)
    if match["emphasis"] or match["note"]:
        return hidden(end - start)
    if match["role"] in _ROLES_OF_PROSE:
        return showing(match, "text")
    is_link = match["role"] in _ROLES_WITH_TITLES or match["suffix"] in ("_", "__")
    if is_link and (titled := _TITLED.fullmatch(match["text"])):
        return (hidden(match.start("text") - start) + titled["title"]).ljust(end - start, HIDDEN)
    return placeholder(end - start)  # Code, or a name that must stay the same as its target's.
