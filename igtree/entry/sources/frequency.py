"""The commonest words, whatever the context."""

from collections.abc import Sequence

from corpora.support.arrays import Array
from igtree.entry.sources.protocol import Lexicons
from igtree.lexicons.context import Context


class FrequencySource:
    name = "frequency"

    def __init__(self, lexicons: Lexicons) -> None:
        self._main = lexicons.main

    def candidates(self, context: Context, n: int) -> list[str]:
        return self._main.commonest(context.prefix, n)

    def probabilities(self, context: Context, words: Sequence[str]) -> Array:
        return self._main.frequencies[self._main.ids(words)]
