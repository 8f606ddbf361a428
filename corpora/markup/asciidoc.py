"""AsciiDoc, as Asciidoctor reads it, and the underlined titles of older manuals."""

import re
from itertools import cycle, pairwise

from corpora.markup.html import ENTITY, mask_entity
from corpora.markup.lines import Lines
from corpora.markup.masks import BREAK, HIDDEN, character, hidden, paragraph_break, placeholder, spacer
from corpora.markup.scanning import BLANK_LINE, Closers, Finder, mask_each, showing

_DELIMITERS = r"-{4,}+|\.{4,}+|\+{4,}+|/{4,}+|={4,}+|\*{4,}+|_{4,}+|--|```|[|,:!]={3,}+"
_DELIMITER = re.compile(rf"(?P<name>{_DELIMITERS})(?:(?<=`)[^`]*+)?")
_CLOSER = re.compile(rf"^(?P<name>{_DELIMITERS})[ \t]*+$", re.MULTILINE)
_VERBATIM_MARKS = "-.+/`,:"  # The first characters of the delimiters that enclose code, comments or data.
_VERBATIM_STYLE = re.compile(
    r"source|listing|literal|verse|synopsis|pass|comment|stem|(?:latex|ascii)math"
    r"|plantuml|graphviz|ditaa|mermaid"
)
_ATTRIBUTE_LIST = re.compile(r"\[(?P<style>[\w-]*+).*\]")
_ATTRIBUTE_ENTRY = re.compile(r":!?\w[\w-]*+!?:(?:\s|$)")
_NO_PROSE = re.compile(r"[\w-]++::(?:[^\s\[][^\[]*+)?\[.*\]|\+|'{3,}|<{3,}|---|\*\*\*")
_UNDERLINE = re.compile(r"([-=~^+])\1++")
_TITLE = re.compile(r"={1,6} ++|#{1,6} ++|\.(?=[^\s.])")
_ITEM = re.compile(r"\s*+(?:[-•]|\*{1,5}|\.{1,5}|\d++\.|[A-Za-z]\.|<(?:\d++|\.)>)\s++(?:\[[ x*]\] )?")
_TERM_END = re.compile(r"(?<=[^\s:;])(?::{2,4}+|;;)(?:\s++|$)")
_LABEL = re.compile(r"\s*+(?:(?:NOTE|TIP|IMPORTANT|WARNING|CAUTION): |> )?")

_CELL = re.compile(r"(?:(?<!\S)(?:[\d.]{1,7}[*+])?[<^>.]{0,3}(?P<style>[adehlms])?)?(?<!\\)\|")
_COLUMNS = re.compile(r"""cols=["']?(?P<columns>[^"'\]]*+)""")
_COLUMN = re.compile(r"\s*+(?:(?P<times>\d{1,2})\*)?.*?(?P<style>[adehlms]?)\s*")

_SPANS = re.compile(
    r"(?P<escape>\\[^\w\s])"
    # Backticks inside quotes make them curly. Around one word, older manuals mean code by them.
    r"""|(?P<quote>["']`(?=[^\s`]++\s[^`\u2029]*+`["'])|(?<=\S)`["'])"""
    r"|(?P<verbatim>\+\+\+?|\$\$|``|(?<![\w+])[`+](?=\S))"
    r"|(?<![\w.+-])(?P<macro>[a-z][a-z0-9]*+):(?!:)(?P<target>[^\s\[]{0,500}+)"
    r"\[(?P<text>(?:[^\[\]\\\u2029]|\\.|\[[^\[\]\u2029]*+\])*+)\]"
    r"|<<[^<>,\u2029]++(?:,\s*+(?P<title>[^<>\u2029]++))?>>"
    r"|(?P<silent>\[\[\[?[^\[\]\u2029]++\]\]\]?|\(\(\([^()\u2029]++\)\)\)|(?<!\S)\+(?=\n))"
    r"|(?P<decoration>\[[\w.# -]++\](?=[#*_`])|\*\*|__|##"
    r"|(?<![\w*#])[*_#]++(?=\S)|(?<=[^\s*_#])[*_#]++(?!\w))"
    rf"|(?P<entity>{ENTITY})|\{{[\w:-]++\}}"
)
_VERBATIM_ENDS = {"`": r"(?<=\S)`(?!\w)", "+": r"(?<=\S)\+(?!\w)", "``": "``|''"}
_MACROS_WITH_TEXT = {"link", "xref", "http", "https", "ftp", "mailto"}


