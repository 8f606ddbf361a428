"""Treebanks in the CoNLL-U format of Universal Dependencies."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from corpora.errors import InputError
from corpora.sources import Paths, Source, find_sources
from corpora.tokenizer import Tokenizer

Features = tuple[tuple[str, str], ...]  # Names and values in lower case, sorted.

_ID = re.compile(r"([0-9]{1,6})(?:([-.])([0-9]{1,6}))?")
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


def read_treebank(paths: Paths) -> list[Sentence]:
    sentences = []
    for source in find_sources(paths):
        if not (found := [_sentence(source.name, block) for block in _blocks(source)]):
            raise InputError(f"{source.name}: holds no sentences")
        sentences += found
    return sentences


def _blocks(source: Source) -> Iterator[list[tuple[int, str]]]:
    block: list[tuple[int, str]] = []
    for number, line in enumerate([*"".join(source.read()).split("\n"), ""], 1):
        if line.strip() and not line.startswith("#"):
            block.append((number, line))
        elif block and not line.strip():
            yield block
            block = []


def _sentence(name: str, block: list[tuple[int, str]]) -> Sentence:
    words: list[Word] = []
    lines, contractions = [], {}

    def fault(number: int, problem: str) -> InputError:
        return InputError(f"{name}: line {number}: {problem}; is this CoNLL-U?")

    for number, line in block:
        if len(fields := line.split("\t")) != 10:
            raise fault(number, f"expected 10 fields with tabs between them, but found {len(fields)}")
        identity, form, lemma, tag, _, features, head = fields[:7]
        match, pairs = _ID.fullmatch(identity), [each.split("=") for each in features.lower().split("|")]
        if match and match[2] == ".":  # An empty node, which is in no text.
            continue
        if not match or int(match[1]) != len(words) + 1 or (match[2] and int(match[3]) <= len(words)):
            raise fault(number, f"expected word {len(words) + 1}, but the id is {identity[:20]!r}")
        if not form or not tag:
            raise fault(number, "the word or its tag is empty")
        if match[2]:
            contractions[len(words)] = (_FOLD(form), int(match[3]))
            continue
        if features != "_" and any(len(pair) != 2 for pair in pairs):
            raise fault(number, f"the features {features[:40]!r} are not of the form Name=Value")
        if not re.fullmatch(r"_|[0-9]{1,6}", head):
            raise fault(number, f"the head {head[:20]!r} is not a number")
        listed = () if features == "_" else tuple(sorted((key, value) for key, value in pairs))
        lemma = form if lemma == "_" else lemma
        words.append(Word(_FOLD(form), _FOLD(lemma), tag.upper(), listed, None if head == "_" else int(head)))
        lines.append(number)
    if not words:
        raise fault(block[0][0], "the sentence has no words")
    for at, (number, word) in enumerate(zip(lines, words, strict=True), 1):
        if word.head is not None and (word.head > len(words) or word.head == at):
            raise fault(number, f"the head {word.head} is not another word of the sentence")
    return Sentence(words, list(_tokens(words, contractions)))


def _tokens(words: list[Word], contractions: dict[int, tuple[str, int]]) -> Iterator[Word]:
    at = 0
    while at < len(words):
        form, end = contractions.get(at, (words[at].form, at + 1))
        first, last = words[at], words[at:end][-1]
        if last is first or last.tag == "PRON":  # An attached pronoun leaves a verb a verb.
            yield first._replace(form=form)
        else:
            features = tuple(sorted((dict(last.features) | dict(first.features)).items()))
            yield Word(form, first.lemma, f"{first.tag}+{last.tag}", features, first.head)
        at = end
