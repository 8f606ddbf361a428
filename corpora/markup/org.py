"""Org mode."""

import re

from corpora.markup.directives import holds_prose
from corpora.markup.lines import Lines
from corpora.markup.masks import BREAK, hidden, placeholder, spacer
from corpora.markup.scanning import Closers, Finder, mask_each

_OPENER = re.compile(
    r"\s*+(?:#\+begin_(?P<block>\S++)|\\begin\{(?P<environment>[\w*]++)\}|:(?:properties|logbook|results):$)",
    re.IGNORECASE,
)
_CLOSER = re.compile(r"(?im)^[ \t]*+(?:#\+end_|\\end\{|:(?=end:))(?P<name>[\w*-]++)")
_COMMENT = re.compile(r"\s*+#(?:\s|$)")
_RESULTS = re.compile(r"\s*+#\+results[:\[]", re.IGNORECASE)  # A program's output follows.
_PROSE_KEYWORD = re.compile(r"\s*+#\+(?:title|subtitle|caption|description):", re.IGNORECASE)
_NO_PROSE = re.compile(
    r"\s*+(?:#\+|:(?: |$)|:[\w-]++:$|-{5,}+$|\|-|\+-[-+]*+$|%%\(|(?:SCHEDULED|DEADLINE|CLOSED|CLOCK):)"
)
_HEADING = re.compile(r"\*++ ++(?:(?:TODO|DONE|NEXT|WAITING|CANCELL?ED) ++)?(?:\[#\w\] ++)?")
_TAGS = re.compile(r"\s:[\w@#%:]++(?<=:)$")
_ITEM = re.compile(r"\s*+(?:[-+*]|\d++[.)])(?:\s++|$)(?:\[@\w++\] )?(?:\[[ X-]\] )?|\[fn:[\w-]++\]")

_BEFORE_MARK = rf"(?<![^\s\-({{\['\"“‘—–*/_+|{BREAK}])"
_AFTER_MARK = r"(?![^\s\-.,;:!?'\")}\[\]\\”’—–…*/_+|])"
_SPANS = re.compile(
    rf"{_BEFORE_MARK}(?P<verbatim>[=~])(?=\S)"
    rf"|(?P<link>\[\[[^\[\]{BREAK}]++\]\[)|\[\[[^\[\]{BREAK}]++\]\]|(?P<link_end>\]\])"
    rf"|(?P<silent>\[fn:[\w-]*+[\]:]|\[\d*+[%/]\d*+\]|<<<?[^<>{BREAK}]++>>>?|\\\\(?=\s))"
    r"|\b(?:https?|ftp|file)://[^\s<>\[\]]*[^\s<>\[\].,;:!?)]"
    r"|(?P<opening>\{\{\{|@@(?=\w+:)|\\[(\[]|\$\$)"
    rf"|\$[^\s$][^${BREAK}]*+(?<!\s)\$(?!\w)"
    rf"|\b(?:src|call)_[\w+-]++(?:\[[^\[\]{BREAK}]*+\])?(?P<arguments>[{{(])"
    rf"|[<\[]\d{{4}}-\d\d-\d\d[^<>\[\]\n]*+[>\]]|\[cite[:/][^\[\]{BREAK}]*+\]|\\[A-Za-z]++(?:\{{[^{{}}{BREAK}]*+\}})*+"
    rf"|(?P<emphasis>{_BEFORE_MARK}[*/_+](?=[^\s*/_+]|[*/_+]\w)|(?<=\S)[*/_+]{_AFTER_MARK})"
    r"|(?P<term_end>(?<= )::(?=\s))"
)
_ENDS = {"{{{": r"\}\}\}", "@@": "@@", "\\(": r"\\\)", "\\[": r"\\\]", "$$": r"\$\$"}
_ARGUMENT_ENDS = {"{": r"\}(?![^{}\n]{0,200}\})", "(": r"\)"}


def mask_org(text: str) -> str:
    blocks = _Blocks(text)
    masked = blocks.lines.mask_by(blocks.read)
    finder = Finder(masked)
    return mask_each(masked, _SPANS, lambda match: _mask_span(match, finder))


class _Blocks:
    """Each method reads the block that starts at line `at`, and returns the line after it."""

    def __init__(self, text: str) -> None:
        self.lines, self._closers = Lines(text), Closers(text, _CLOSER)

    def read(self, at: int) -> int:
        lines, line = self.lines, self.lines[at]
        if opener := _OPENER.match(line):
            return self._enclosed(at, opener)
        if _RESULTS.match(line) and not _OPENER.match(lines[at + 1]) and not _HEADING.match(lines[at + 1]):
            return lines.next_blank(at)
        if _COMMENT.match(line):
            lines.comment_out(at, at + 1)
        elif keyword := _PROSE_KEYWORD.match(line):
            lines.keep(at, keyword.end())
        elif heading := _HEADING.match(line):
            tags = _TAGS.search(line)
            lines.keep(at, heading.end(), tags.start() if tags else None)
        elif _NO_PROSE.match(line):
            pass
        elif line.lstrip().startswith("|"):
            lines.put_line(at, line.replace("|", BREAK))
        else:
            return self._paragraph(at)
        return at + 1

    def _enclosed(self, at: int, opener: re.Match[str]) -> int:
        lines, block = self.lines, opener["block"]
        if opener["environment"] and "\\end{" in lines[at]:
            return at + 1
        is_comment = block and block.lower() == "comment"
        sample = " ".join(lines[number] for number in range(at + 1, at + 6))
        if block and not is_comment and holds_prose(block, sample):
            return at + 1
        end = lines.after_block(at, self._closers, block or opener["environment"] or "end")
        if is_comment:
            lines.comment_out(at, end)
        return end

    def _paragraph(self, at: int) -> int:
        item = _ITEM.match(self.lines[at])
        self.lines.keep(at, item.end() if item else 0)
        at += 1
        while (line := self.lines[at]) and not _starts_block(line):
            self.lines.keep(at, continues=True)
            at += 1
        return at


def _starts_block(line: str) -> bool:
    patterns = (_OPENER, _COMMENT, _NO_PROSE, _HEADING, _ITEM)
    return line.lstrip().startswith("|") or any(pattern.match(line) for pattern in patterns)


def _mask_span(match: re.Match[str], finder: Finder) -> str:
    start, end = match.span()
    if mark := match["verbatim"]:
        closed = finder.end_in_paragraph(rf"(?<=\S){mark}{_AFTER_MARK}", end + 1)
        return placeholder(closed - start) if closed else mark
    if match["opening"] or match["arguments"]:
        closing = _ENDS[match[0]] if match["opening"] else _ARGUMENT_ENDS[match["arguments"]]
        return placeholder((finder.end_in_paragraph(closing, end) or end) - start)
    if match["link"] or match["link_end"] or match["emphasis"]:
        return hidden(end - start)
    if match["term_end"]:
        return BREAK + " "
    return spacer(end - start) if match["silent"] else placeholder(end - start)
