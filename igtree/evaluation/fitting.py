"""The weights of the sources that make held-out text likeliest."""

import numpy as np

from corpora.errors import InputError
from igtree.entry.managers import probabilities_from
from igtree.entry.offering import fold
from igtree.entry.predictor import Predictor
from igtree.evaluation.keystrokes import words_in_context

_ROUNDS = 300


def fit_weights(predictor: Predictor, lines: list[str], learn: bool) -> dict[str, float]:
    """For the sources that are on and had anything to say, relative to the first. Subjects fit themselves."""
    sources = [
        each for each in predictor._interpolation.sources if not each.source.name.startswith("subject:")
    ]
    trusts, rows = [], []
    for before, written in words_in_context(predictor, lines, learn):
        context, word = predictor._context(before)[0], fold(written)
        if predictor._offering.allows(word, context.history):
            trusts.append([each.at(context) / each.weight for each in sources])
            rows.append([probabilities_from(each.source, context, [word])[0] for each in sources])
    trust = np.array(trusts).reshape(len(rows), len(sources))
    parts = trust * np.array(rows).reshape(trust.shape)
    trust, parts = trust[parts.any(axis=1)], parts[parts.any(axis=1)]
    if not len(parts):
        raise InputError("no source knows any word of the text")
    used, weights = trust.any(axis=0), np.ones(len(sources))
    for _ in range(_ROUNDS):  # Expectation maximisation, for a mixture whose parts come and go.
        gained, spent = (parts.T @ (1 / (parts @ weights)), trust.T @ (1 / (trust @ weights)))
        weights[used] = np.maximum(weights[used] * gained[used] / spent[used], 1e-12)
    scaled = (weights / weights[used][0]).round(3).tolist()
    return {each.source.name: weight for each, weight, on in zip(sources, scaled, used, strict=True) if on}
