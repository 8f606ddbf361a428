"""The comments and docstrings of source code. A grammar finds them, and `remarks` reads them."""

import re
from collections.abc import Iterator
from functools import partial

from corpora.markup.code.parsing import Grammar, ParserFailedError, find_remarks
from corpora.markup.code.remarks import mask_remark
from corpora.markup.masks import paragraph_break
from corpora.markup.scanning import Span, mask_joined
from corpora.support.errors import MarkupError

_NOT_ASCII = re.compile(r"[^\x00-\x7f]")
_LINE_MARK = re.compile(r"//[/!]*+<?|#++:?")
_BLOCK = re.compile(r"/\*[*!]*<?(?P<body>.*?)\*++/", re.DOTALL)
# Not in single apostrophes, where a fix such as "it's" would end the string.
_DOCSTRING = re.compile(r"""[rRuU]?(?P<quote>"{3}|'{3}|")(?P<body>.*)(?P=quote)""", re.DOTALL)
_LINE = re.compile(r"[^\n]*+\n|[^\n]++")
_STAR = re.compile(r"[ \t]*+\*++(?![^\s])")
_SPACE = re.compile(r"[ \t]*+")
_NEXT_LINE = re.compile(r"[ \t]*+\n[ \t]*+")


def _mask_source(grammar: Grammar, text: str) -> str:
    try:
        # In ASCII, the parser's offsets in bytes are those of the text.
        nodes = find_remarks(grammar, _NOT_ASCII.sub("x", text))
    except ParserFailedError:
        raise MarkupError("its comments cannot be found: the code nests too deeply for the parser") from None
    pieces, at = [], 0
    for lines in _remarks(text, nodes):
        if lines and lines[0][0] >= at:
            pieces += [paragraph_break(lines[0][0] - at), mask_joined(text, lines, mask_remark)]
            at = lines[-1][1]
    return "".join(pieces) + paragraph_break(len(text) - at)


def _remarks(text: str, nodes: list[Span]) -> Iterator[list[Span]]:
    """The lines of each remark, without their marks. Line comments one below another are one remark."""
    run: list[Span] = []
    run_place, run_end = ("", 0), 0
    for start, end in nodes:
        if mark := _LINE_MARK.match(text, start, end):
            end = start + len(text[start:end].rstrip("\n"))
            before = text[text.rfind("\n", 0, start) + 1 : start]
            # A comment after code goes on only in the comments that line up with it.
            place = (mark[0], len(before) if before.strip() or len(before) == run_place[1] else 0)
            if place != run_place or not _NEXT_LINE.fullmatch(text, run_end, start):
                yield run
                run = []
            if not text.startswith("#!", start):
                run.append((mark.end(), min(end + 1, len(text))))
            run_place, run_end = place, end
        elif block := _BLOCK.fullmatch(text, start, end) or _DOCSTRING.fullmatch(text, start, end):
            yield run
            run = []
            yield _block_lines(text, *block.span("body"), may_have_stars=text[start] == "/")
    yield run


def _block_lines(text: str, start: int, end: int, *, may_have_stars: bool) -> list[Span]:
    """Without the column of stars, or the indentation that all but the first line share."""
    lines = [line.span() for line in _LINE.finditer(text, start, end)]
    if not lines:
        return []
    first, rest = (_after(_SPACE, text, lines[0]), lines[0][1]), lines[1:]
    if may_have_stars:
        rest = [(_after(_STAR, text, line), line[1]) for line in rest]
    indents = [_after(_SPACE, text, line) - line[0] for line in rest]
    filled = [indent for indent, line in zip(indents, rest, strict=True) if text[slice(*line)].strip()]
    margin = min(filled, default=0)
    if filled and not may_have_stars and text[slice(*first)].rstrip().endswith(":"):
        # Below a docstring's "Usage:", what is indented past the quotes must stay indented.
        opening_line = text.rfind("\n", 0, start) + 1
        margin = min(margin, _after(_SPACE, text, (opening_line, start)) - opening_line)
    return [
        first,
        *((line[0] + min(margin, indent), line[1]) for indent, line in zip(indents, rest, strict=True)),
    ]


def _after(pattern: re.Pattern[str], text: str, line: Span) -> int:
    match = pattern.match(text, *line)
    return match.end() if match else line[0]


mask_python = partial(_mask_source, Grammar("tree_sitter_python", has_docstrings=True))
mask_javascript = partial(_mask_source, Grammar("tree_sitter_javascript"))
mask_typescript = partial(_mask_source, Grammar("tree_sitter_typescript", function="language_typescript"))
mask_tsx = partial(_mask_source, Grammar("tree_sitter_typescript", function="language_tsx"))
mask_rust = partial(_mask_source, Grammar("tree_sitter_rust"))
mask_go = partial(_mask_source, Grammar("tree_sitter_go"))
mask_c = partial(_mask_source, Grammar("tree_sitter_c"))
mask_cpp = partial(_mask_source, Grammar("tree_sitter_cpp"))
mask_java = partial(_mask_source, Grammar("tree_sitter_java"))
mask_shell = partial(_mask_source, Grammar("tree_sitter_bash"))
