"""A commit message, as git hands it to an editor or a hook."""

import re

from corpora.markup.code.remarks import mask_remark
from corpora.markup.masks import comment, paragraph_break
from corpora.markup.scanning import mask_joined

# The scissors line starts with core.commentChar, which may be any mark.
_END = re.compile(r"^(?:(?P<mark>\S{1,8}) -++ >8 -++[ \t]*$|diff --git )", re.MULTILINE)
_LINE = re.compile(r"[^\n]*+\n|[^\n]++")
_TRAILER = re.compile(r"(?:[A-Z][A-Za-z]*+(?:-[A-Za-z]++)++|Fixes|Closes|Refs|Link|Cc): ")


def mask_commit(text: str) -> str:
    end = _END.search(text)
    message = text[: end.start()] if end else text
    comment_mark = (end and end["mark"]) or "#"
    lines = [line.span() for line in _LINE.finditer(message) if _is_written(line[0], comment_mark)]
    masked = paragraph_break(lines[0][0]) + mask_joined(text, lines, mask_remark) if lines else ""
    masked += paragraph_break(len(text) - len(masked))
    pieces = [
        comment(len(line[0])) if line[0].startswith(comment_mark) else masked[line.start() : line.end()]
        for line in _LINE.finditer(message)
    ]
    return "".join(pieces) + masked[len(message) :]


def _is_written(line: str, comment_mark: str) -> bool:
    return not line.startswith(comment_mark) and not _TRAILER.match(line)
