"""From the doubts of all the rules to the findings: weighing a document's habits, and settling conflicts."""

from bisect import bisect_left, bisect_right
from typing import NamedTuple

from confusables.judging.habits import Habits, Subject
from confusables.rules.rule import Doubt

_REACH = 2  # One wrong word makes its neighbours within so many tokens look wrong too.
_SELF_EVIDENT_LEAD = 3.0  # In log odds.
_LONGEST_DOUBT = 2


class Verdict(NamedTuple):
    """A doubt that is strong enough for one of its rules."""

    doubt: Doubt
    log_odds: float
    rule: str

    @property
    def strength(self) -> float:
        """A misspelling or a doubled word explains a bad fit better than a second error beside it would."""
        return self.log_odds if self.doubt.rests_on_neighbours else self.log_odds + _SELF_EVIDENT_LEAD


def weighed(doubts: list[Doubt], habits: Habits) -> list[Verdict | None]:
    """For each doubt, its verdict in a document with these habits, or None if it falls short."""
    subjects = [doubt.subject for doubt in doubts if doubt.subject and doubt.judge]
    features = habits.features(Subject.stacked(subjects)) if subjects else {}
    rows = zip(*(values.tolist() for values in features.values()), strict=True)
    verdicts = []
    for doubt in doubts:
        log_odds = float(doubt.log_odds)
        if doubt.subject and doubt.judge:
            log_odds += sum(
                doubt.judge.weights.get(name, 0) * value
                for name, value in zip(features, next(rows), strict=True)
            )
        rule = next((rule for rule, least in doubt.rules if log_odds >= least), None)
        verdicts.append(Verdict(doubt, log_odds, rule) if rule else None)
    return verdicts


def unrivalled(verdicts: list[Verdict]) -> list[Verdict]:
    """Of one paragraph's verdicts, in order, those that no stronger one overlaps or explains."""
    kept: list[Verdict] = []
    positions: list[int] = []
    for verdict in sorted(verdicts, key=lambda verdict: -verdict.strength):
        position, far = verdict.doubt.position, _REACH + _LONGEST_DOUBT
        nearby = kept[bisect_left(positions, position - far) : bisect_right(positions, position + far)]
        if not any(_yields(verdict.doubt, other.doubt) for other in nearby):
            place = bisect_left(positions, position)
            kept.insert(place, verdict)
            positions.insert(place, position)
    return kept


def _yields(doubt: Doubt, stronger: Doubt) -> bool:
    first, second = sorted((doubt, stronger), key=lambda each: each.position)
    tokens_between = second.position - first.position - first.tokens
    if not doubt.rests_on_neighbours:
        return tokens_between < 0
    return tokens_between < (_REACH if stronger.rests_on_neighbours else 1)
