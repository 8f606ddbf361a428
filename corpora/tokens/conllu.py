"""Treebanks in the CoNLL-U format of Universal Dependencies."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from corpora.reading.sources import Paths, Source, find_sources
from corpora.support.errors import InputError
from corpora.tokens.tokenizer import Tokenizer

Features = tuple[tuple[str, str], ...]  # Names and values in lower case, sorted.

# 3 is a word, 3-4 a contraction of two words, and 3.1 an empty node.
_ID = re.compile(r"(?P<first>[0-9]{1,6})(?:-(?P<last>[0-9]{1,6})|(?P<empty>\.[0-9]{1,6}))?")
_HEAD = re.compile(r"[0-9]{1,6}")
_BLANK = "_"  # A field that is not given.
_FOLD = Tokenizer(lowercase=True).fold


class Word(NamedTuple):
    form: str  # Folded and in lower case, as is the lemma.
    lemma: str
    tag: str
    features: Features
    head: int | None  # Words count from 1, and 0 is the root.


class Sentence(NamedTuple):
    words: list[Word]
    tokens: list[Word]  # As written: a contraction such as "del" is one, tagged ADP+DET.


class _Line(NamedTuple):
    """A line of a file, which can say what is wrong with it."""

    source_name: str
    number: int
    text: str

    def fault(self, problem: str) -> InputError:
        return InputError(f"{self.source_name}: line {self.number}: {problem}; is this CoNLL-U?")


class _Fields(NamedTuple):
    id: str
    form: str
    lemma: str
    tag: str
    local_tag: str
    features: str
    head: str
    relation: str
    dependencies: str
    miscellany: str


class _Contraction(NamedTuple):
    form: str
    end: int  # The index after its last word.


def read_treebank(paths: Paths) -> list[Sentence]:
    sentences = []
    for source in find_sources(paths):
        found = [_sentence(block) for block in _blocks(source)]
        if not found:
            raise InputError(f"{source.name}: holds no sentences")
        sentences += found
    return sentences


def _blocks(source: Source) -> Iterator[list[_Line]]:
    """The lines of each sentence, without comments. A blank line ends a sentence."""
    block: list[_Line] = []
    for number, text in enumerate("".join(source.read()).split("\n"), 1):
        if text.startswith("#"):
            continue
        if text.strip():
            block.append(_Line(source.name, number, text))
        elif block:
            yield block
            block = []
    if block:
        yield block


def _sentence(block: list[_Line]) -> Sentence:
    words: list[Word] = []
    word_lines = []
    contractions: dict[int, _Contraction] = {}  # By the index of their first word.
    for line in block:
        fields = _fields(line)
        match = _ID.fullmatch(fields.id)
        if match and match["empty"]:  # It is in no text.
            continue
        expected = len(words) + 1
        if not match or int(match["first"]) != expected or (match["last"] and int(match["last"]) < expected):
            raise line.fault(f"expected word {expected}, but the id is {fields.id[:20]!r}")
        if not fields.form or not fields.tag:
            raise line.fault("the word or its tag is empty")
        if match["last"]:
            contractions[len(words)] = _Contraction(_FOLD(fields.form), int(match["last"]))
        else:
            words.append(_word(line, fields))
            word_lines.append(line)
    if not words:
        raise block[0].fault("the sentence has no words")
    for own_id, (line, word) in enumerate(zip(word_lines, words, strict=True), 1):
        if word.head is not None and (word.head > len(words) or word.head == own_id):
            raise line.fault(f"the head {word.head} is not another word of the sentence")
    return Sentence(words, list(_tokens(words, contractions)))


def _fields(line: _Line) -> _Fields:
    fields = line.text.split("\t")
    if len(fields) != len(_Fields._fields):
        raise line.fault(f"expected 10 fields with tabs between them, but found {len(fields)}")
    return _Fields(*fields)


def _word(line: _Line, fields: _Fields) -> Word:
    features = _features(line, fields.features)
    if fields.head != _BLANK and not _HEAD.fullmatch(fields.head):
        raise line.fault(f"the head {fields.head[:20]!r} is not a number")
    return Word(
        form=_FOLD(fields.form),
        lemma=_FOLD(fields.form if fields.lemma == _BLANK else fields.lemma),
        tag=fields.tag.upper(),
        features=features,
        head=None if fields.head == _BLANK else int(fields.head),
    )


def _features(line: _Line, text: str) -> Features:
    """From "Number=Sing|Gender=Fem" and the like."""
    if text == _BLANK:
        return ()
    pairs = [feature.split("=") for feature in text.lower().split("|")]
    if any(len(pair) != 2 for pair in pairs):
        raise line.fault(f"the features {text[:40]!r} are not of the form Name=Value")
    return tuple(sorted((name, value) for name, value in pairs))


def _tokens(words: list[Word], contractions: dict[int, _Contraction]) -> Iterator[Word]:
    start = 0
    while start < len(words):
        if start in contractions:
            form, end = contractions[start]
            yield _contracted(form, words[start:end])
            start = end
        else:
            yield words[start]
            start += 1


def _contracted(form: str, parts: list[Word]) -> Word:
    """One token for several words, with the features of the first and the last."""
    first, last = parts[0], parts[-1]
    if len(parts) == 1 or last.tag == "PRON":  # An attached pronoun leaves a verb a verb.
        return first._replace(form=form)
    features = dict(last.features) | dict(first.features)
    return first._replace(form=form, tag=f"{first.tag}+{last.tag}", features=tuple(sorted(features.items())))
