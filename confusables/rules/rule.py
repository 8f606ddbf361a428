"""What a rule is: something that doubts some tokens of a passage."""

import math
from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple, Protocol

from confusables.experts.ensemble import Ensemble
from confusables.experts.sets import fold
from confusables.judging.habits import Subject
from confusables.judging.judges import Judge
from confusables.judging.passage import Passage
from igtree.network.model import Network

# The least log odds that are reported, for each sensitivity.
_LEAST_LOG_ODDS = {"low": 1.4, "normal": -0.3, "high": -1.5}
TYPO = "typo"  # A word that no one means. Several rules can find one.
LOG_TYPO_SHARE = math.log(2e-6)  # A commoner word of the training text is taken to be a real one.


class Doubt(NamedTuple):
    position: int
    replacements: tuple[str, ...]  # Best first, with their capitals.
    log_odds: float  # That the first replacement is right, before the document's habits are known.
    # The rules that may report it, each with the least log odds that it needs. The first one met names it.
    rules: tuple[tuple[str, float], ...]
    evidence: str
    tokens: int = 1
    rests_on_neighbours: bool = True  # If so, a stronger doubt nearby may be the real cause.
    keeps_markup: bool = False  # Whether the replacements hold any markup that stands between the tokens.
    judge: Judge | None = None  # It weighs the habits of the subject.
    subject: Subject | None = None


class Switches:
    """Rules as the user named them. A set is named by its words, in any order, and so is a part of it."""

    def __init__(self, names: Iterable[str]) -> None:
        names = [names] if isinstance(names, str) else names
        self._groups = [frozenset(map(fold, name.split("/"))) for name in names]

    def __contains__(self, rule: str) -> bool:
        parts = set(rule.split("/"))
        return any(parts == group or (len(parts) > 1 and parts <= group) for group in self._groups)


class Options(NamedTuple):
    ensemble: Ensemble
    network: Network | None  # None if the model has none, or if it is not to be used.
    sensitivity: str
    spelling: bool
    disabled: Switches
    enabled: Switches
    judges: Mapping[str, Judge]

    @property
    def least_log_odds(self) -> float:
        return _LEAST_LOG_ODDS[self.sensitivity]


class Rule(Protocol):
    """A rule never changes once made, and its doubts about a paragraph depend on that paragraph alone."""

    def __init__(self, options: Options) -> None: ...

    @staticmethod
    def applies(options: Options) -> bool:
        """Whether the model has what it needs. It may also spare work that no enabled rule could use."""

    def doubts(self, passage: Passage) -> Iterator[Doubt]: ...
