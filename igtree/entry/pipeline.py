"""Which sources are on, and with what weight."""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from corpora.errors import InputError
from igtree.entry.main_lexicon import MainLexicon
from igtree.entry.managers import Cascade, Fit, Interpolation, Weighted
from igtree.entry.personal import Personal
from igtree.entry.sources import (
    CountedSource,
    FrequencySource,
    RecentBigramSource,
    RecentSource,
    Source,
    TrieSource,
)
from igtree.entry.subjects import SubjectSource
from igtree.entry.tag_sources import AgreementFilter, TagSource

# From `igtree fit` on five kinds of held-out English, rounded toward the lowest. Those at 0 add too little.
WEIGHTS = {
    "trie": 1.0,
    "recent": 0.25,
    "recent-bigrams": 0.3,
    "personal": 0.15,
    "personal-bigrams": 0.4,
    "subject": 1.0,
    "frequency": 0.0,
    "tags": 0.0,
    "tag-bigrams": 0.0,
    "tree": 0.1,
    "grammar": 0.1,
    "agreement": 0.0,
    "endings": 0.0,
}
MANAGERS = ("interpolation", "cascade")
_OWN_SOURCE_WEIGHT = 0.25
_PERSONAL_IN_CASCADE = 0.35 / 0.65  # The thesis's shares of the personal and the main lexicon.


class Pipeline(NamedTuple):
    main: MainLexicon
    personal: Personal
    added: list[Source]  # The tree, the grammar and the user's own.
    weights: dict[str, float]

    def interpolation(self, subjects: Sequence[SubjectSource]) -> Interpolation:
        sources = [*self._of_main(), *self._recent(), *self._personal(), *self.added]
        weighted = self._weighted(sources) + [Weighted(each, self.weights["subject"]) for each in subjects]
        return Interpolation(weighted, self._agreement())

    def cascade(self, subjects: Sequence[SubjectSource]) -> Cascade:
        def stage(sources: Sequence[Source], fits: Sequence[Fit] = ()) -> Interpolation:
            return Interpolation([Weighted(source, 1.0) for source in sources], list(fits))

        def counted(subject: SubjectSource, bigrams: bool) -> Source:
            return CountedSource(subject.name, lambda: subject.lexicon, bigrams=bigrams)

        def of_subjects(bigrams: bool) -> list[Source]:
            return [counted(each, bigrams) for each in subjects if self.weights["subject"]]

        personal = {each.source.name: [each.source] for each in self._weighted(self._personal())}
        of_main = [each.source for each in self._weighted([*self._of_main(), *self.added])]
        # Tags constrain every lexicon, so there the main one speaks by its frequencies.
        constraints = [each for each in of_main if isinstance(each, TagSource)][-1:]
        fits = [each.fit for each in constraints] + self._agreement()
        general = [each for each in of_main if not isinstance(each, TagSource)]
        if constraints and not general:
            general = [FrequencySource(self.main)]
        mixed = [Weighted(each, self.weights[each.name] or 1.0) for each in general]
        mixed += [Weighted(each, _PERSONAL_IN_CASCADE) for each in personal.get("personal", [])]
        return Cascade([
            stage(of_subjects(True)), stage(personal.get("personal-bigrams", [])),
            stage(of_subjects(False), fits), Interpolation(mixed, fits),
        ])  # fmt: skip

    def _of_main(self) -> list[Source]:
        orders = {"tag-bigrams": 2, "tags": 3}
        tags = [TagSource(name, self.main, order) for name, order in orders.items() if self.weights[name]]
        return [TrieSource(self.main), FrequencySource(self.main), *tags]

    def _recent(self) -> list[Source]:
        return [RecentSource(self.main), RecentBigramSource()]

    def _personal(self) -> list[Source]:
        names = {"personal": False, "personal-bigrams": True}
        return [
            CountedSource(name, lambda: self.personal.lexicon, bigrams=kind) for name, kind in names.items()
        ]

    def _agreement(self) -> list[Fit]:
        return [AgreementFilter(self.main).fit] if self.weights["agreement"] else []

    def _weighted(self, sources: Sequence[Source]) -> list[Weighted]:
        return [
            Weighted(source, self.weights[source.name]) for source in sources if self.weights[source.name]
        ]


def chosen_weights(given: Mapping[str, float], added: Sequence[Source]) -> dict[str, float]:
    for source in added:
        if not all(hasattr(source, part) for part in ("name", "candidates", "probabilities")):
            raise InputError(f"a source needs a name, candidates and probabilities, and {source!r} lacks one")
    weights = WEIGHTS | {source.name: WEIGHTS.get(source.name) or _OWN_SOURCE_WEIGHT for source in added}
    for name, weight in given.items():
        if name not in weights:
            raise InputError(f"there is no source {name!r}; the sources are {', '.join(weights)}")
        if not isinstance(weight, int | float) or not math.isfinite(weight) or weight < 0:
            raise InputError(f"the weight of {name} must be a number from 0 up, not {weight!r}")
    return weights | dict(given)
