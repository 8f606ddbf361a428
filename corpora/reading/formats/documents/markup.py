"""Markdown, HTML and the other kinds of markup, masked a window at a time so that memory stays flat.

A window is cut well before its end, at a place that its own mask shows to be outside all markup. What follows
that place starts the next window.
"""

import re
from collections.abc import Iterable, Iterator

from corpora.markup.formats import MARKUPS, format_of, lines_of_mask, mask
from corpora.markup.masks import BREAK
from corpora.reading.files import MAX_HELD_BYTES, CorpusFile
from corpora.support.errors import MarkupError, NotTextError

WINDOW = 1 << 18  # Characters. A shorter file is masked whole.
_WIDEST_WINDOW = 1 << 24  # It grows to this while it is all one block of code, or one script.
_READ_WHOLE = ("notebook",)  # JSON, of which a part means nothing.
# Where to cut, from the best place down: before a paragraph, before a line, between words.
_PLACES = [re.compile(place) for place in (r"\n\n(?=[^\W\d])", r"\n(?=\S)", r"\n", r"(?<=\w) (?=\w)")]
_LONG_ELEMENT = re.compile(r"<(script|style|pre|svg|template|textarea)[\s>]|<!--", re.IGNORECASE)
_LETTER = re.compile(r"[^\W\d_]")


def recognises(file: CorpusFile) -> bool:
    return format_of(file.name) not in ("plain", "docx")


def read(file: CorpusFile) -> Iterator[str]:
    asked = str(file.choices.corpus_format).lower()
    markup = asked if asked in MARKUPS else format_of(file.name)
    try:
        yield from prose_in_windows(file.text(), markup)
    except MarkupError as error:
        raise NotTextError(f"{file.name}: {error}") from None


def prose_in_windows(pieces: Iterable[str], markup: str) -> Iterator[str]:
    """The same text as `prose_lines` gives for all the pieces together."""
    text, width = "", MAX_HELD_BYTES if markup in _READ_WHOLE else WINDOW
    for piece in pieces:
        text += piece
        while len(text) > width:
            if markup in _READ_WHOLE:
                raise MarkupError(f"is too large: the limit for one document is {width / 1e6:g} MB")
            window = text[:width]
            masked = mask(window, markup)
            cut = _cut(window, masked, markup) or (width if width >= _WIDEST_WINDOW else 0)
            if cut:
                yield lines_of_mask(masked[:cut])
            text, width = text[cut:], WINDOW if cut else 2 * width
    yield lines_of_mask(mask(text, markup)) + "\n"


def _cut(window: str, masked: str, markup: str) -> int:
    """The last good place that leaves an eighth of the window unread, or 0 if there is none."""
    end = len(window) - len(window) // 8
    if markup == "html":
        end = min(end, _unclosed_at(window))
        at = end + 1
        while (at := masked.rfind(BREAK, 1, at)) > 0:
            if window[at] == "<":  # A tag that ends a paragraph, and is not inside something hidden.
                return at
    for place in _PLACES:
        for cut in reversed([match.end() for match in place.finditer(window, 0, end)]):
            if _starts_prose(window, masked, cut):
                return cut
    return end if _LETTER.match(masked, end) and masked[end] == window[end] and markup != "html" else 0


def _starts_prose(window: str, masked: str, at: int) -> bool:
    """Whether the first letter of the line from here on is one that the mask keeps."""
    letter = _LETTER.search(window, at, at + 20)
    return (
        letter is not None and masked[letter.start()] == letter[0] and "\n" not in window[at : letter.start()]
    )


def _unclosed_at(window: str) -> int:
    """Where a script or the like starts that goes on past the window. The mask would take it for prose."""
    at = 0
    while opening := _LONG_ELEMENT.search(window, at):
        closing = re.compile(f"</{opening[1]}" if opening[1] else "-->", re.IGNORECASE).search(
            window, opening.end()
        )
        if closing is None:
            return opening.start()
        at = closing.end()
    return len(window)
