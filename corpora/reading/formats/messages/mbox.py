"""A mailbox, cut into messages as it streams by. The standard library's `mailbox` needs a path."""

import re
from collections.abc import Iterator
from itertools import groupby

from corpora.reading.compression import as_stream
from corpora.reading.files import CorpusFile, Message
from corpora.reading.formats.messages.eml import mail_blocks, parse_mail

# "From ann@example.org Fri Mar  1 10:00:00 2024". A sentence that starts with "From" has no such date.
_SEPARATOR = re.compile(rb"From (?:.{0,200} \w{3},? +\w{1,3} +\w{1,3} .{0,6}\d\d:\d\d.*|\S+ ?)\r?\n")
_ESCAPED = re.compile(rb">+From ")
_LONGEST_LINE = 1 << 20


def recognises(file: CorpusFile) -> bool:
    start = file.opening[:4000]
    if not re.match(r"From \S.*\n[\w-]+:", start) or not _SEPARATOR.match(start.encode()):
        return False
    return file.suffix == ".mbox" or "@" in start


def read(file: CorpusFile) -> Iterator[Message]:
    for _, numbered in groupby(_numbered_lines(file), key=lambda pair: pair[0]):
        yield parse_mail(file, (line for _, line in numbered))


def _numbered_lines(file: CorpusFile) -> Iterator[tuple[int, bytes]]:
    """Each line, after the number of its message."""
    stream = as_stream(mail_blocks(file))
    number = 0
    while line := stream.readline(_LONGEST_LINE):
        if _SEPARATOR.match(line):
            number += 1
        else:
            yield number, line[1:] if _ESCAPED.match(line) else line
