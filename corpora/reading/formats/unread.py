"""Signs that a file has a structure which no reader knows, so that it is not taken for prose in silence."""

import re

from corpora.reading.files import CorpusFile

TREEBANK = "a treebank"
_BY_START = {
    "HTML": r"(?i)<!doctype html|<html[\s>]",
    "XML": r"<\?xml\s|<!DOCTYPE\s|<[\w:-]+(?:\s+[\w:-]+=\"[^\"\n]*\")+\s*>|<[\w:-]+>\s*<[\w:-]+[\s>]",
    "JSON that is not valid": r"(?:\[\s*)?\{\s*(?:\"[^\"\n]*\"|'[^'\n]*')\s*:",
    "SubStation subtitles": r"\[Script Info\]",
    "a web archive": r"WARC/\d",
    "a calendar or an address book": r"BEGIN:V[A-Z]+\n",
    "an ARPA language model": r"\\data\\\n",
    "an SQL dump": r"-- (?:MySQL|MariaDB) dump|--\n-- PostgreSQL|PRAGMA \w+=|CREATE TABLE \S+ ?\(",
    "PostScript": r"%!PS",
    "a Git LFS pointer, in place of the data": r"version https://git-lfs",
}
_BY_MOST_LINES = {
    TREEBANK: r"# \w+ = |\d+(?:[-.]\d+)?(?:\t[^\t]+){9}$",
    "a log or a chat": r"\W{0,2}(?:\d{1,4}[-./]\d\d?[-./]\d{1,4}\W{0,2}T?)?\d\d?:\d\d",
    "text with fastText's labels": r"__label__",
    "XML": r"\s*<[\w:-]+[^<>]*>.*</[\w:-]+>\s*$",
    "JSON that is not valid": r".{0,40}\{\"\w+\":.*\},?$",
}
_BY_SUFFIX = {".xml": "XML", ".yaml": "YAML", ".yml": "YAML", ".toml": "TOML", ".po": "a gettext catalogue"}
_LEAST_LINES = 3


def unread_structure(file: CorpusFile) -> str | None:
    """What the file looks like, unless that is prose."""
    start, lines = file.opening.lstrip(), file.opening_lines
    for structure, pattern in _BY_START.items():
        if re.match(pattern, start):
            return structure
    for structure, pattern in _BY_MOST_LINES.items():
        matches = re.compile(pattern).match
        if len(lines) >= _LEAST_LINES and sum(1 for line in lines if matches(line[:1000])) > len(lines) / 2:
            return structure
    return _BY_SUFFIX.get(file.suffix)
