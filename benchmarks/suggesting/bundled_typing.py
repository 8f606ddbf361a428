"""What the network and forgiving each save and cost, with the bundled model."""

import time
from typing import Any

import igtree
from benchmarks.harness import header, row, workspace
from igtree.evaluation.keystrokes import read_lines, simulate

TEXTS = {"textbook": "typing/textbook.txt", "messages": "domains/aac-test.txt"}
SETTINGS: dict[str, dict[str, Any]] = {
    "without the network": {"weights": {"network": 0}},
    "the default": {},
    "forgiving": {"forgiving": True},
}

if __name__ == "__main__":
    with workspace(__doc__) as data:
        igtree.Predictor(forgiving=True).suggest("The f")  # Imports what it needs.
        header(
            "five suggestions",
            *(f"{name}, %" for name in TEXTS),
            "median, ms",
            "99th percentile, ms",
            "opening, s",
        )
        for name, settings in SETTINGS.items():
            results = []
            for text in TEXTS.values():
                started = time.perf_counter()
                predictor = igtree.Predictor(**settings)
                predictor.suggest("The f")
                opening = time.perf_counter() - started
                results.append(simulate(predictor, read_lines(data / text), learn=True, showings=1).savings())
            textbook = results[0]
            row(name, *(each.savings for each in results), textbook.median_ms, textbook.p99_ms, opening)
