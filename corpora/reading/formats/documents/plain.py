"""Plain text, which is any file that no other format recognises."""

from collections.abc import Iterator

from corpora.reading.files import CorpusFile


def recognises(file: CorpusFile) -> bool:
    return True


def read(file: CorpusFile) -> Iterator[str]:
    return file.text()
