"""What a symbol can start with. It depends on the grammar alone, so it is worked out once."""

from collections import defaultdict
from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np

from corpora.errors import InputError
from igtree.syntax.grammar.constraints import ANY, Bindings, Demands, bind, demands_of
from igtree.syntax.grammar.notation import Grammar

_MOST_CALLS = 1500


class Call(NamedTuple):
    """A symbol, with what is demanded of its features."""

    name: str
    is_tag: bool
    demands: Demands


class Opening(NamedTuple):
    """A rule before its first symbol. Calls go by number."""

    rule: int
    dot: int
    bindings: Bindings
    probability: float
    wanted: int


class Expansions:
    def __init__(self, grammar: Grammar) -> None:
        self.rules = grammar.rules
        self.calls: list[Call] = []
        self._numbers: dict[Call, int] = {}
        self._by_name: dict[str, list[int]] = defaultdict(list)
        for number, rule in enumerate(self.rules):
            self._by_name[rule.name].append(number)
        self.stops, self.openings = cache(self._stops), cache(self._openings)
        self.left_corners, self.wanted = cache(self._left_corners), lru_cache(1 << 16)(self._wanted)
        self.start = self._number(Call(self.rules[0].name, False, ()))

    def _number(self, call: Call) -> int:
        if call not in self._numbers:
            self._numbers[call] = len(self.calls)
            self.calls.append(call)
        return self._numbers[call]

    def _stops(self, rule: int, dot: int) -> list[tuple[int, float]]:
        """Where the dot can come to rest, past optional symbols, and how likely each place is."""
        stops, rest = [], 1.0
        for at, symbol in enumerate(self.rules[rule].symbols[dot:], dot):
            stops.append((at, rest * symbol.presence))
            rest *= 1 - symbol.presence
        return [stop for stop in [*stops, (len(self.rules[rule].symbols), rest)] if stop[1] > 0]

    def _wanted(self, rule: int, dot: int, bindings: Bindings) -> int | None:
        symbol = self.rules[rule].symbols[dot]
        demands = demands_of(symbol.constraints, bindings)
        return None if demands is None else self._number(Call(symbol.name, symbol.is_tag, demands))

    def _openings(self, call: int) -> list[Opening]:
        name, is_tag, demands = self.calls[call]
        openings = []
        for number in () if is_tag else self._by_name[name]:
            rule = self.rules[number]
            declared = {each.feature for each in rule.constraints}
            bindings = bind(rule.constraints, (ANY,) * rule.variables, dict(demands))
            if bindings is None or any(values.required and name not in declared for name, values in demands):
                continue
            for dot, share in self.stops(number, 0):
                if rule.probability and (wanted := self.wanted(number, dot, bindings)) is not None:
                    openings.append(Opening(number, dot, bindings, rule.probability * share, wanted))
        return openings

    def _left_corners(self, call: int) -> list[tuple[int, float]]:
        """Each call that this one can start with, and the total probability of all the ways to it.

        Left recursion makes those endless, so they are summed in closed form (Stolcke, 1995).
        """
        reached, places = [call], {call: 0}
        for each in reached:
            for opening in self.openings(each):
                if opening.wanted not in places and not self.calls[opening.wanted].is_tag:
                    places[opening.wanted] = len(reached)
                    reached.append(opening.wanted)
            if len(reached) > _MOST_CALLS:
                raise InputError(
                    f"the features of {self.calls[call].name} combine in over {_MOST_CALLS:,} ways"
                )
        steps = np.eye(len(reached))
        for each in reached:
            for opening in self.openings(each):
                if opening.wanted in places:
                    steps[places[opening.wanted], places[each]] -= opening.probability * (1 - 1e-13)
        return list(zip(reached, np.linalg.solve(steps, np.eye(len(reached))[0]).tolist(), strict=True))
