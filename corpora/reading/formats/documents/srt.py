"""SubRip subtitles."""

from collections.abc import Iterator

from corpora.reading.files import CorpusFile
from corpora.reading.formats.documents.cues import TIMING, Cue, cues_in, speech


def recognises(file: CorpusFile) -> bool:
    lines = file.opening_lines
    if file.suffix == ".srt":
        return any(map(TIMING.match, lines))
    return len(lines) > 2 and lines[0].strip().isdigit() and bool(TIMING.match(lines[1]))


def read(file: CorpusFile) -> Iterator[str]:
    return speech(_without_numbers(cues_in(file)))


def _without_numbers(cues: Iterator[Cue]) -> Iterator[Cue]:
    """The last line before a timing is the number of the next cue. The last cue has none after it."""
    previous = next(cues, None)
    for cue in cues:
        if previous:
            is_numbered = previous.lines and previous.lines[-1].strip("\ufeff \t").isdigit()
            yield previous._replace(lines=previous.lines[:-1]) if is_numbered else previous
        previous = cue
    if previous:
        yield previous
