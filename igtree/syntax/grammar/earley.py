"""A probabilistic Earley parser that says what may come next."""

import heapq
from collections import defaultdict
from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import Any, NamedTuple

from igtree.syntax.grammar.constraints import Bindings, Demands, bind, demands_of, satisfies, values_of
from igtree.syntax.grammar.expansions import Call, Expansions
from igtree.syntax.grammar.notation import Grammar
from igtree.syntax.readings import Reading

_NEGLIGIBLE = 1e-13
_MOST_COMPLETIONS = 20_000  # For one word. Only rules that lead to each other in a circle come near it.


class Beam(NamedTuple):
    """Once there are more than `untouched` branches, those under `ratio` of the best are dropped."""

    ratio: float = 1e-5
    untouched: int = 30
    most: int = 300


class Trace(NamedTuple):
    """The likeliest derivation of a branch: the symbols that it has passed."""

    probability: float
    rule: int
    dot: int  # Of the symbol that was passed last.
    earlier: "Trace | None"
    below: "Trace | None"


class _Branch(NamedTuple):
    rule: int
    dot: int
    origin: int
    call: int
    bindings: Bindings
    forward: float  # The probability of the sentence so far, by way of this branch.
    inner: float  # That of the rule's own part.
    best: float
    trace: Trace | None


class Column(NamedTuple):
    waiting: dict[int, list[_Branch]]  # By the call that they wait for.
    expected: dict[int, float]  # The calls for a tag, with their shares of the probability.
    whole: Trace | None  # If the words so far make a sentence.