def mask_asciidoc(text: str) -> str:
    masked = _mask_blocks(text)
    finder = Finder(masked)
    return mask_each(masked, _SPANS, lambda match: _mask_span(match, finder))


def _mask_blocks(text: str) -> str:
    blocks = _Blocks(text)
    return blocks.lines.mask_by(blocks.read)


class _Blocks:
    """Each method reads the block that starts at line `at`, and returns the line after it."""

    def __init__(self, text: str) -> None:
        self.lines, self._text, self._closers = Lines(text), text, Closers(text, _CLOSER)
        self._finder = Finder(text)
        self._attributes = ""  # The lists in brackets that stand above the next block.
        self._is_verbatim = False  # Whether they say that it is not prose.
        self._after_term = False  # A description may be indented without being a literal paragraph.

    def read(self, at: int) -> int:
        lines, line = self.lines, self.lines[at]
        if line.startswith("//") and not line.startswith("////"):
            lines.comment_out(at, at + 1)
        elif attributes := _ATTRIBUTE_LIST.fullmatch(line):
            self._attributes = line if "cols=" in line else self._attributes
            self._is_verbatim |= bool(_VERBATIM_STYLE.fullmatch(attributes["style"])) or line[1] == ","
        elif _ATTRIBUTE_ENTRY.match(line):
            while lines[at].endswith((" \\", " +")):
                at += 1
        elif line[0] == "." and (title := _TITLE.match(line)):
            lines.keep(at, title.end())
        elif not _NO_PROSE.fullmatch(line):
            end = self._content(at)
            self._attributes, self._is_verbatim = "", False
            return end
        return at + 1

    def _content(self, at: int) -> int:
        lines, line = self.lines, self.lines[at]
        after_term, self._after_term = self._after_term, False
        if delimiter := _DELIMITER.fullmatch(line):
            return self._delimited(at, delimiter["name"])
        if self._is_verbatim:
            return lines.next_blank(at)
        if title := _TITLE.match(line):
            lines.keep(at, title.end())
            return at + 1
        if self._is_underlined(at):
            lines.keep(at)
            return at + 2
        if item := _ITEM.match(line):
            return self._paragraph(at, item.end())
        if lines.indent(at) and not after_term and not line.endswith(("::", ";;")):
            return self._paragraph_end(at, in_literal=True)
        label = _LABEL.match(line)
        return self._paragraph(at, label.end() if label else 0)

    def _is_underlined(self, at: int) -> bool:
        title, below = self.lines[at], self.lines[at + 1]
        fits = abs(len(title) - len(below)) <= 1
        if not (fits and _UNDERLINE.fullmatch(below)) or title[0] == " " or title[-1] == ":":
            return False
        # The same line again, before any blank one, closes a listing.
        again = self._closers.end(below, self.lines.offset(at + 2))
        return again is None or again > self._finder.end_or_last(BLANK_LINE, self.lines.offset(at + 1))

    def _delimited(self, at: int, delimiter: str) -> int:
        is_verbatim = self._is_verbatim or (delimiter != "--" and delimiter[0] in _VERBATIM_MARKS)
        if not is_verbatim and delimiter[0] != "|":
            return at + 1
        end = self.lines.after_block(at, self._closers, delimiter)
        if delimiter[0] == "/":
            self.lines.comment_out(at, end)
        elif delimiter[0] == "|":
            last = end - 1 if self.lines[end - 1] == delimiter else end
            body = (self._text[self.lines.offset(at + 1) : self.lines.offset(last)]).removesuffix("\n")
            if body:
                self.lines.put_lines(at + 1, _mask_table(body, self._attributes) + BREAK)
        return end

    def _paragraph(self, at: int, start: int) -> int:
        lines, line = self.lines, self.lines[at]
        term = _TERM_END.search(line, start)
        if term and line.count("`", 0, term.start()) % 2 == 0:
            lines.put_line(
                at,
                " " * start + line[start : term.start()] + paragraph_break(len(term[0])) + line[term.end() :],
            )
            self._after_term = term.end() == len(line)
            if self._after_term:
                return at + 1
        else:
            lines.keep(at, start)
        end = self._paragraph_end(at, in_literal=False)
        for number in range(at + 1, end):
            lines.keep(number, continues=True)
        return end

    def _paragraph_end(self, at: int, *, in_literal: bool) -> int:
        at += 1
        while line := self.lines[at]:
            if _DELIMITER.fullmatch(line) or _NO_PROSE.fullmatch(line) or _ATTRIBUTE_LIST.fullmatch(line):
                break
            if not in_literal and (line.startswith("//") or line.endswith(("::", ";;")) or _ITEM.match(line)):
                break
            at += 1
        return at


