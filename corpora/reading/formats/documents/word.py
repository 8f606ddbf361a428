"""Word documents, read as the checker reads them."""

from collections.abc import Iterator

from corpora.markup.masks import PLACEHOLDER
from corpora.reading.files import CorpusFile


def recognises(file: CorpusFile) -> bool:
    return file.suffix == ".docx" or file.zip_holds("word/document.xml")


def read(file: CorpusFile) -> Iterator[str]:
    from corpora.markup.docx import docx_text

    yield docx_text(file.name, file.whole("one document")).replace(PLACEHOLDER, "\n")
