"""A probabilistic Earley parser that says what may come next (Stolcke, 1995).

A branch is a rule that is partly read. Each word takes three steps. With the rules `S: NP verb` and
`NP: det noun`, and "the" read, the branch `NP: det . noun` waits for a noun. Then for "cat":

    scan        the branches that wait for a noun move past it: `NP: det noun .`
    complete    each finished rule moves the branches that waited for it: `S: NP . verb`
    predict     the rules for whatever is now awaited are opened, down to the tags that can come next

The probabilities of the branches that wait for each tag are the prediction.
"""

import heapq
from collections import defaultdict
from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import NamedTuple, TypeVar

from igtree.syntax.grammar.constraints import Bindings, Demands, bind, demands_of, satisfies, values_of
from igtree.syntax.grammar.expansions import Call, Expansions
from igtree.syntax.grammar.notation import Grammar
from igtree.syntax.readings import Reading

Key = TypeVar("Key")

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
    earlier: "Trace | None"  # For the symbol before it in the rule.
    below: "Trace | None"  # For the rule that made the symbol, unless that is a tag.


class _Branch(NamedTuple):
    rule: int
    dot: int
    origin: int  # The column at which the rule was opened,
    call: int  # and the call that it answers.
    bindings: Bindings
    forward: float  # The probability of the sentence so far, by way of this branch.
    inner: float  # That of the rule's own part.
    best: float  # That of its likeliest derivation, which is `trace`.
    trace: Trace | None


class Column(NamedTuple):
    """The state of a parse between two words."""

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
        self._cached_bindings_after = lru_cache(1 << 16)(self._bindings_after)
        self._cached_result_of = lru_cache(1 << 16)(self._result_of)
        self.start = self._predict({}, {self.expansions.start: 1.0}, position=0, whole=None)

    def step(self, parse: Sequence[Column], word: str, readings: Sequence[Reading]) -> Column:
        """The column after `word`. When the parse has died, it expects nothing and is not whole."""
        work = _Work()
        self._scan(work, parse[-1], word, readings)
        whole = self._complete(work, parse)
        waiting: dict[int, list[_Branch]] = defaultdict(list)
        for branch in self._pruned(list(work.unfinished.values())):
            if (wanted := self.expansions.wanted(branch.rule, branch.dot, branch.bindings)) is not None:
                waiting[wanted].append(branch)
        forwards = {call: sum(branch.forward for branch in branches) for call, branches in waiting.items()}
        return self._predict(waiting, forwards, len(parse), whole)

    def _scan(self, work: "_Work", last: Column, word: str, readings: Sequence[Reading]) -> None:
        matches = []  # A call, the features of a reading that answers it, and how well that does.
        for reading in readings:
            found = values_of(word, reading)
            for call in last.expected:
                name, _, demands = self.expansions.calls[call]
                if name == reading.tag and satisfies(found, demands):
                    matches.append((call, tuple(found.items()), reading.share / self.mass(call)))
        # Scaled at every word, or a long sentence would underflow.
        total = sum(branch.forward * weight for call, _, weight in matches for branch in last.waiting[call])
        if not total:
            return
        for call, features, weight in matches:
            for branch in last.waiting[call]:
                self._advance(work, branch, features, weight / total, weight / total, None)

    def _advance(
        self, work: "_Work", branch: _Branch, found: Demands, inner: float, best: float, below: Trace | None
    ) -> None:
        """Move a branch past the symbol at its dot, and past any optional ones after that.

        The symbol has the features `found`. `inner` is its probability in all, and `best` is that of its
        likeliest derivation, `below`.
        """
        rule, dot = branch.rule, branch.dot
        bindings = self._cached_bindings_after(rule, dot, branch.bindings, found)
        if bindings is None:
            return
        for stop, share in self.expansions.stops(rule, dot + 1):
            moved_forward = branch.forward * inner * share
            moved_inner = branch.inner * inner * share
            moved_best = branch.best * best * share
            trace = Trace(moved_best, rule, dot, branch.trace, below)
            moved = _Branch(
                rule,
                stop,
                branch.origin,
                branch.call,
                bindings,
                moved_forward,
                moved_inner,
                moved_best,
                trace,
            )
            if stop < len(self.expansions.rules[rule].symbols):
                work.add_unfinished(moved)
            elif moved_forward > _NEGLIGIBLE:
                result = self._cached_result_of(rule, bindings)
                if result is not None:
                    work.add_finished(moved, result)

    def _complete(self, work: "_Work", parse: Sequence[Column]) -> Trace | None:
        """Pass each finished symbol on. Gives the likeliest derivation of a whole sentence, if any."""
        whole = None
        for _ in range(_MOST_COMPLETIONS):
            if not work.finished:
                break
            done, result = work.take_finished()
            is_sentence = done.origin == 0 and done.call == self.expansions.start
            if is_sentence and (whole is None or done.best > whole.probability):
                whole = done.trace
            for branch in parse[done.origin].waiting.get(done.call, ()):
                self._advance(work, branch, result, done.inner, done.best, done.trace)
        return whole

    def _predict(
        self,
        waiting: dict[int, list[_Branch]],
        forwards: dict[int, float],
        position: int,
        whole: Trace | None,
    ) -> Column:
        """Add the newly opened rules to `waiting`. `forwards` holds the probability of each awaited call."""
        calls = self.expansions.calls
        predicted: dict[int, float] = defaultdict(float)
        for call, forward in forwards.items():
            if not calls[call].is_tag:
                for corner, ways in self.expansions.left_corners(call):
                    predicted[corner] += forward * ways
        least = max(forwards.values()) * self._beam.ratio if len(predicted) > self._beam.untouched else 0.0
        for call, forward in predicted.items():
            for rule, dot, bindings, probability, wanted in self.expansions.openings(call):
                reach = forward * probability
                if reach > least:
                    branch = _Branch(
                        rule, dot, position, call, bindings, reach, probability, probability, None
                    )
                    waiting.setdefault(wanted, []).append(branch)
        by_tag = {call: sum(each.forward for each in waiting[call]) for call in waiting if calls[call].is_tag}
        total = sum(by_tag.values())
        expected = {call: forward / total for call, forward in by_tag.items() if forward > 0}
        return Column(waiting, expected, whole)

    def _pruned(self, branches: list[_Branch]) -> list[_Branch]:
        if len(branches) <= self._beam.untouched:
            return branches
        best = heapq.nlargest(self._beam.most, branches, key=lambda branch: branch.forward)
        return [branch for branch in best if branch.forward >= best[0].forward * self._beam.ratio]

    def _bindings_after(self, rule: int, dot: int, bindings: Bindings, found: Demands) -> Bindings | None:
        return bind(self.expansions.rules[rule].symbols[dot].constraints, bindings, dict(found))

    def _result_of(self, rule: int, bindings: Bindings) -> Demands | None:
        """The features of the symbol that a finished rule has made."""
        return demands_of(self.expansions.rules[rule].constraints, bindings)


