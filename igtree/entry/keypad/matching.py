"""The words that a run of keys could stand for."""

from bisect import bisect_left, bisect_right
from dataclasses import dataclass, field
from itertools import islice
from weakref import WeakKeyDictionary

import numpy as np

from corpora.support.arrays import Array
from corpora.tokens.vocabulary import FIRST_WORD
from igtree.entry.keypad.layout import Layout
from igtree.lexicons.lexicon import LAST_CHARACTER, Lexicon
from igtree.lexicons.main_lexicon import MainLexicon

_LONGER_WORDS = 200  # How many of the commonest are ranked when a signature may be partial.


class Dictionary:
    """The words of the main lexicon, sorted by signature and then by falling frequency."""

    def __init__(self, main: MainLexicon, layout: Layout) -> None:
        self._main = main
        signatures = layout.signatures(main.vocabulary.words())
        by_frequency = np.argsort(-main.frequencies[FIRST_WORD:], kind="stable") + FIRST_WORD
        typeable = [word for word in by_frequency.tolist() if signatures[word]]
        ids = sorted(typeable, key=signatures.__getitem__)
        self._ids = np.array(ids, np.int64)
        self._signatures = [signatures[word] for word in ids]

    def matches(self, keys: str) -> list[str]:
        """The words with just these keys, most frequent first."""
        start, end = bisect_left(self._signatures, keys), bisect_right(self._signatures, keys)
        return self._words(self._ids[start:end])

    def longer(self, keys: str) -> list[str]:
        """The commonest words that start with these keys and go on, most frequent first."""
        start = bisect_right(self._signatures, keys)
        end = bisect_left(self._signatures, keys + LAST_CHARACTER)
        ids, frequencies = self._ids[start:end], self._main.frequencies
        if len(ids) > _LONGER_WORDS:
            ids = ids[np.argpartition(-frequencies[ids], _LONGER_WORDS)[:_LONGER_WORDS]]
        return self._words(ids[np.argsort(-frequencies[ids], kind="stable")])

    def _words(self, ids: Array) -> list[str]:
        return list(map(self._main.word_of, ids.tolist()))


@dataclass
class _Index:
    words_read: int = 0
    by_signature: dict[str, list[str]] = field(default_factory=dict)


class OwnWords:
    """The words of personal and subject lexicons that the main one lacks, kept up as those grow."""

    def __init__(self, main: MainLexicon, layout: Layout) -> None:
        self._main = main
        self._layout = layout
        self._indexes: WeakKeyDictionary[Lexicon, _Index] = WeakKeyDictionary()

    def matches(self, lexicon: Lexicon, keys: str, partial: bool) -> list[str]:
        index = self._by_signature(lexicon)
        if not partial:
            return index.get(keys, [])
        return [word for signature, words in index.items() if signature.startswith(keys) for word in words]

    def _by_signature(self, lexicon: Lexicon) -> dict[str, list[str]]:
        index = self._indexes.setdefault(lexicon, _Index())
        words = lexicon.words.counts  # In order of arrival, so the unread ones are the last.
        newest_first = list(islice(reversed(words), len(words) - index.words_read))
        for word in reversed(newest_first):
            if word not in self._main:
                index.by_signature.setdefault(self._layout.signature(word), []).append(word)
        index.words_read = len(words)
        return index.by_signature
