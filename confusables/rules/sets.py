"""One word of a set written for another, by the set's own expert.

With a network the experts advise the rule for any word instead. This rule is then left with the choices of
style, and with any pairs that the table of rivals lacks.
"""

import math
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from confusables.experts.directions import opposite, other_side, pair_of, side_of
from confusables.experts.ensemble import SENSITIVITIES
from confusables.experts.lexicon import ENDS_SENTENCE
from confusables.experts.stacked import Verdicts
from confusables.judging.evidence import END, START, shown, times
from confusables.judging.passage import Passage
from confusables.rules.rule import Doubt, Options
from corpora.support.arrays import Array, bounds_of, ranges

_ODD_PLACE_MARGIN = 3.0  # In log odds.
_LEFT, _RIGHT = -1, 1


class _Witness(NamedTuple):
    """The readable context that speaks most for the other word, and how often it held each."""

    context: int
    written_count: float
    other_count: float


class _Option(NamedTuple):
    """A word that may have been meant at some position."""

    direction: int
    log_odds: float
    witness: _Witness


class Sets:
    @staticmethod
    def applies(options: Options) -> bool:
        return any(_active_pairs(options))

    def __init__(self, options: Options) -> None:
        ensemble = self._ensemble = options.ensemble
        self._set_of_pair = ensemble.set_of_pairs()
        by_sensitivity = ensemble.thresholds.reshape(-1, len(SENSITIVITIES))
        self._thresholds = by_sensitivity[:, SENSITIVITIES.index(options.sensitivity)]  # (directions,)

        # Those that doubt word w are `_directions[_first_direction[w] : _first_direction[w + 1]]`.
        active = np.flatnonzero(np.repeat(_active_pairs(options), 2) & np.isfinite(self._thresholds))
        doubted_words = ensemble.written[active]
        self._directions = active[np.argsort(doubted_words, kind="stable")]
        self._first_direction = bounds_of(np.bincount(doubted_words, minlength=len(ensemble.lexicon.words)))

    def doubts(self, passage: Passage) -> Iterator[Doubt]:
        for position, options in self._ranked_options(passage).items():
            yield self._doubt(passage, position, options)

    def _ranked_options(self, passage: Passage) -> dict[int, list[_Option]]:
        """For each position that may be reported, its options, best first."""
        found: dict[int, list[_Option]] = defaultdict(list)
        for position, option in self._over_threshold(passage):
            found[position].append(option)
        return {
            position: sorted(options, key=lambda option: -option.log_odds)
            for position, options in found.items()
            if not passage.is_name(position) and passage.is_running_prose(position)
        }

    def _questions(self, passage: Passage) -> tuple[Array, Array]:
        """Positions and directions, both (questions,): each word once for every direction that doubts it.

        If "to" is at position 4 and its set is to/too/two, 4 comes twice: for "too", and for "two".
        """
        firsts = self._first_direction[passage.words]
        sizes = self._first_direction[passage.words + 1] - firsts
        positions, directions = (
            np.repeat(np.arange(len(sizes)), sizes),
            self._directions[ranges(firsts, sizes)],
        )
        order = np.argsort(directions, kind="stable")  # One expert's nodes at a time stay in cache.
        return positions[order], directions[order]

    def _over_threshold(self, passage: Passage) -> Iterator[tuple[int, _Option]]:
        positions, directions = self._ensemble.screened(passage.symbols, *self._questions(passage))
        for part, verdicts in self._ensemble.judge(passage.symbols, positions, pair_of(directions)):
            yield from self._options(passage, positions[part], directions[part], verdicts)

    def _options(
        self, passage: Passage, positions: Array, directions: Array, verdicts: Verdicts
    ) -> Iterator[tuple[int, _Option]]:
        """The questions whose verdicts reach the threshold, and have a readable context to show for it."""
        sides = side_of(directions)
        doubt = verdicts.doubt(sides)
        thresholds = self._thresholds[directions]
        reportable = (doubt >= thresholds) & verdicts.other_is_supported(sides)
        for question in np.flatnonzero(reportable).tolist():
            position, direction = int(positions[question]), int(directions[question])
            is_marginal = doubt[question] < thresholds[question] + _ODD_PLACE_MARGIN
            # Training text has few such places, and there a word is often named rather than used.
            if is_marginal and (passage.is_named_alone(position) or passage.is_beside_code(position)):
                continue
            log_odds = float(doubt[question] + math.log(self._ensemble.error_odds[direction]))
            yield position, _Option(direction, log_odds, _witness(verdicts, question, side_of(direction)))

    def _doubt(self, passage: Passage, position: int, options: list[_Option]) -> Doubt:
        best = options[0]
        offered = [
            self._ensemble.words[self._ensemble.written[opposite(option.direction)]] for option in options
        ]
        word_set = self._ensemble.sets[self._set_of_pair[pair_of(best.direction)]]
        return Doubt(
            position=position,
            replacements=tuple(passage.cased(word, position) for word in dict.fromkeys(offered)),
            log_odds=best.log_odds,
            rules=((word_set.name, -math.inf),),  # It has passed the set's own threshold.
            evidence=self._evidence(passage, position, best),
        )

    def _evidence(self, passage: Passage, position: int, option: _Option) -> str:
        direction, witness = option.direction, option.witness
        offsets = self._ensemble.experts.offsets(pair_of(direction))[witness.context]
        before = self._shown_side(passage, position, offsets, _LEFT)
        after = self._shown_side(passage, position, offsets, _RIGHT)
        context = " ".join([*reversed(before), "___", *after])
        words = self._ensemble.lexicon.words
        written = words[self._ensemble.written[direction]]
        other = words[self._ensemble.written[opposite(direction)]]
        return (
            f'In the training text, "{context}" had "{other}" {times(witness.other_count)} '
            f'and "{written}" {times(witness.written_count)}.'
        )

    def _shown_side(self, passage: Passage, position: int, offsets: tuple[int, ...], step: int) -> list[str]:
        """One side of a context, from the blank outward. A word that the context skips is an ellipsis."""
        reach = max(step * offset for offset in offsets)
        words = []
        for distance in range(1, reach + 1):
            offset = step * distance
            word = self._shown(passage, position + offset, step)
            words.append(word if offset in offsets or word.startswith("[") else "…")
            if word in (START, END):
                break
        return words

    def _shown(self, passage: Passage, position: int, step: int) -> str:
        """A token as the expert saw it."""
        token = passage.token(position)
        # A stop belongs to the sentence before it: on the left it is outside, and on the right inside.
        if step == _LEFT and (not token or self._is_stop(passage, position)):
            return START
        if step == _RIGHT and (not token or self._is_stop(passage, position - 1)):
            return END
        return shown(passage, position)

    def _is_stop(self, passage: Passage, position: int) -> bool:
        return bool(self._ensemble.lexicon.marks[passage.words[position]] & ENDS_SENTENCE)


