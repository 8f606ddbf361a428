"""The blocks that dialects add, respelled at the same length as the CommonMark that nests as they do.

    !!! note "Title"      becomes      -   #     Title
        Some text.                         Some text.

So the parser decides what is inside what, and a respelled line inside a code block is still code.
"""

import re

from corpora.markup.directives import holds_prose, opens_with_prose

_BLOCK_MARKS = re.compile(
    r"\n(?P<margin>[ \t>]*+)(?:"
    r"(?P<indenting>(?:!!!|\?\?\?\+?|===[+!]{0,2}(?= +[\"'])) *+[\w\"'].*)"  # MkDocs: admonitions and tabs
    r"|(?P<definition>:(?=[ \t]+\S))"
    r"|(?P<fence>:{3,}+|/{3,}+)(?P<info>.*)(?P<options>(?:\n[ \t]*+:[\w-]++:(?: .*)?(?=\n))*+)"
    r")"
)
_QUOTED_TITLE = re.compile(r'"(?P<title>.*)"\s*$')
_FENCE_TITLE = re.compile(
    r"\s*+(?:\{(?P<directive>[\w:-]+)\}|(?!html )[\w-]++)[ |\[]++(?P<title>[^\]{}=]*+)\]?\s*$"
)
_DIRECTIVE = re.compile(r"\s*+\{(?P<name>[\w:-]+)\}")
_NOT_ASCII = re.compile(r"[^\x00-\x7f]+")


def as_commonmark(text: str) -> str:
    """The text for the parser. It is ASCII, so the parser's offsets in bytes are those of `text` too."""
    text = text if text.isascii() else _NOT_ASCII.sub(lambda match: match[0].translate(_STAND_INS), text)
    return _BLOCK_MARKS.sub(_Respelling().respell, "\n" + text)[1:]


class _StandIns(dict[int, str]):
    """For any character, an ASCII one that is no markup, and is a letter or punctuation to emphasis alike."""

    def __missing__(self, code: int) -> str:
        self[code] = "\x7f" if chr(code).isalnum() else ","
        return self[code]


_STAND_INS = _StandIns()


class _Respelling:
    def __init__(self) -> None:
        self._code_fence = ""  # The colons that opened a block of code, until it closes.

    def respell(self, match: re.Match[str]) -> str:
        margin = "\n" + match["margin"]
        if match["definition"]:
            return margin + "-"
        if line := match["indenting"]:
            marks = "- #" if line[0] == "=" else "-   #"  # A tab's title leaves no room for the wider.
            return margin + _heading(marks, line, _QUOTED_TITLE.match(line, max(0, line.find('"'))))
        return margin + self._respell_fence(match)

    def _respell_fence(self, match: re.Match[str]) -> str:
        """For the `:::` of MyST, Pandoc and Docusaurus, and the `///` of MkDocs."""
        fence, info, options = match["fence"], match["info"], match["options"]
        directive = _DIRECTIVE.match(info)
        if self._code_fence:
            if fence.startswith(self._code_fence) and not info.strip():
                self._code_fence = ""
                return "~" * len(fence) + info + options
            return fence + info + options
        if directive and not holds_prose(directive["name"], match.string[match.end() : match.end() + 400]):
            self._code_fence = fence
            return "~" * len(fence) + info + options
        title = _FENCE_TITLE.match(info)
        if title and title["directive"] and not opens_with_prose(title["directive"]):
            title = None
        return "# ".ljust(len(fence)) + _heading("", info, title) + re.sub(r".", " ", options)


def _heading(marks: str, line: str, title: re.Match[str] | None) -> str:
    """`line` with `marks` in place of its beginning, and nothing else left but its title."""
    if title and title.start("title") > len(marks):
        marks = marks.ljust(title.start("title")) + title["title"]
    return marks.ljust(len(line))[: len(line)]
