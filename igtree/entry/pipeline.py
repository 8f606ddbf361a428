"""Which sources are on, and with what weight."""

import math
from collections.abc import Mapping, Sequence
from pkgutil import resolve_name
from typing import NamedTuple

from corpora.support.errors import InputError
from igtree.entry.managers import Cascade, Interpolation, Weighted
from igtree.entry.sources.agreement import AgreementFilter
from igtree.entry.sources.counted import CountedSource
from igtree.entry.sources.frequency import FrequencySource
from igtree.entry.sources.protocol import Fit, Lexicons, Source
from igtree.entry.sources.subject import SubjectSource
from igtree.entry.sources.tags import TagSource
from igtree.lexicons.main_lexicon import MainLexicon


class BuiltIn(NamedTuple):
    """A source that is made from the lexicons alone."""

    name: str
    weight: float  # By default. At 0 it is off, and never made.
    home: str  # Its module in `sources`, and its class.
    is_general: bool = True  # It speaks for the language, not the writer, so it joins a cascade's last stage.

    def make(self, lexicons: Lexicons) -> Source:
        return resolve_name(f"igtree.entry.sources.{self.home}")(lexicons)


# From `igtree fit` on held-out English, rounded toward the lowest. Those at 0 add too little.
BUILT_IN = [
    BuiltIn("trie", 1.0, "trie:TrieSource"),
    BuiltIn("network", 0.5, "network:NetworkSource"),
    BuiltIn("frequency", 0.0, "frequency:FrequencySource"),
    BuiltIn("tag-bigrams", 0.0, "tags:TagBigramSource"),
    BuiltIn("tags", 0.0, "tags:TagTrigramSource"),
    BuiltIn("recent", 0.3, "recent:RecentSource", is_general=False),
    BuiltIn("recent-bigrams", 1.2, "recent:RecentBigramSource", is_general=False),
    BuiltIn("personal", 0.3, "personal:PersonalSource", is_general=False),
    BuiltIn("personal-bigrams", 0.6, "counted:PersonalBigramSource", is_general=False),
]
WEIGHTS = {
    **{source.name: source.weight for source in BUILT_IN},
    # These are made from what the user gives.
    "subject": 1.0,
    "tree": 0.1,
    "grammar": 0.1,
    # These are only on or off.
    "agreement": 0.0,
    "endings": 0.0,
}
MANAGERS = ("interpolation", "cascade")
_OWN_SOURCE_WEIGHT = 0.25
_PERSONAL_IN_CASCADE = 0.35 / 0.65  # The thesis's shares of the personal and the main lexicon.


class Pipeline(NamedTuple):
    """Builds the managers. That is done again whenever the subjects change."""

    lexicons: Lexicons
    added: list[Source]  # The user's own, the tree and the grammar.
    weights: dict[str, float]

    def interpolation(self, subjects: Sequence[SubjectSource]) -> Interpolation:
        weighted = [Weighted(source, self.weights[source.name]) for source in self._sources_on(BUILT_IN)]
        weighted += [Weighted(subject, self.weights["subject"]) for subject in subjects]
        return Interpolation(weighted, self._agreement())

    def cascade(self, subjects: Sequence[SubjectSource]) -> Cascade:
        """The thesis's order: subject bigrams, personal bigrams, subject words, personal and main words."""
        if not self.weights["subject"]:
            subjects = []
        general = self._sources_on([source for source in BUILT_IN if source.is_general])
        fits = self._agreement()
        if by_tags := [source for source in general if isinstance(source, TagSource)]:
            # Here tags propose nothing, but constrain every lexicon. The last source knows the most.
            fits.insert(0, by_tags[-1].fit)
            general = [source for source in general if not isinstance(source, TagSource)]
            general = general or [FrequencySource(self.lexicons)]
        main_words = [Weighted(source, self.weights[source.name] or 1.0) for source in general]
        return Cascade(
            [
                Interpolation([_counted(subject, bigrams=True) for subject in subjects], []),
                Interpolation(self._personal("personal-bigrams", 1.0, bigrams=True), []),
                Interpolation([_counted(subject, bigrams=False) for subject in subjects], fits),
                Interpolation(
                    main_words + self._personal("personal", _PERSONAL_IN_CASCADE, bigrams=False), fits
                ),
            ]
        )

    def _sources_on(self, built_in: list[BuiltIn]) -> list[Source]:
        """Those of `built_in`, and then of the added ones, that have a weight."""
        made = [source.make(self.lexicons) for source in built_in if self.weights[source.name]]
        return made + [source for source in self.added if self.weights[source.name]]

    def _personal(self, name: str, weight: float, *, bigrams: bool) -> list[Weighted]:
        """The writer's plain counts, as in the thesis, unless they are switched off."""
        if not self.weights[name]:
            return []
        return [
            Weighted(CountedSource(name, lambda: self.lexicons.personal.lexicon, bigrams=bigrams), weight)
        ]

    def _agreement(self) -> list[Fit]:
        return [AgreementFilter(self.lexicons.main).fit] if self.weights["agreement"] else []


def _counted(subject: SubjectSource, *, bigrams: bool) -> Weighted:
    return Weighted(CountedSource(subject.name, lambda: subject.lexicon, bigrams=bigrams), 1.0)


def chosen_weights(
    given: Mapping[str, float], added: Sequence[Source], main: MainLexicon
) -> dict[str, float]:
    """The weight of every source: the `given` one, or else its default."""
    for source in added:
        if not all(hasattr(source, part) for part in ("name", "candidates", "probabilities")):
            raise InputError(f"a source needs a name, candidates and probabilities, and {source!r} lacks one")
    weights = WEIGHTS | {source.name: WEIGHTS.get(source.name) or _OWN_SOURCE_WEIGHT for source in added}
    for name, weight in given.items():
        if name not in weights:
            raise InputError(f"there is no source {name!r}; the sources are {', '.join(weights)}")
        if not isinstance(weight, int | float) or not math.isfinite(weight) or weight < 0:
            raise InputError(f"the weight of {name} must be a number from 0 up, not {weight!r}")
    if "network" not in given and main.network is None:
        weights["network"] = 0.0
    if given.get("network", weights["network"]):  # The two share the weight that the trie has alone.
        weights["trie"] -= WEIGHTS["network"]
    return weights | dict(given)
