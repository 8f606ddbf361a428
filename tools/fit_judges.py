"""Fit the weights in confusables/judging/judges.json: python -m tools.fit_judges DATA [MODEL]

A judge is refitted on the features that the file lists for it. Each stage sees only what the stages before
it let through, so after a large change, run this twice.
"""

import json
import sys
from pathlib import Path

import numpy as np

from confusables.experts.ensemble import Ensemble
from confusables.judging.judges import JUDGES_FILE, Judge, bundled_judges
from corpora.support.arrays import Array
from tools.examples import Examples, gather

# People marked only about this share of the errors, so a likely change without a mark is not all wrong.
_MARKED_SHARE = 0.85
_PENALTY = 1.0  # On the square of each weight.
_STEPS = 60


def fit(examples: Examples, names: list[str]) -> Judge:
    """Logistic regression by Fisher scoring, with only _MARKED_SHARE of the right changes labelled."""
    columns = np.stack([examples.features[name] for name in names], axis=1).astype(np.float64)
    centre = columns[examples.is_right].mean(axis=0)
    columns = np.hstack([columns - centre, np.ones((len(columns), 1))])
    penalty = np.append(np.full(len(names), _PENALTY), 0)

    def loss(weights: Array) -> float:
        marked = _MARKED_SHARE * _chance(columns @ weights)
        likelihood = np.where(examples.is_right, marked, 1 - marked)
        return float(penalty @ weights**2 / 2 - examples.weight @ np.log(likelihood))

    weights = np.zeros(len(names) + 1)
    for _ in range(_STEPS):
        chance = _chance(columns @ weights)
        marked, slope = _MARKED_SHARE * chance, (1 - chance) / (1 - _MARKED_SHARE * chance)
        gradient = columns.T @ (examples.weight * (examples.is_right - marked) * slope) - penalty * weights
        information = (columns.T * (examples.weight * marked * (1 - chance) * slope)) @ columns
        step, before = np.linalg.solve(information + np.diag(penalty), gradient), loss(weights)
        while loss(weights + step) > before:
            step /= 2
        weights += step
        if np.abs(step).max() < 1e-3:
            break
    return Judge(weights[-1] - weights[:-1] @ centre, dict(zip(names, weights[:-1], strict=True)))


def _chance(log_odds: Array) -> Array:
    return 1 / (1 + np.exp(-log_odds.clip(-30, 30)))


def save(judges: dict[str, Judge]) -> None:
    table = {
        name: {key: round(float(value), 3) for key, value in {"bias": judge.bias, **judge.weights}.items()}
        for name, judge in judges.items()
    }
    JUDGES_FILE.write_text(json.dumps(table, indent=2) + "\n", encoding="utf-8")


def main(data: str, model: str | None = None) -> None:
    judges = dict(bundled_judges())
    for name, examples in gather(Ensemble.load(model), judges, Path(data)).items():
        judges[name] = fit(examples, list(judges[name].weights))
        print(
            f"{name}: {examples.weight @ examples.is_right:.0f} right of {examples.weight.sum():,.0f} changes"
        )
    save(judges)


if __name__ == "__main__":
    main(*sys.argv[1:])