_Unfinished = tuple[int, int, int, int, Bindings]  # Rule, dot, origin, call and bindings.
_Finished = tuple[int, int, Demands]  # Origin, call and result.


class _Work:
    """The branches of a column that is being made. Those that have the same future are merged."""

    def __init__(self) -> None:
        self.unfinished: dict[_Unfinished, _Branch] = {}
        self.finished: dict[_Finished, _Branch] = {}
        self._queue: list[tuple[int, int, _Finished]] = []
        self._arrivals = 0  # Breaks ties in the queue.

    def add_unfinished(self, branch: _Branch) -> None:
        _merge(
            self.unfinished, (branch.rule, branch.dot, branch.origin, branch.call, branch.bindings), branch
        )

    def add_finished(self, branch: _Branch, result: Demands) -> None:
        key = (branch.origin, branch.call, result)
        if key not in self.finished:
            self._arrivals += 1
            heapq.heappush(self._queue, (-branch.origin, self._arrivals, key))
        _merge(self.finished, key, branch)

    def take_finished(self) -> tuple[_Branch, Demands]:
        """Later origins go first, so that a finished symbol has all its probability when it is passed on."""
        _, _, key = heapq.heappop(self._queue)
        _, _, result = key
        return self.finished.pop(key), result


def _merge(table: dict[Key, _Branch], key: Key, branch: _Branch) -> None:
    """Probabilities add up, and the likelier derivation stays."""
    other = table.get(key)
    if other is None:
        table[key] = branch
        return
    rule, dot, origin, call, bindings, _, _, best, trace = branch if branch.best > other.best else other
    forward, inner = branch.forward + other.forward, branch.inner + other.inner
    table[key] = _Branch(rule, dot, origin, call, bindings, forward, inner, best, trace)
