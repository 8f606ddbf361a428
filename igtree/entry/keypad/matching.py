"""The words that a run of keys could stand for."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable
from itertools import islice
from weakref import WeakKeyDictionary

import numpy as np

from corpora.vocabulary import FIRST_WORD
from igtree.entry.keypad.layout import Layout
from igtree.entry.lexicon import Lexicon
from igtree.entry.main_lexicon import MainLexicon

_LONGER_WORDS = 200  # How many of the commonest are ranked when a signature may be partial.
_LAST = "\U0010ffff"


class Dictionary:
    """Of the main lexicon."""

    def __init__(self, main: MainLexicon, layout: Layout) -> None:
        self._main = main
        signatures = layout.signatures(main.vocabulary.words())
        by_frequency = np.argsort(-main.frequencies[FIRST_WORD:], kind="stable") + FIRST_WORD
        ids = sorted((at for at in by_frequency.tolist() if signatures[at]), key=signatures.__getitem__)
        self._ids, self._signatures = np.array(ids, np.int64), [signatures[at] for at in ids]

    def matches(self, keys: str) -> list[str]:
        """Most frequent first."""
        return self._words(
            self._ids[bisect_left(self._signatures, keys) : bisect_right(self._signatures, keys)].tolist()
        )

    def longer(self, keys: str) -> list[str]:
        ids = self._ids[bisect_right(self._signatures, keys) : bisect_left(self._signatures, keys + _LAST)]
        if len(ids) > _LONGER_WORDS:
            ids = ids[np.argpartition(-self._main.frequencies[ids], _LONGER_WORDS)[:_LONGER_WORDS]]
        return self._words(ids[np.argsort(-self._main.frequencies[ids], kind="stable")].tolist())

    def _words(self, ids: Iterable[int]) -> list[str]:
        return list(map(self._main.word_of, ids))


class OwnWords:
    """The words of personal and subject lexicons that the main one lacks, kept up as those grow."""

    def __init__(self, main: MainLexicon, layout: Layout) -> None:
        self._main, self._layout = main, layout
        self._indexes: WeakKeyDictionary[Lexicon, tuple[int, dict[str, list[str]]]] = WeakKeyDictionary()

    def matches(self, lexicon: Lexicon, keys: str, partial: bool) -> list[str]:
        read, index = self._indexes.get(lexicon, (0, {}))
        if new := list(islice(reversed(lexicon.words.counts), len(lexicon.words.counts) - read)):
            for word in (word for word in reversed(new) if word not in self._main):
                index.setdefault(self._layout.signature(word), []).append(word)
            self._indexes[lexicon] = (read + len(new), index)
        if not partial:
            return index.get(keys, [])
        return [word for signature, words in index.items() if signature.startswith(keys) for word in words]
