"""Keystrokes saved by the bundled models of other languages than English."""

import igtree
from benchmarks.harness import header, row, workspace
from igtree.evaluation.keystrokes import simulate
from igtree.evaluation.typist import Typist
from igtree.languages.bundled import ENGLISH, bundled_languages

WORDS, SLIPS = 2500, 0.05

if __name__ == "__main__":
    with workspace(__doc__) as data:
        header("keystrokes saved, %", "fixed", "adapting", "5% slips", "the same, forgiving")
        for tag in (each for each in bundled_languages() if each != ENGLISH):
            text = (data / f"languages/{tag}/test.txt").read_text(encoding="utf-8")
            lines = text.splitlines()[:: len(text.split()) // WORDS]  # From all of its sources.
            results = [
                simulate(igtree.Predictor(language=tag), lines),
                simulate(igtree.Predictor(language=tag), lines, learn=True, showings=1),
                simulate(igtree.Predictor(language=tag), lines, typist=Typist(SLIPS)),
                simulate(igtree.Predictor(language=tag, forgiving=True), lines, typist=Typist(SLIPS)),
            ]
            row(tag, *(each.savings().savings for each in results))
