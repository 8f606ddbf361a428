"""WebVTT captions."""

import re
from collections.abc import Iterator
from itertools import takewhile

from corpora.reading.files import CorpusFile
from corpora.reading.formats.documents.cues import TIMING, Cue, cues_in, speech

_VOICE = re.compile(r"^\s*<v[ .][^<>]*>(?!\s*-)")


def recognises(file: CorpusFile) -> bool:
    if file.suffix == ".vtt" and any(map(TIMING.match, file.opening_lines)):
        return True
    return bool(re.match(r"WEBVTT(?:\s|$)", file.opening))


def read(file: CorpusFile) -> Iterator[str]:
    return speech(map(_payload, cues_in(file)))


def _payload(cue: Cue) -> Cue:
    """An empty line ends it. Notes, styles and the name of the next cue come after that."""
    return cue._replace(lines=[_VOICE.sub("- ", line) for line in takewhile(bool, cue.lines)])
