"""Thresholds for the two directions of a pair, from verdicts on text that the counts have not seen."""

from typing import NamedTuple

import numpy as np

from confusables.stacked import Verdicts
from corpora.arrays import Array

# For each sensitivity: the least odds that one finding is right, and the least share of all findings.
_ODDS = (10.0, 2.0, 0.6)
_PRECISION = (0.95, 0.82, 0.6)


class Calibration(NamedTuple):
    """Rates are for each written word, which is doubted, and each sensitivity."""

    thresholds: Array  # (2, sensitivities)
    recall: Array  # (2, sensitivities): the share of the other word's contexts that are reported
    false_alarms: Array  # (2, sensitivities): the share of its own contexts
    accuracy: Array  # (2,): the share of its contexts in which it is the likelier word


def calibrate(verdicts: Verdicts, labels: Array, error_odds: Array, occurrences: Array) -> Calibration:
    shape = 2, len(_ODDS)
    result = Calibration(np.full(shape, np.inf), np.zeros(shape), np.zeros(shape), np.zeros(2))
    supported = verdicts.supported()
    for side in (0, 1):
        doubt = verdicts.log_ratio * (1 if side else -1)
        if not (labels == side).any() or (labels == side).all():
            continue
        result.accuracy[side] = np.mean(
            doubt[labels == side] < np.log(occurrences[side] / occurrences[1 - side])
        )
        doubt = np.where(supported[1 - side], doubt, -np.inf)
        right, wrong = np.sort(doubt[labels == side]), np.sort(doubt[labels != side])
        for level, (odds, precision) in enumerate(zip(_ODDS, _PRECISION, strict=True)):
            floor = np.log(odds / error_odds[side])
            # The floor trusts the expert's own odds. Each false alarm above it is a place to go higher.
            tried = np.append(floor, right[right >= floor] + 1e-3)
            recall = 1 - np.searchsorted(wrong, tried) / len(wrong)
            alarms = 1 - np.searchsorted(right, tried) / len(right)
            caught = error_odds[side] * recall
            good = np.flatnonzero((caught >= precision * (caught + alarms)) & (recall > 0))
            if len(good):
                result.thresholds[side, level] = tried[good[0]]
                result.recall[side, level], result.false_alarms[side, level] = (
                    recall[good[0]],
                    alarms[good[0]],
                )
    return result
