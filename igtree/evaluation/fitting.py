"""The weights of the sources that make held-out text likeliest."""

import numpy as np

from corpora.support.arrays import Array
from corpora.support.errors import InputError
from igtree.entry.managers import probabilities_from
from igtree.entry.offering import fold
from igtree.entry.predictor import Predictor
from igtree.evaluation.keystrokes import words_in_context

_ROUNDS = 300


def fit_weights(predictor: Predictor, lines: list[str], learn: bool) -> dict[str, float]:
    """For the sources that are on and had anything to say, relative to the first. Subjects fit themselves."""
    engine = predictor.engine
    sources = [each for each in engine.interpolation.sources if not each.source.name.startswith("subject:")]
    trust_rows, probability_rows = [], []
    for before, written in words_in_context(predictor, lines, learn):
        context, word = engine.context_at(before), fold(written)
        if engine.offering.allows(word, context.history):
            trust_rows.append([each.at(context) / each.weight for each in sources])
            probability_rows.append([probabilities_from(each.source, context, [word])[0] for each in sources])
    trust = np.array(trust_rows).reshape(len(trust_rows), len(sources))
    parts = trust * np.array(probability_rows).reshape(trust.shape)
    is_known = parts.any(axis=1)
    if not is_known.any():
        raise InputError("no source knows any word of the text")
    trust, parts = trust[is_known], parts[is_known]
    has_spoken = trust.any(axis=0)
    weights = _likeliest_weights(trust, parts, has_spoken)[has_spoken]
    names = [sources[source].source.name for source in np.flatnonzero(has_spoken)]
    return dict(zip(names, (weights / weights[0]).round(3).tolist(), strict=True))


def _likeliest_weights(trust: Array, parts: Array, fitted: Array) -> Array:
    """Expectation maximisation, for a mixture whose parts come and go. `fitted` is a mask of sources.

    `trust` and `parts` are (words, sources), and P(word) = (parts @ weights) / (trust @ weights).
    Each round scales a weight by how much of the words its source explained, over how much say it had.
    """
    weights = np.ones(len(fitted))
    for _ in range(_ROUNDS):
        explained = parts.T @ (1 / (parts @ weights))
        say = trust.T @ (1 / (trust @ weights))
        weights[fitted] = np.maximum(weights[fitted] * explained[fitted] / say[fitted], 1e-12)
    return weights