class Parser:
    """A parse is a list of columns: one to start with, and one for each word."""

    def __init__(
        self, grammar: Grammar, beam: Beam | None = None, mass: Callable[[Call], float] = lambda call: 1.0
    ) -> None:
        """`mass` gives the frequency of all the words that would answer a call."""
        self.expansions, self._beam = Expansions(grammar), beam or Beam()
        self.mass = lru_cache(None)(lambda call: mass(self.expansions.calls[call]))
        self._bind, self._result = lru_cache(1 << 16)(self._bound), lru_cache(1 << 16)(self._result_of)
        self.start = self._column({}, {self.expansions.start: 1.0}, 0, None)

    def step(self, parse: Sequence[Column], word: str, readings: Sequence[Reading]) -> Column:
        """The column after `word`. When the parse has died, it expects nothing and is not whole."""
        last, matches = parse[-1], []
        for reading in readings:
            found = values_of(word, reading)
            for call in last.expected:
                name, _, demands = self.expansions.calls[call]
                if name == reading.tag and satisfies(found, demands):
                    matches.append((call, tuple(found.items()), reading.share / self.mass(call)))
        # Scaled at every word, or a long sentence would underflow.
        total = sum(each.forward * weight for call, _, weight in matches for each in last.waiting[call])
        work = _Work()
        for call, values, weight in matches if total else ():
            for branch in last.waiting[call]:
                self._advance(work, branch, values, weight / total, weight / total, None)
        whole = self._complete(work, parse)
        waiting: dict[int, list[_Branch]] = defaultdict(list)
        for branch in self._pruned(list(work.branches.values())):
            if (wanted := self.expansions.wanted(branch.rule, branch.dot, branch.bindings)) is not None:
                waiting[wanted].append(branch)
        forwards = {call: sum(each.forward for each in branches) for call, branches in waiting.items()}
        return self._column(waiting, forwards, len(parse), whole)

    def _advance(
        self, work: "_Work", branch: _Branch, found: Demands, inner: float, best: float, below: Trace | None
    ) -> None:
        rule, dot, origin, call = branch[:4]
        if (bindings := self._bind(rule, dot, branch.bindings, found)) is None:
            return
        for stop, share in self.expansions.stops(rule, dot + 1):
            trace = Trace(branch.best * best * share, rule, dot, branch.trace, below)
            moved = _Branch(
                rule, stop, origin, call, bindings,
                branch.forward * inner * share, branch.inner * inner * share, trace.probability, trace,
            )  # fmt: skip
            if stop < len(self.expansions.rules[rule].symbols):
                _merge(work.branches, moved[:5], moved)
            elif moved.forward > _NEGLIGIBLE and (result := self._result(rule, bindings)) is not None:
                work.finish(moved, result)

    def _complete(self, work: "_Work", parse: Sequence[Column]) -> Trace | None:
        """Later origins go first, so that a finished symbol has all its probability when it is passed on."""
        whole = None
        for _ in range(_MOST_COMPLETIONS):
            if not work.finished:
                break
            done, result = work.take()
            if (
                not done.origin
                and done.call == self.expansions.start
                and (not whole or done.best > whole.probability)
            ):
                whole = done.trace
            for branch in parse[done.origin].waiting.get(done.call, ()):
                self._advance(work, branch, result, done.inner, done.best, done.trace)
        return whole

    def _column(
        self,
        waiting: dict[int, list[_Branch]],
        forwards: dict[int, float],
        position: int,
        whole: Trace | None,
    ) -> Column:
        calls, predicted = self.expansions.calls, defaultdict[int, float](float)
        for call, forward in forwards.items():
            for corner, ways in () if calls[call].is_tag else self.expansions.left_corners(call):
                predicted[corner] += forward * ways
        least = max(forwards.values(), default=0) * self._beam.ratio * (len(predicted) > self._beam.untouched)
        for call, forward in predicted.items():
            for rule, dot, bindings, probability, wanted in self.expansions.openings(call):
                if forward * probability > least:
                    branch = _Branch(
                        rule,
                        dot,
                        position,
                        call,
                        bindings,
                        forward * probability,
                        probability,
                        probability,
                        None,
                    )
                    waiting.setdefault(wanted, []).append(branch)
        expected = {
            call: sum(each.forward for each in waiting[call]) for call in waiting if calls[call].is_tag
        }
        total = sum(expected.values())
        return Column(
            waiting, {call: forward / total for call, forward in expected.items() if forward > 0}, whole
        )

    def _pruned(self, branches: list[_Branch]) -> list[_Branch]:
        if len(branches) <= self._beam.untouched:
            return branches
        best = heapq.nlargest(self._beam.most, branches, key=lambda branch: branch.forward)
        return [branch for branch in best if branch.forward >= best[0].forward * self._beam.ratio]

    def _bound(self, rule: int, dot: int, bindings: Bindings, found: Demands) -> Bindings | None:
        return bind(self.expansions.rules[rule].symbols[dot].constraints, bindings, dict(found))

    def _result_of(self, rule: int, bindings: Bindings) -> Demands | None:
        return demands_of(self.expansions.rules[rule].constraints, bindings)


class _Work:
    """The branches of a column that is being made."""

    def __init__(self) -> None:
        self.branches: dict[Any, _Branch] = {}
        self.finished: dict[Any, _Branch] = {}
        self._queue: list[tuple[int, int, Any]] = []
        self._arrivals = 0

    def finish(self, branch: _Branch, result: Demands) -> None:
        if (key := (branch.origin, branch.call, result)) not in self.finished:
            self._arrivals += 1
            heapq.heappush(self._queue, (-branch.origin, self._arrivals, key))
        _merge(self.finished, key, branch)

    def take(self) -> tuple[_Branch, Demands]:
        key = heapq.heappop(self._queue)[2]
        return self.finished.pop(key), key[2]


def _merge(table: dict[Any, _Branch], key: Any, branch: _Branch) -> None:
    if (other := table.get(key)) is None:
        table[key] = branch
    else:
        better = branch if branch.best > other.best else other
        table[key] = _Branch(
            *better[:5], branch.forward + other.forward, branch.inner + other.inner, *better[7:]
        )
