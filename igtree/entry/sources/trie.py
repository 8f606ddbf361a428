"""The ranked model's words."""

from collections.abc import Sequence

from corpora.support.arrays import Array
from igtree.entry.sources.protocol import Lexicons
from igtree.lexicons.context import Context

_SPARE = 3  # Further candidates, which another source may lift into the menu.


class TrieSource:
    name = "trie"

    def __init__(self, lexicons: Lexicons) -> None:
        self._main = lexicons.main

    def candidates(self, context: Context, n: int) -> list[str]:
        words, _ = self._main.likeliest(self._main.context_at(context.history), context.prefix, n + _SPARE)
        return words

    def probabilities(self, context: Context, words: Sequence[str]) -> Array:
        return self._main.probabilities(self._main.context_at(context.history), self._main.ids(words))
