"""EPUB books: the chapters in reading order."""

import posixpath
import re
from collections.abc import Iterator
from itertools import chain
from urllib.parse import unquote

from corpora.reading.archives import package_parts
from corpora.reading.decoding import decode
from corpora.reading.files import CorpusFile
from corpora.reading.formats.documents.markup import prose_in_windows
from corpora.reading.formats.xml_events import Event, xml_events
from corpora.support.errors import NotTextError

_CONTAINER = "META-INF/container.xml"
_ENCRYPTION = "META-INF/encryption.xml"
_BODY = re.compile(r"<body[\s>]", re.IGNORECASE)
_NOTE_NUMBER = re.compile(r"<a\s[^<>]*epub:type=\"noteref\"[^<>]*>.{0,60}?</a>")


def recognises(file: CorpusFile) -> bool:
    return file.zip_holds(_CONTAINER)


def read(file: CorpusFile) -> Iterator[str]:
    chapters = _chapters(file)
    if file.zip_holds(_ENCRYPTION):  # It may list only fonts.
        encrypted = {unquote(element.attribute("URI")) for element in _elements(file, _ENCRYPTION)}
        if not encrypted.isdisjoint(chapters):
            raise NotTextError(f"{file.name}: its text is encrypted (DRM)")
    for name, blocks in zip(chapters, package_parts(file, chapters), strict=True):
        pieces = decode(f"{file.name}/{name}", blocks)
        start = next(pieces, "")
        body = _BODY.search(start)  # The head repeats the book's title in every chapter.
        html = chain([start[body.start() :] if body else start], pieces)
        yield from prose_in_windows((_NOTE_NUMBER.sub("", piece) for piece in html), "html")


def _chapters(file: CorpusFile) -> list[str]:
    """The parts that the package's spine lists, without the table of contents."""
    packages = [each.attribute("full-path") for each in _elements(file, _CONTAINER) if each.tag == "rootfile"]
    if not packages:
        raise NotTextError(f"{file.name}: is not a readable EPUB book: it names no package")
    folder, elements = posixpath.dirname(packages[0]), _elements(file, packages[0])
    pages = {
        item.attribute("id"): posixpath.normpath(posixpath.join(folder, unquote(item.attribute("href"))))
        for item in elements
        if item.tag == "item" and _is_page(item)
    }
    spine = [each.attribute("idref") for each in elements if each.tag == "itemref"]
    return list(dict.fromkeys(pages[id_] for id_ in spine if id_ in pages))


def _is_page(item: Event) -> bool:
    return (
        "html" in (item.attribute("media-type") or "html")
        and "nav" not in item.attribute("properties").split()
    )


def _elements(file: CorpusFile, part: str) -> list[Event]:
    (blocks,) = package_parts(file, [part])
    return [event for event in xml_events(f"{file.name}/{part}", blocks) if event.kind == "start"]
