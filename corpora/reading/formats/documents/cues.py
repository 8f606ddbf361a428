"""What subtitles share: from the lines of timed cues to what was said."""

import re
from collections.abc import Iterable, Iterator
from html import unescape
from typing import NamedTuple

from corpora.reading.files import CorpusFile

_TIME = r"(?:\d{1,3}:)?\d{1,2}:\d{1,2}(?:[.,:]\d{1,3})?"
TIMING = re.compile(rf"\s*(?P<start>{_TIME})\s*--?>\s*(?P<end>{_TIME})")
_STYLE = re.compile(r"<rt>.*?</rt>|</?[A-Za-z\d][^<>]*>|\{[\\yY][^{}]*\}")
# [door slams], (LAUGHS), a line that is all in brackets, and the notes around a song.
_SOUND = re.compile(r"\[[^\[\]]*\]|\([^()a-z]*[A-Z]{2}[^()a-z]*\)|^[-\s]*\([^()]*\)\s*$|[♪♫]")
_NEW_SPEAKER = re.compile(r"(?:[-–—‐]+(?!\d)|>>+)\s*(?:[A-Z][A-Z .'\d]+:\s*)?|[A-Z][A-Z .'\d]+:(?:\s+|$)")
_SENTENCE_END = re.compile(r"[.!?…。！？؟।][\"'”’»)]*$")
_MOST_LINES = 1000  # In a cue. More would mean that this is not a file of subtitles.


class Cue(NamedTuple):
    is_momentary: bool  # It starts and ends in the same tenth of a second or so.
    lines: list[str]  # All up to the next timing, the next cue's number included.


def cues_in(file: CorpusFile) -> Iterator[Cue]:
    cue = None
    for line in file.lines():
        if timing := TIMING.match(line):
            if cue:
                yield cue
            cue = Cue(_seconds(timing["end"]) - _seconds(timing["start"]) < 0.1, [])
        elif cue:
            cue.lines.append(line)
            if len(cue.lines) > _MOST_LINES:
                raise file.misread(f"a cue has more than {_MOST_LINES:,} lines")
    if cue:
        yield cue


def speech(cues: Iterable[Cue]) -> Iterator[str]:
    """A paragraph ends where the speaker changes, or with a cue that ends a sentence."""
    shown: list[str] = []
    said = ""
    for cue in cues:
        lines = [bare for line in cue.lines if (bare := _without_styles(line))]
        for number, line in enumerate(_not_yet_shown(lines, shown, cue.is_momentary)):
            speaker = _NEW_SPEAKER.match(line)
            starts_anew = speaker or (number == 0 and not _goes_on(said, line))
            said = line[speaker.end() :] if speaker else line
            yield ("\n" if starts_anew else " ") + said
        shown = lines or shown
    yield "\n"


def _seconds(time: str) -> float:
    clock, _, fraction = time.replace(",", ".").partition(".")
    whole = sum(int(part) * 60**place for place, part in enumerate(reversed(clock.split(":"))))
    return whole + float(f"0.{fraction}0")


def _without_styles(line: str) -> str:
    return " ".join(_SOUND.sub("", unescape(_STYLE.sub("", line)).replace("\\N", " ")).split())


def _not_yet_shown(lines: list[str], shown: list[str], is_momentary: bool) -> list[str]:
    """Rolling captions repeat the last lines of the cue before, or add words to them."""
    if lines == shown:
        return [] if is_momentary or not _SENTENCE_END.search("".join(lines)) else lines
    for repeated in range(min(len(lines), len(shown)), 0, -1):
        old, new = " ".join(shown[-repeated:]), " ".join(lines[:repeated])
        if new == old:
            return lines[repeated:]
        if new.startswith(f"{old} ") and not _SENTENCE_END.search(old):
            return [new[len(old) + 1 :], *lines[repeated:]]
    return lines


def _goes_on(said: str, line: str) -> bool:
    return not _SENTENCE_END.search(said) and (
        said.endswith(",") or not line[0].isupper() or line[:2] in ("I ", "I'")
    )
