"""The checker. It knows text and offsets, and nothing of files or editors."""

import re
from bisect import bisect_right
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from confusables.doubts import Doubt, Doubter
from confusables.ensemble import SENSITIVITIES, Ensemble
from confusables.ignores import ignored_lines
from confusables.lexicon import CAPITALISED
from confusables.passage import Passage
from confusables.sets import fold
from corpora.errors import InputError
from corpora.markup.formats import mask
from corpora.markup.masks import BREAK, HIDDEN
from corpora.sources import StrPath

_CHARACTERS_AT_ONCE = 1 << 20
_LINE_ENDS = re.compile(r"\r\n?|\n")


class Finding(NamedTuple):
    """`start` and `end` count code points from 0; `line` and `column` count from 1."""

    start: int
    end: int
    line: int
    column: int
    word: str
    replacements: tuple[str, ...]
    confidence: float
    rule: str
    evidence: str


class _Found(NamedTuple):
    """A finding within its paragraph, which is all that it depends on."""

    start: int
    end: int
    replacements: tuple[str, ...]
    doubt: Doubt


def line_starts(text: str) -> list[int]:
    return [0, *(match.end() for match in _LINE_ENDS.finditer(text))]


class Checker:
    """Finds words that were written for others. It never changes, so threads may share one.

    `disable` and `enable` name rules, such as "then/than"; "style" stands for all choices of style,
    which are off unless enabled. `words` are never reported.
    """

    def __init__(
        self,
        model: StrPath | None = None,
        *,
        sensitivity: str = "normal",
        spelling: bool = False,
        disable: Iterable[str] = (),
        enable: Iterable[str] = (),
        words: Iterable[str] = (),
    ) -> None:
        if sensitivity not in SENSITIVITIES:
            raise InputError(f"sensitivity must be one of {', '.join(SENSITIVITIES)}, not {sensitivity!r}")
        self._ensemble = model if isinstance(model, Ensemble) else Ensemble.load(model)
        off, on = _rules(disable), _rules(enable)
        active = [
            (not each.style or _names(on, pair, each.style)) and not _names(off, pair, each.style)
            for each in self._ensemble.sets
            for pair in ({each.words[one], each.words[other]} for one, other in each.pairs())
        ]
        self._doubter = Doubter(self._ensemble, sensitivity, np.array(active, bool))
        self._words = frozenset(map(fold, [words] if isinstance(words, str) else words))
        self._speller = None
        if spelling and {"spelling"} not in off:
            from confusables.spelling import Speller

            self._speller = Speller(self._ensemble.lexicon)

    @property
    def language(self) -> str:
        """The language tag that the model was trained with."""
        return self._ensemble.language

    def check(self, text: str, markup: str = "plain") -> list[Finding]:
        """The findings in `text`, in order. `markup` is plain, markdown, html or latex."""
        if not isinstance(text, str):
            raise InputError(f"expected the text as a string, not {type(text).__name__}")
        return self._check_masked(text, mask(text, markup), markup, {})

    def _familiarity(self, text: str) -> int:
        """How many words of `text` are common in the model's language."""
        return int(Passage([text], self._ensemble.lexicon).familiar.sum())

    def _check_masked(
        self, text: str, masked: str, markup: str, known: dict[str, list[_Found]]
    ) -> list[Finding]:
        """`known` holds the findings of paragraphs checked before, and is left with those of this text."""
        paragraphs = masked.split(BREAK)
        distinct = dict.fromkeys(paragraphs)
        for gone in known.keys() - distinct.keys():
            del known[gone]
        for batch in _batches(paragraph for paragraph in distinct if paragraph not in known):
            known.update(self._check_paragraphs(batch))
        if not any(known.values()):
            return []
        starts, apostrophe = line_starts(text), _apostrophe_of(text)
        ignored = ignored_lines(text, masked, markup, starts)
        findings, offset = [], 0
        for paragraph in paragraphs:
            for start, end, replacements, doubt in known[paragraph]:
                word, line = text[offset + start : offset + end], bisect_right(starts, offset + start)
                if line in ignored or (HIDDEN in paragraph[start:end] and not _only_entities(word)):
                    continue
                findings.append(
                    Finding(
                        offset + start, offset + end, line, offset + start - starts[line - 1] + 1, word,
                        tuple(each.replace("'", apostrophe) for each in replacements),
                        doubt.confidence, doubt.rule, doubt.evidence,
                    )
                )  # fmt: skip
            offset += len(paragraph) + 1
        return findings

    def _check_paragraphs(self, paragraphs: list[str]) -> dict[str, list[_Found]]:
        passage = Passage(paragraphs, self._ensemble.lexicon)
        doubts = {doubt.position: doubt for doubt in self._speller.doubts(passage)} if self._speller else {}
        doubts |= {doubt.position: doubt for doubt in self._doubter.doubts(passage)}
        found: dict[str, list[_Found]] = {paragraph: [] for paragraph in paragraphs}
        for position, doubt in sorted(doubts.items()):
            if passage.token(position).lower() not in self._words:
                number, start, end = passage.locate(position)
                replacements = tuple(self._cased(word, passage, position) for word in doubt.replacements)
                found[paragraphs[number]].append(_Found(start, end, replacements, doubt))
        return found

    def _cased(self, replacement: int, passage: Passage, position: int) -> str:
        lexicon, token = self._ensemble.lexicon, passage.token(position)
        word = lexicon.words[replacement]
        if passage.is_shouted(position):
            return word.upper()
        own_capital = lexicon.marks[passage.words[position]] & CAPITALISED and not passage.starts_sentence(
            position
        )
        if lexicon.marks[replacement] & CAPITALISED or (token[0].isupper() and not own_capital):
            return word[0].title() + word[1:]
        return word


def _rules(names: Iterable[str]) -> list[set[str]]:
    return [set(map(fold, name.split("/"))) for name in ([names] if isinstance(names, str) else names)]


def _names(rules: list[set[str]], pair: set[str], style: bool) -> bool:
    return any(pair <= rule or (style and rule == {"style"}) for rule in rules)


def _batches(paragraphs: Iterable[str]) -> Iterator[list[str]]:
    batch, size = [], 0
    for paragraph in list(paragraphs):
        batch.append(paragraph)
        size += len(paragraph)
        if size >= _CHARACTERS_AT_ONCE:
            yield batch
            batch, size = [], 0
    if batch:
        yield batch


def _apostrophe_of(text: str) -> str:
    """The apostrophe that the text mostly uses inside words."""
    if "’" not in text and "&" not in text:
        return "'"
    kinds = ("'", "’", "&rsquo;", "&#8217;", "&#39;", "&apos;")
    return max(kinds, key=lambda kind: len(re.findall(rf"{kind}(?<=\w{kind})(?=\w)", text)))


def _only_entities(word: str) -> bool:
    """Whether all the markup in a word spells letters, so that replacing the word loses none."""
    return not re.search(r"[<>*_\[\]{}~\\]|^&", word)
