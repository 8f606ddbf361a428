"""Thresholds for the two directions of a pair, from verdicts on text that the counts have not seen."""

from typing import NamedTuple

import numpy as np

from confusables.experts.directions import SIDES, other_side
from confusables.experts.stacked import Verdicts
from corpora.support.arrays import Array


class _Target(NamedTuple):
    odds: float  # The least odds that one finding is right.
    precision: float  # The least share of all findings that are.


# For the low, the normal and the high sensitivity.
_TARGETS = (_Target(10.0, 0.95), _Target(2.0, 0.82), _Target(0.6, 0.6))
_JUST_ABOVE = 1e-3


class Calibration(NamedTuple):
    """Rates are for each written word, which is doubted, and each sensitivity."""

    thresholds: Array  # (2, sensitivities)
    recall: Array  # (2, sensitivities): the share of the other word's contexts that are reported
    false_alarms: Array  # (2, sensitivities): the share of its own contexts
    accuracy: Array  # (2,): the share of its contexts in which it is the likelier word


class _Setting(NamedTuple):
    threshold: float
    recall: float
    false_alarms: float


_SILENT = _Setting(threshold=np.inf, recall=0.0, false_alarms=0.0)


def calibrate(verdicts: Verdicts, labels: Array, error_odds: Array, occurrences: Array) -> Calibration:
    """`labels`, (n,), is the side that each example really had. `error_odds` and `occurrences` are (2,).

    The text is clean, so errors are imagined: a word would be an error in every context of the other.
    """
    shape = len(SIDES), len(_TARGETS)
    result = Calibration(np.full(shape, np.inf), np.zeros(shape), np.zeros(shape), np.zeros(len(SIDES)))
    for side in SIDES:
        is_own = labels == side
        if is_own.all() or not is_own.any():
            continue
        doubt = verdicts.doubt(side)
        head_start = np.log(occurrences[side] / occurrences[other_side(side)])
        result.accuracy[side] = np.mean(doubt[is_own] < head_start)

        doubt = np.where(verdicts.other_is_supported(side), doubt, -np.inf)
        when_right, when_wrong = np.sort(doubt[is_own]), np.sort(doubt[~is_own])
        for sensitivity, target in enumerate(_TARGETS):
            setting = _lowest_threshold(when_right, when_wrong, error_odds[side], target)
            result.thresholds[side, sensitivity] = setting.threshold
            result.recall[side, sensitivity] = setting.recall
            result.false_alarms[side, sensitivity] = setting.false_alarms
    return result


def _lowest_threshold(when_right: Array, when_wrong: Array, error_odds: float, target: _Target) -> _Setting:
    """The first that meets the target, given the sorted doubts of a word where it is right and wrong."""
    floor = np.log(target.odds / error_odds)
    # The floor trusts the expert's own odds. Each false alarm above it is a place to go higher.
    thresholds = np.append(floor, when_right[when_right >= floor] + _JUST_ABOVE)
    recall = _share_reaching(when_wrong, thresholds)
    false_alarms = _share_reaching(when_right, thresholds)
    caught = error_odds * recall  # Like the false alarms, for each right use of the word.
    is_precise = caught >= target.precision * (caught + false_alarms)
    good = np.flatnonzero(is_precise & (recall > 0))
    if len(good) == 0:
        return _SILENT
    lowest = good[0]
    return _Setting(thresholds[lowest], recall[lowest], false_alarms[lowest])


def _share_reaching(sorted_doubts: Array, thresholds: Array) -> Array:
    return 1 - np.searchsorted(sorted_doubts, thresholds) / len(sorted_doubts)
