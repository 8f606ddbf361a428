"""What a source of suggestions is, and what a built-in one is made from."""

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple, Protocol

from corpora.support.arrays import Array
from igtree.entry.sources.lifts import NetworkLifts, SoftenedLifts
from igtree.lexicons.context import Context
from igtree.lexicons.main_lexicon import MainLexicon
from igtree.lexicons.personal import Personal

# Not a source, but a judge of all sources' words: it gives a factor on the probability of each.
Fit = Callable[[Context, Sequence[str]], Array]


class Source(Protocol):
    """Words are in lower case. A source may also have `trust(context)`, a factor on its weight."""

    @property
    def name(self) -> str: ...

    def candidates(self, context: Context, n: int) -> Iterable[str]:
        """About `n` likely words that start with `context.prefix`."""

    def probabilities(self, context: Context, words: Sequence[str]) -> Sequence[float] | Array:
        """The probability of each after `context.words`, whoever proposed it."""


class Lexicons(NamedTuple):
    """The one argument of a built-in source's class."""

    main: MainLexicon
    personal: Personal
    network: NetworkLifts | None  # None if the model has none, or it is switched off.
    lifts: SoftenedLifts