def _mask_table(body: str, attributes: str) -> str:
    """Each cell is a document of its own, unless its style or its column's is monospace or literal."""
    bars = list(_CELL.finditer(body))
    edges = pairwise([*(bar.start() for bar in bars), len(body)])
    pieces = [paragraph_break(bars[0].start() if bars else len(body))]
    for bar, (start, end), column_style in zip(bars, edges, cycle(_column_styles(attributes)), strict=False):
        cell = "" if (bar["style"] or column_style) in ("m", "l") else body[bar.end() : end].lstrip()
        pieces += [paragraph_break(end - start - len(cell)), _mask_blocks(cell)]
    return "".join(pieces)


def _column_styles(attributes: str) -> list[str]:
    listed = _COLUMNS.search(attributes)
    styles = []
    for column in re.split("[,;]", listed["columns"] if listed else ""):
        if match := _COLUMN.fullmatch(column[:40]):
            styles += [match["style"]] * int(match["times"] or 1)
    return styles or [""]


def _mask_span(match: re.Match[str], finder: Finder) -> str:
    start, end = match.span()
    if match["escape"]:
        return character(match[0][1], 2, in_word=True)
    if match["quote"]:
        in_word = match[0] == "`'" and match.string[end : end + 1].isalpha()
        return character(match[0].strip("`"), 2, in_word=in_word)
    if mark := match["verbatim"]:
        is_suffix = mark == "++" and match.string[start - 1 : start].isalpha()  # As in C++.
        closed = not is_suffix and finder.end_in_paragraph(_VERBATIM_ENDS.get(mark, re.escape(mark)), end + 1)
        return placeholder(closed - start) if closed else mark
    if match["entity"]:
        return mask_entity(match)
    if match["decoration"]:
        return hidden(end - start)
    if match["silent"]:
        return spacer(end - start)
    if match["macro"]:
        return _mask_macro(match)
    return _with_spans_masked(match, "title") if match["title"] else placeholder(end - start)


def _mask_macro(match: re.Match[str]) -> str:
    if match["macro"] in ("footnote", "footnoteref") and match["text"]:
        return BREAK + _with_spans_masked(match, "text")[1:-1] + BREAK
    if match["macro"] in _MACROS_WITH_TEXT and match["text"] and "=" not in match["text"]:
        return _with_spans_masked(match, "text").replace("^", HIDDEN)
    return placeholder(len(match[0]))


def _with_spans_masked(match: re.Match[str], group: str) -> str:
    """The text of a link or a footnote has spans of its own, and at most one level of brackets."""
    shown = showing(match, group)
    finder = Finder(shown)
    return mask_each(shown, _SPANS, lambda inner: _mask_span(inner, finder))
