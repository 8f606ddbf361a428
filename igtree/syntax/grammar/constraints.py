"""What a rule asks of a feature, and how such demands combine."""

from typing import NamedTuple

from igtree.syntax.agreement import AGREEING
from igtree.syntax.readings import Reading

WORD, LEMMA = "sgte", "lemma"  # Asked of a word as its features are.


class Values(NamedTuple):
    """A set of values that a feature may have."""

    allowed: frozenset[str] | None = None  # None allows all that are not banned.
    banned: frozenset[str] = frozenset()
    required: bool = False  # A word that lacks the feature will not do.

    def meet(self, other: "Values") -> "Values | None":
        """The values that both allow, or None if there are none."""
        if other is ANY:
            return self
        if self is ANY:
            return other
        banned, required = self.banned | other.banned, self.required or other.required
        sets = [each for each in (self.allowed, other.allowed) if each is not None]
        if not sets:
            return Values(None, banned, required)
        allowed = frozenset.intersection(*sets) - banned
        return Values(allowed, frozenset(), required) if allowed else None


ANY = Values()
Demands = tuple[tuple[str, Values], ...]  # By feature, sorted.
Bindings = tuple[Values, ...]  # By the number of a rule's variable.


class Constraint(NamedTuple):
    """`feature{X a ~b}`."""

    feature: str
    variables: tuple[int, ...]
    values: Values


def imposed(feature: str, allowed: set[str], banned: set[str]) -> Values:
    """The values that a rule spells out, as in `feature{a ~b}`."""
    if not allowed:
        return Values(None, frozenset(banned)) if banned else ANY
    # A word without gender or number is the thesis's neuter, which has them all.
    return Values(frozenset(allowed - banned), required=feature not in AGREEING)


def demands_of(constraints: tuple[Constraint, ...], bindings: Bindings) -> Demands | None:
    """What the constraints ask, given the values of their variables. None if that is contradictory."""
    demands = []
    for feature, variables, values in constraints:
        for variable in variables:
            if (met := values.meet(bindings[variable])) is None:
                return None
            values = met
        if values != ANY:
            demands.append((feature, values))
    return tuple(demands)


def bind(
    constraints: tuple[Constraint, ...], bindings: Bindings, found: dict[str, Values]
) -> Bindings | None:
    """The bindings once the constrained symbol is known to have the values `found`.

    With `det [num{N}]` and a plural found, N narrows to the plural. None if it was singular already.
    """
    narrowed = list(bindings)
    for feature, variables, values in constraints:
        if feature in found:
            for other in (found[feature], *(narrowed[variable] for variable in variables)):
                if (met := values.meet(other)) is None:
                    return None
                values = met
            for variable in variables:
                narrowed[variable] = values
    return tuple(narrowed)


def values_of(word: str, reading: Reading) -> dict[str, Values]:
    """The features of one reading of a word, with the word itself and its lemma."""
    found = {name: Values(frozenset(value.split(","))) for name, value in reading.features}
    return found | {WORD: Values(frozenset([word])), LEMMA: Values(frozenset([reading.lemma]))}


def satisfies(found: dict[str, Values], demands: Demands) -> bool:
    return all(values.meet(found[name]) if name in found else not values.required for name, values in demands)
