"""Text prepared for KenLM and its like: a sentence a line, with marks for its ends and unknown words."""

import re
from collections.abc import Iterator

from corpora.reading.files import UNKNOWN_WORD, CorpusFile

_END = re.compile(r"</?s>")
_UNKNOWN = re.compile(r"<unk>|<UNK>")
_MARKED_LINE = re.compile(r"^\s*<s>|</s>\s*$")
_LONE_UNKNOWN = re.compile(r"(?<!\S)(?:<unk>|<UNK>)(?!\S)")
_LEAST_SHARE_WITH_UNKNOWN = 0.1  # Of the lines. Prose that merely speaks of <unk> has fewer.


def recognises(file: CorpusFile) -> bool:
    lines = file.opening_lines or [file.opening]
    marked = sum(1 for line in lines if _MARKED_LINE.search(line.strip()))
    with_unknown = sum(1 for line in lines if _LONE_UNKNOWN.search(line))
    return marked > len(lines) / 2 or with_unknown > _LEAST_SHARE_WITH_UNKNOWN * len(lines)


def read(file: CorpusFile) -> Iterator[str]:
    rest = ""
    for piece in file.text():
        text = rest + piece
        open_mark = text.find("<", max(0, len(text) - len("<unk")))  # It may go on in the next piece.
        cut = len(text) if open_mark < 0 else open_mark
        rest = text[cut:]
        yield _without_marks(text[:cut])
    yield _without_marks(rest)


def _without_marks(text: str) -> str:
    return _UNKNOWN.sub(f" {UNKNOWN_WORD} ", _END.sub("\n", text))
