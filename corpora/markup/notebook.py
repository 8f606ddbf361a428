"""Jupyter notebooks. The mask is over the JSON as it is stored, so that a fix changes no other byte."""

import json
import re
from collections.abc import Iterator

from corpora.markup.markdown.document import mask_markdown
from corpora.markup.masks import character, paragraph_break
from corpora.markup.scanning import Span, extension_of
from corpora.support.errors import MarkupError

_TOKEN = re.compile(r'"(?P<string>(?:[^"\\]++|\\.)*+)"(?P<is_key>\s*+:)?|[{}\[\]]')
_ESCAPE_OR_RUN = re.compile(r"\\r\\n|\\u[dD][89abAB]..\\u[dD][c-fC-F]..|\\u....|\\.|[^\\]++")
_PATHS_OF_CELLS = (["", "cells", ""], ["", "worksheets", "", "cells", ""])  # Formats 4 and 3.


def mask_notebook(text: str) -> str:
    _require_notebook(text)
    pieces, at = [], 0
    for strings in _markdown_cells(text):
        pieces += [paragraph_break(strings[0][0] - at), _mask_cell(text, strings)]
        at = strings[-1][1]
    return "".join(pieces) + paragraph_break(len(text) - at)


def _require_notebook(text: str) -> None:
    try:
        notebook = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise MarkupError(f"is not a Jupyter notebook: its JSON cannot be read ({error})") from None
    if not isinstance(notebook, dict) or not notebook.keys() & {"cells", "worksheets"}:
        raise MarkupError("is not a Jupyter notebook: it has no cells")


def _markdown_cells(text: str) -> Iterator[list[Span]]:
    """For each Markdown cell, where the strings of its source are, inside their quotes."""
    path: list[str] = []  # The key under which each open object or list stands; "" in a list.
    strings: list[Span] = []
    key, cell_type = "", ""
    for token in _TOKEN.finditer(text):
        if token["is_key"]:
            key = token["string"]
            continue
        if token[0] in ("{", "["):
            path.append(key)
        elif token[0] in ("}", "]"):
            if path in _PATHS_OF_CELLS:
                if cell_type == "markdown" and strings:
                    yield strings
                cell_type, strings = "", []
            path.pop()
        elif path in _PATHS_OF_CELLS and key == "cell_type":
            cell_type = token["string"]
        elif token["string"] and _is_in_source(path, key):
            strings.append(token.span("string"))
        key = ""


def _is_in_source(path: list[str], key: str) -> bool:
    """A cell's source is one string, or a list of them."""
    if key:
        return key == "source" and path in _PATHS_OF_CELLS
    return path[-1] == "source" and len(path) <= 6 and path[:-1] in _PATHS_OF_CELLS


def _mask_cell(text: str, strings: list[Span]) -> str:
    parts = [part for start, end in strings for part in _ESCAPE_OR_RUN.finditer(text, start, end)]
    source = "".join(_decoded(part[0]) for part in parts)
    masked = mask_markdown(source)
    pieces, written, at = [], strings[0][0], 0
    for part in parts:
        if part.start() > written:  # The quotes and the comma between two strings.
            pieces.append(extension_of(masked[at - 1]) * (part.start() - written))
        if part[0][0] != "\\":
            pieces.append(masked[at : at + len(part[0])])
            at += len(part[0])
        else:
            pieces.append(_mask_escape(masked[at], len(part[0]), in_word=source[at - 1 : at].isalnum()))
            at += 1
        written = part.end()
    return "".join(pieces)


def _decoded(part: str) -> str:
    if part in ("\\r\\n", "\\r"):
        return "\n"
    return json.loads(f'"{part}"') if part[0] == "\\" else part


def _mask_escape(char: str, length: int, *, in_word: bool) -> str:
    if char.isalnum() or char in "'’":
        return character(char, length, in_word=in_word)
    return char.ljust(length, extension_of(char))
