"""Asking the experts about every confusable word of a passage."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from confusables.ensemble import SENSITIVITIES, Ensemble
from confusables.lexicon import ENDS_SENTENCE
from confusables.passage import Passage
from corpora.arrays import Array, bounds_of
from corpora.markup.masks import PLACEHOLDER
from corpora.vocabulary import EDGE, UNKNOWN

_RIVAL_DISTANCE = 2  # One wrong word makes its neighbours look wrong too.
_ODD_PLACE_MARGIN = 3.0  # In log odds.


class Doubt(NamedTuple):
    position: int
    replacements: list[int]  # Word ids, best first.
    confidence: float
    rule: str
    evidence: str


class _Option(NamedTuple):
    direction: int
    log_odds: float
    # The readable context that speaks most for the other word, and how often it held each.
    context: int
    written: float
    other: float


class Doubter:
    def __init__(self, ensemble: Ensemble, sensitivity: str, active_pairs: Array) -> None:
        self._ensemble, self._set_of_pair = ensemble, ensemble.set_of_pairs()
        self._thresholds = ensemble.thresholds[SENSITIVITIES.index(sensitivity) :: len(SENSITIVITIES)]
        active = np.flatnonzero(np.repeat(active_pairs, 2) & np.isfinite(self._thresholds))
        self._directions = active[np.argsort(ensemble.written[active], kind="stable")]
        self._first_direction = bounds_of(
            np.bincount(ensemble.written[active], minlength=len(ensemble.lexicon.words))
        )

    def doubts(self, passage: Passage) -> Iterator[Doubt]:
        found: dict[int, list[_Option]] = {}
        for position, option in self._over_threshold(passage):
            found.setdefault(position, []).append(option)
        ranked = {
            position: sorted(options, key=lambda option: -option.log_odds)
            for position, options in found.items()
            if not passage.is_name(position) and passage.is_running_prose(position)
        }
        for position, options in sorted(ranked.items()):
            best, rivals = (
                options[0],
                (ranked[near][0] for near in self._near(passage, position) if near in ranked),
            )
            if not any(rival.log_odds > best.log_odds for rival in rivals):
                yield Doubt(
                    position,
                    list(dict.fromkeys(int(self._ensemble.written[each.direction ^ 1]) for each in options)),
                    round(0.5 + 0.5 * math.tanh(best.log_odds / 2), 3),
                    self._ensemble.sets[self._set_of_pair[best.direction // 2]].name,
                    self._evidence(passage, position, best),
                )

    def _near(self, passage: Passage, position: int) -> Iterator[int]:
        for step in (-1, 1):
            for near in range(position + step, position + step * (_RIVAL_DISTANCE + 1), step):
                if passage.words[near] == EDGE:
                    break
                yield near

    def _over_threshold(self, passage: Passage) -> Iterator[tuple[int, _Option]]:
        firsts = self._first_direction[passage.words]
        sizes = self._first_direction[passage.words + 1] - firsts
        positions = np.repeat(np.arange(len(sizes)), sizes)
        directions = self._directions[
            np.arange(len(positions)) + np.repeat(firsts - bounds_of(sizes)[:-1], sizes)
        ]
        order = np.argsort(directions, kind="stable")  # One expert's nodes at a time stay in cache.
        positions, directions = self._ensemble.screened(passage.symbols, positions[order], directions[order])
        for part, verdicts in self._ensemble.judge(passage.symbols, positions, directions // 2):
            sides = directions[part] & 1
            doubt = np.where(sides, verdicts.log_ratio, -verdicts.log_ratio)
            support = verdicts.support()
            supported = support[1 - sides, :, np.arange(len(sides))].any(axis=1)
            rows = np.flatnonzero((doubt >= self._thresholds[directions[part]]) & supported)
            for row in rows.tolist():
                position, direction = int(positions[part][row]), int(directions[part][row])
                if doubt[row] >= self._thresholds[direction] + _ODD_PLACE_MARGIN * passage.is_in_odd_place(
                    position
                ):
                    written, other = verdicts.readable[:: -1 if direction & 1 else 1, :, row]
                    best = int((support[1 - direction % 2, :, row] * (other + 1) / (written + 1)).argmax())
                    log_odds = doubt[row] + math.log(self._ensemble.error_odds[direction])
                    yield (
                        position,
                        _Option(direction, float(log_odds), best, float(written[best]), float(other[best])),
                    )

    def _evidence(self, passage: Passage, position: int, option: _Option) -> str:
        direction = option.direction
        offsets = self._ensemble.experts.offsets(direction // 2)[option.context]
        shown = {0: "___"}
        for step, reach in ((-1, min(*offsets, 0)), (1, max(*offsets, 0))):
            for offset in range(step, reach + step, step):
                word = self._shown(passage, position + offset, step)
                shown[offset] = word if offset in offsets or word.startswith("[") else "…"
                if word in ("[start]", "[end]"):
                    break
        words = self._ensemble.lexicon.words
        return (
            f'In the training text, "{" ".join(shown[offset] for offset in sorted(shown))}" had '
            f'"{words[self._ensemble.written[direction ^ 1]]}" {_times(option.other)} and '
            f'"{words[self._ensemble.written[direction]]}" {_times(option.written)}.'
        )

    def _shown(self, passage: Passage, position: int, step: int) -> str:
        """A token as the expert saw it."""
        lexicon, token = self._ensemble.lexicon, passage.token(position)
        if not token or lexicon.marks[passage.words[position - (step > 0)]] & ENDS_SENTENCE:
            return "[start]" if step < 0 else "[end]"
        if passage.symbols[position] == passage.words[position] != UNKNOWN:
            return token
        return (
            "[number]"
            if token[0].isdigit()
            else "[name]"
            if token[0].isupper() or token == PLACEHOLDER
            else "[rare word]"
        )


def _times(count: float) -> str:
    if count > 100:
        return f"about {float(f'{count:.2g}'):,.0f} times"
    return {0: "never", 1: "once", 2: "twice"}.get(round(count), f"{count:.0f} times")
