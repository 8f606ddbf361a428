"""Putting paragraphs before all the rules, in batches, and for a long text on several threads."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import pairwise
from threading import Lock
from typing import NamedTuple

from confusables.judging.habits import word_keys
from confusables.judging.passage import Paragraph, Passage
from confusables.judging.tokens import Span
from confusables.rules.catalogue import RULES
from confusables.rules.rule import Doubt, Options
from corpora.markup.masks import HIDDEN
from corpora.support.arrays import Array, release_freed_memory
from corpora.support.parallel import run_tasks

# In characters. The network's states take memory, and without it larger batches are quicker.
_BATCH, _BATCH_FOR_NETWORK = 1_600_000, 160_000
_THREADS_TAKEN = Lock()  # The limit on threads holds for the whole process, so one check sets it at a time.
_MOST_THREADS = 4  # More would only wait for the interpreter, and each takes memory.
_REAL_MARKUP = re.compile(r"[<>*_\[\]{}~`]|\\(?!u\w{4})|^&")  # As against an escape that spells a letter.


class Examined(NamedTuple):
    """All that depends on a paragraph alone."""

    doubts: list[Doubt]
    spans: dict[tuple[int, int], tuple[int, int]]  # From a doubt's position and tokens to its start and end.
    token_keys: Array  # Of its tokens, and the edge after them.
    language: str  # Of the model that examined it.


class Examiner:
    def __init__(self, options: Options, allowed_words: frozenset[str]) -> None:
        self._ensemble, self._allowed_words = options.ensemble, allowed_words
        self._disabled = options.disabled
        self._rules = [rule(options) for rule in RULES if rule.applies(options)]
        self._batch = _BATCH_FOR_NETWORK if options.network else _BATCH

    def examine(self, paragraphs: list[Paragraph]) -> Iterator[tuple[Paragraph, Examined]]:
        batches = list(_batches(paragraphs, self._batch))
        with _own_threads(len(batches)) as threads:
            for batch, examined in zip(batches, run_tasks(self._examine, batches, threads), strict=True):
                yield from zip(batch, examined, strict=True)
                if len(batches) > 1:
                    release_freed_memory()

    def _examine(self, paragraphs: list[Paragraph]) -> list[Examined]:
        passage = Passage(paragraphs, self._ensemble)
        keys, edges = word_keys(passage.lower_forms)[passage.form_at], passage.edges.tolist()
        examined = [
            Examined([], {}, keys[start + 1 : end + 1].copy(), self._ensemble.language)
            for start, end in pairwise(edges)
        ]
        for rule in self._rules:
            for doubt in map(self._without_disabled_rules, rule.doubts(passage)):
                span = passage.locate(doubt.position, doubt.tokens)
                if doubt.rules and self._may_report(passage, doubt, span):
                    examined[span.paragraph].doubts.append(doubt)
                    examined[span.paragraph].spans[doubt.position, doubt.tokens] = span.start, span.end
        return examined

    def _without_disabled_rules(self, doubt: Doubt) -> Doubt:
        return doubt._replace(rules=tuple(each for each in doubt.rules if each[0] not in self._disabled))

    def _may_report(self, passage: Passage, doubt: Doubt, span: Span) -> bool:
        """Not a word that the user allows, nor text whose replacement would lose markup."""
        tokens = [passage.token(doubt.position + offset).lower() for offset in range(doubt.tokens)]
        if " ".join(tokens) in self._allowed_words:
            return False
        masked, original = (text[span.start : span.end] for text in passage.paragraphs[span.paragraph])
        return doubt.keeps_markup or HIDDEN not in masked or not _REAL_MARKUP.search(original)


def _batches(paragraphs: list[Paragraph], characters: int) -> Iterator[list[Paragraph]]:
    batch, size = [], 0
    for paragraph in paragraphs:
        batch.append(paragraph)
        size += len(paragraph.masked)
        if size >= characters:
            yield batch
            batch, size = [], 0
    if batch:
        yield batch


@contextmanager
def _own_threads(batches: int) -> Iterator[int]:
    """Take over the threads that NumPy's matrix products may use: a batch each keeps them all busy."""
    if batches < 2 or not _THREADS_TAKEN.acquire(blocking=False):
        yield 1
        return
    try:
        from threadpoolctl import ThreadpoolController

        libraries = ThreadpoolController().select(user_api="blas")
        threads = max((each["num_threads"] for each in libraries.info()), default=1)
        with libraries.limit(limits=1):
            yield min(threads, _MOST_THREADS)
    finally:
        _THREADS_TAKEN.release()
