"""The table of corpus formats, and which one a file is in.

A format is a module with two functions of a CorpusFile. `recognises` looks at its name and its start.
`read` yields its text in pieces, with a line feed after each paragraph, or else yields its Messages.
"""

from collections.abc import Iterator
from importlib import import_module
from types import ModuleType
from typing import TYPE_CHECKING, Literal, NamedTuple

from corpora.markup.formats import MARKUPS, is_source_code
from corpora.support.errors import InputError

if TYPE_CHECKING:
    from corpora.reading.files import CorpusFile, Message


class Format(NamedTuple):
    name: str
    title: str
    module: str  # In this folder. Named, not imported: `--help` lists the formats and loads none.
    holds: Literal["text", "markup", "paragraphs", "records", "messages"]
    is_binary: bool = False

    def recognises(self, file: "CorpusFile") -> bool:
        return self._loaded().recognises(file)

    def read(self, file: "CorpusFile") -> Iterator["str | Message"]:
        return self._loaded().read(file)

    @property
    def may_be_wrapped(self) -> bool:
        return self.holds in ("text", "records")

    @property
    def is_announced(self) -> bool:
        """Whether a note names the format. Records have a note of their own, which names the field."""
        return self.holds in ("paragraphs", "messages")

    def _loaded(self) -> ModuleType:
        return import_module(f"corpora.reading.formats.{self.module}")


AUTO = "auto"
PLAIN = Format("plain", "plain text", "documents.plain", "text")
# The first that recognises a file reads it.
_FORMATS = (
    Format("parquet", "Parquet", "data.parquet", "records", is_binary=True),
    Format("docx", "a Word document", "documents.word", "markup", is_binary=True),
    Format("epub", "an EPUB book", "documents.epub", "paragraphs", is_binary=True),
    Format("odt", "an OpenDocument text", "documents.odt", "paragraphs", is_binary=True),
    Format("telegram-html", "a Telegram export", "messages.telegram_html", "messages"),
    Format("markup", "markup", "documents.markup", "markup"),
    Format("rtf", "RTF", "documents.rtf", "paragraphs"),
    Format("mediawiki", "a MediaWiki dump", "documents.mediawiki", "paragraphs"),
    Format("vtt", "WebVTT captions", "documents.webvtt", "paragraphs"),
    Format("srt", "SRT subtitles", "documents.srt", "paragraphs"),
    Format("mbox", "a mailbox", "messages.mbox", "messages"),
    Format("eml", "mail", "messages.eml", "messages"),
    Format("whatsapp", "a WhatsApp export", "messages.whatsapp", "messages"),
    Format("jsonl", "JSON Lines", "data.json_lines", "records"),
    Format("telegram", "a Telegram export", "messages.telegram", "messages"),
    Format("json", "JSON", "data.json_document", "records"),
    Format("wordlist", "words with their counts", "data.word_counts", "paragraphs"),
    Format("csv", "a table", "data.delimited", "records"),
    Format("kenlm", "text prepared for KenLM", "data.kenlm", "paragraphs"),
    PLAIN,
)
_BY_NAME = {each.name: each for each in _FORMATS}
_OTHER_NAMES = {"tsv": "csv", "ndjson": "jsonl", "webvtt": "vtt", "text": "plain", "txt": "plain"}

FORMAT_NAMES = tuple(name for name in _BY_NAME if name != "markup")


def named(name: str) -> Format:
    """A format of the table, or a kind of markup."""
    name = _OTHER_NAMES.get(name.lower(), name.lower())
    if name in FORMAT_NAMES:
        return _BY_NAME[name]
    if name in MARKUPS:
        return _BY_NAME["markup"]
    choices = ", ".join(sorted({*FORMAT_NAMES, "tsv"}))
    raise InputError(f"the corpus format must be one of {choices}, or a markup such as html, not {name!r}")


def format_for(file: "CorpusFile", asked: Format | None) -> Format:
    """The format that was `asked` for, unless the file is binary and in another; or else the one detected."""
    if asked is None and is_source_code(file.name):
        return PLAIN  # A corpus takes all of it. Only the checker picks out the comments.
    possible = [each for each in _FORMATS if asked is None or each.is_binary]
    return next((each for each in possible if each.recognises(file)), asked or PLAIN)
