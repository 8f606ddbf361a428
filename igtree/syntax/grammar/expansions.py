"""What a symbol can start with. It depends on the grammar alone, so it is worked out once."""

from collections import defaultdict
from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np

from corpora.support.errors import InputError
from igtree.syntax.grammar.constraints import ANY, Bindings, Demands, bind, demands_of
from igtree.syntax.grammar.notation import Grammar

_MOST_CALLS = 1500
_NEARLY_ONE = 1 - 1e-13  # Keeps the sums finite even if rules lead to each other in a circle for certain.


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
    wanted: int  # The call for the symbol at the dot.


class Expansions:
    """`stops`, `wanted`, `openings` and `left_corners` are the methods below, with their results cached."""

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
        symbols = self.rules[rule].symbols
        stops = []
        all_absent = 1.0  # The probability that none of the symbols since the dot appears.
        for place in range(dot, len(symbols)):
            stops.append((place, all_absent * symbols[place].presence))
            all_absent *= 1 - symbols[place].presence
        stops.append((len(symbols), all_absent))
        return [(place, probability) for place, probability in stops if probability > 0]

    def _wanted(self, rule: int, dot: int, bindings: Bindings) -> int | None:
        """The call for the symbol at the dot, or None if nothing could meet its demands."""
        symbol = self.rules[rule].symbols[dot]
        demands = demands_of(symbol.constraints, bindings)
        return None if demands is None else self._number(Call(symbol.name, symbol.is_tag, demands))

    def _openings(self, call: int) -> list[Opening]:
        """Each way in which a rule can begin to answer the call."""
        name, is_tag, demands = self.calls[call]
        if is_tag:
            return []
        required = {feature for feature, values in demands if values.required}
        openings = []
        for number in self._by_name[name]:
            rule = self.rules[number]
            declared = {each.feature for each in rule.constraints}
            bindings = bind(rule.constraints, (ANY,) * rule.variables, dict(demands))
            if bindings is None or not required <= declared:
                continue
            for dot, share in self.stops(number, 0):
                if rule.probability and (wanted := self.wanted(number, dot, bindings)) is not None:
                    openings.append(Opening(number, dot, bindings, rule.probability * share, wanted))
        return openings

    def _left_corners(self, call: int) -> list[tuple[int, float]]:
        """Each call that this one can start with, and the total probability of all the ways to it.

        Left recursion makes those endless, so they are summed in closed form (Stolcke, 1995). With P[b, a]
        the probability that a starts directly with b, the totals are (I + P + P**2 + ...) times the
        call's unit vector. That is the solution x of (I - P) x = that vector.
        """
        reached, places = [call], {call: 0}
        for each in reached:  # The list grows on the way.
            for opening in self.openings(each):
                if opening.wanted not in places and not self.calls[opening.wanted].is_tag:
                    places[opening.wanted] = len(reached)
                    reached.append(opening.wanted)
            if len(reached) > _MOST_CALLS:
                raise InputError(
                    f"the features of {self.calls[call].name} combine in over {_MOST_CALLS:,} ways"
                )
        matrix = np.eye(len(reached))  # I - P
        for each in reached:
            for opening in self.openings(each):
                if opening.wanted in places:
                    matrix[places[opening.wanted], places[each]] -= opening.probability * _NEARLY_ONE
        unit_vector = np.zeros(len(reached))
        unit_vector[places[call]] = 1
        return list(zip(reached, np.linalg.solve(matrix, unit_vector).tolist(), strict=True))
