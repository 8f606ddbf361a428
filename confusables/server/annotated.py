"""The `data` of a request: text with its markup set apart."""

import json
from bisect import bisect_right
from typing import Any, NamedTuple, Self

from corpora.markup.masks import HIDDEN, PLACEHOLDER
from corpora.support.errors import InputError


class _Run(NamedTuple):
    """A stretch of text: where it starts and ends in the prose, and where it starts in the original."""

    start: int
    end: int
    original: int

    def ends_at(self, in_prose: int, in_original: int) -> bool:
        return in_prose == self.end and in_original == self.original + (self.end - self.start)


class Annotated(NamedTuple):
    original: str
    prose: str
    runs: list[_Run]

    @classmethod
    def plain(cls, text: str) -> Self:
        return cls(text, text, [_Run(0, len(text), 0)])

    @classmethod
    def parse(cls, data: str) -> Self:
        try:
            value = json.loads(data)
        except (ValueError, RecursionError) as error:
            raise InputError(f"'data' is not valid JSON: {error}") from None
        if not isinstance(value, dict) or ("text" in value) == ("annotation" in value):
            raise InputError("'data' must be an object with either 'text' or 'annotation'")
        parts = value.get("annotation", [{"text": value.get("text")}])
        if not isinstance(parts, list):
            raise InputError("'annotation' must be a list")
        original, prose = [], []
        runs: list[_Run] = []
        at = original_at = 0
        for number, part in enumerate(parts, 1):
            written, read = _read(number, part)
            if "text" in part:
                is_continued = bool(runs) and runs[-1].ends_at(at, original_at)
                run = runs.pop() if is_continued else _Run(at, at, original_at)
                runs.append(run._replace(end=at + len(read)))
            original.append(written)
            prose.append(read)
            at, original_at = at + len(read), original_at + len(written)
        return cls("".join(original), "".join(prose), runs)

    def place(self, start: int, end: int) -> int | None:
        """Where a span of the prose starts in the original. None if replacing it would touch markup."""
        at = bisect_right(self.runs, start, key=lambda run: run.start) - 1
        if at < 0 or end > self.runs[at].end:
            return None
        return self.runs[at].original + start - self.runs[at].start


def _read(number: int, part: Any) -> tuple[str, str]:
    """What a part holds, and what the checker reads for it."""
    if not isinstance(part, dict) or ("text" in part) == ("markup" in part):
        raise InputError(f"annotation {number} must be an object with either 'text' or 'markup'")
    written, meaning = part.get("text", part.get("markup")), part.get("interpretAs") or ""
    if not isinstance(written, str) or not isinstance(meaning, str):
        raise InputError(f"the text and markup of annotation {number} must be strings")
    if "text" in part:
        return written, written
    if len(meaning) > 1 and any(map(str.isalnum, meaning)):  # Inline code, as a rule.
        before = " " if meaning[0].isspace() else ""
        after = " " if meaning[-1].isspace() else ""
        return written, before + PLACEHOLDER + after
    if written and not meaning:
        return written, HIDDEN
    return written, meaning
