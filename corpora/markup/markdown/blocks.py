"""The parser's events as a mask. Tags and the dialects' spans are left in, for `extensions`."""

import re
from collections.abc import Callable, Iterator
from typing import Any

import pyromark

from corpora.markup.directives import holds_prose, opens_with_prose, opens_with_version
from corpora.markup.markdown.dialects import as_commonmark
from corpora.markup.masks import BREAK, HIDDEN, hidden, paragraph_break, placeholder
from corpora.markup.scanning import BLANK_LINE, Span, mask_joined

_PARSER = pyromark.Markdown(
    options=pyromark.Options.ENABLE_TABLES
    | pyromark.Options.ENABLE_FOOTNOTES
    | pyromark.Options.ENABLE_STRIKETHROUGH
)
_MAX_DEPTH = 12  # Each block that is parsed again costs one more pass, so this keeps time linear.
_INLINE = {"Emphasis", "Strong", "Strikethrough", "Link", "Image"}
_TEXT_IS_TARGET = {"Shortcut", "Collapsed", "Autolink", "Email"}  # A fix there would break the link.

_UNINDENTED_LINE = re.compile(r"(?=[^ \t])[^\n]*+\n?")
_DIRECTIVE = re.compile(r"[ \t]*(?:`++|~++)[ \t]*\{(?P<name>[\w:-]+)\}(?P<version> +\S+)?")
_OPTIONS = re.compile(r"---\n(?s:.*?)\n---\n|(?:[ \t]*:[\w-]+:(?: .*)?\n)*+")
_NOT_MARGIN = re.compile(r"[^\s>]")


def mask_blocks(text: str, *, among_tags: bool, depth: int = 0) -> str:
    """`among_tags` is how MDX and the inside of an HTML block are read: indentation means nothing there."""
    if depth > _MAX_DEPTH:
        return paragraph_break(len(text))
    if not among_tags:
        return _Walk(text, as_commonmark(text), among_tags, depth).mask()
    lines = [match.span() for match in _UNINDENTED_LINE.finditer(text)]
    if not lines:
        return text

    def mask_unindented(unindented: str) -> str:
        without_tags = as_commonmark(unindented).replace("<", ",")
        return _Walk(unindented, without_tags, among_tags, depth).mask()

    return text[: lines[0][0]] + mask_joined(text, lines, mask_unindented) + text[lines[-1][1] :]


class _Walk:
    """Copies what the parser calls text. What lies between two such pieces is markup."""

    def __init__(self, text: str, commonmark: str, among_tags: bool, depth: int) -> None:
        self._text, self._among_tags, self._depth = text, among_tags, depth
        self._events: Iterator[Any] = iter(_PARSER.events_with_range(commonmark))
        self._pieces: list[str] = []
        self._at = 0
        self._mask_gap: Callable[[str], str] = _between_blocks

    def mask(self) -> str:
        for event, span in self._events:
            if isinstance(event, str):
                self._pass(_between_blocks if event == "Rule" else _between_lines)
            elif "Text" in event or "InlineHtml" in event:
                self._put(span["start"], self._text[span["start"] : span["end"]])
            elif "Start" in event:
                self._open(event["Start"], span["start"], span["end"])
            elif "End" in event:
                if _name_of(event["End"]) not in _INLINE:
                    self._pass(_between_blocks)
            elif "Code" in event:
                self._put(span["start"], placeholder(span["end"] - span["start"]))
        self._put(len(self._text), "")
        return "".join(self._pieces)

    def _pass(self, mask_gap: Callable[[str], str]) -> None:
        if self._mask_gap is not _between_blocks:
            self._mask_gap = mask_gap

    def _put(self, start: int, mask: str) -> None:
        if start < self._at:  # The text of a link that was masked whole.
            return
        if start > self._at:
            self._pieces.append(self._mask_gap(self._text[self._at : start]))
        self._pieces.append(mask)
        self._at, self._mask_gap = start + len(mask), _within_line

    def _open(self, tag: Any, start: int, end: int) -> None:
        name = _name_of(tag)
        if name not in _INLINE:
            self._mask_gap = _between_blocks
        if name in ("Link", "Image") and tag[name]["link_type"] in _TEXT_IS_TARGET:
            self._put(start, placeholder(end - start))
        elif name == "HtmlBlock":
            self._put_lines(self._lines_of_block(), self._mask_html_block)
        elif name == "CodeBlock":
            lines = self._lines_of_block()
            if tag[name] != "Indented":
                self._read_fenced(start, end, lines)

    def _lines_of_block(self) -> list[Span]:
        """The content of a block, without the margins of the lists and quotes around it."""
        lines = []
        for event, span in self._events:
            if "End" in event:
                break
            if span["end"] > span["start"]:
                lines.append((span["start"], span["end"]))
        return lines

    def _put_lines(self, lines: list[Span], masker: Callable[[str], str]) -> None:
        if lines:
            # A block's last line end must part it from the next block, which may start right after.
            self._put(lines[0][0], mask_joined(self._text, lines, masker).removesuffix("\n"))
        self._mask_gap = _between_blocks

    def _read_fenced(self, start: int, end: int, lines: list[Span]) -> None:
        directive = _DIRECTIVE.match(self._text, start)
        if directive:
            self._read_directive(directive, lines)
        if lines and lines[-1][1] == end == len(self._text) and self._at < lines[0][1]:
            self._put_lines(lines, self._mask_unclosed)

    def _read_directive(self, directive: re.Match[str], lines: list[Span]) -> None:
        """MyST writes notes and figures as fences: ```{note}."""
        name, title_start = directive["name"], None
        if opens_with_version(name):
            title_start = directive.end()
        elif opens_with_prose(name):
            title_start = directive.end("name") + 1
        if title_start and (title_end := self._text.find("\n", title_start)) > title_start:
            self._put_lines([(title_start, title_end)], self._mask_html_block)
        self._put_lines(lines, lambda body: self._mask_directive_body(name, body))

    def _mask_directive_body(self, name: str, body: str) -> str:
        if name == "eval-rst":
            from corpora.markup.rst import mask_rst

            return mask_rst(body)
        options = _OPTIONS.match(body)
        start = options.end() if options else 0
        if not holds_prose(name, body[start:]):
            return ""
        return paragraph_break(start) + self._mask_again(body[start:])

    def _mask_unclosed(self, body: str) -> str:
        """CommonMark lets a fence that never closes run to the end. Here a blank line ends it."""
        blank = re.search(BLANK_LINE, body)
        return paragraph_break(blank.end()) + self._mask_again(body[blank.end() :]) if blank else ""

    def _mask_html_block(self, block: str) -> str:
        return mask_blocks(block, among_tags=True, depth=self._depth + 1)

    def _mask_again(self, text: str) -> str:
        return mask_blocks(text, among_tags=self._among_tags, depth=self._depth + 1)


def _name_of(tag: str | dict[str, Any]) -> str:
    return tag if isinstance(tag, str) else next(iter(tag))


def _within_line(gap: str) -> str:
    return hidden(len(gap))


def _between_lines(gap: str) -> str:
    return gap if gap.isspace() else _NOT_MARGIN.sub(HIDDEN, gap).replace(">", " ")


def _between_blocks(gap: str) -> str:
    return BREAK.ljust(len(gap))