def _active_pairs(options: Options) -> list[bool]:
    """For each pair of each set, whether this rule reports it."""

    def is_active(pair: str, is_style: bool, are_rivals: bool) -> bool:
        if pair in options.disabled or (is_style and "style" in options.disabled):
            return False
        if is_style:
            return pair in options.enabled or "style" in options.enabled
        return options.network is None or not are_rivals

    pairs = [
        (f"{each.words[one]}/{each.words[other]}", each.style)
        for each in options.ensemble.sets
        for one, other in each.pairs()
    ]
    are_rivals = [max(places) >= 0 for places in options.ensemble.rival_places.reshape(-1, 2).tolist()]
    return [is_active(*pair, rivals) for pair, rivals in zip(pairs, are_rivals, strict=True)]


def _witness(verdicts: Verdicts, question: int, written_side: int) -> _Witness:
    """Of the contexts that support the other word, the one where it most outnumbers the written word."""
    own = Verdicts(verdicts.log_ratio[question], verdicts.readable[:, :, question])
    written = own.readable[written_side]  # (contexts,)
    other = own.readable[other_side(written_side)]
    supports_other = own.support()[other_side(written_side)]
    best = int(np.where(supports_other, (other + 1) / (written + 1), 0).argmax())
    return _Witness(best, float(written[best]), float(other[best]))
