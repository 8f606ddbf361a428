"""Without numba, a model gives what its kernels give."""

import numpy as np
import pytest

from corpora.support.jit import interpreting
from corpora.tokens.vocabulary import FIRST_WORD
from igtree.words.ranked.filling import right_power
from igtree.words.ranked.scoring import ALL_WORDS, best_next, next_probabilities, probabilities_at
from igtree.words.ranked.uncompiled import blanks
from igtree.words.ranked.uncompiled.capitals import Capitals
from igtree.words.ranked.uncompiled.probabilities import Probabilities
from tests.support import STORY, random_text

PROSE = f"""{STORY} He asked: "Why?" she said, e.g. in the White House of New York. I use an iPhone on NASA's
web site (see Dr. Who). THE END! Thank you very much, zxqv May may march in March"""


def pieces_of(engine, text, length=8):
    """Stretches of the text, as ids."""
    ids = engine.context_of(engine.tokenizer.split(text), extra=1000).tolist()
    return [tuple(ids[max(end - length, 0) : end]) for end in range(len(ids) + 1)]


def twin_of(engine):
    return Probabilities(engine.stored.trie, engine.stored.smoothing, len(engine.spellings.words))


def assert_same_probabilities(engine, text):
    twin, words, rng = twin_of(engine), len(engine.spellings.words), np.random.default_rng(0)
    for context in pieces_of(engine, text):
        ids = np.array(context, np.int32)
        expected = next_probabilities(engine.smoothed, ids, np.arange(words))
        assert np.array_equal(twin.after(context), expected)
        for word in (int(expected.argmax()), int(rng.integers(words))):
            assert twin.on_path(twin.path(context), word) == expected[word]
        for excluded in (None, rng.random(words) < 0.3):
            low = int(rng.choice([FIRST_WORD, rng.integers(FIRST_WORD, words)]))
            high, k = int(rng.integers(low, words)) + 1, int(rng.choice([1, 9, 300]))
            best, _ = best_next(
                engine.smoothed, ids, low, high, ALL_WORDS if excluded is None else excluded, k
            )
            assert twin.best(expected, low, high, k, excluded).tolist() == best.tolist()


def test_probabilities_and_lists_are_the_same_to_the_last_bit(any_model):
    assert_same_probabilities(any_model.engine, random_text(1, 40, words=3000) + " the cat sat la la b c a")


def test_so_are_those_of_the_bundled_model(english):
    assert_same_probabilities(english.engine, PROSE[-150:])


def test_capitals_are_the_same(english):
    engine = english.engine
    capitals, contexts = Capitals(engine.casing, engine.spellings), pieces_of(engine, PROSE)
    words = np.array(sorted(set().union(*contexts)))
    for context in contexts:
        assert capitals.written(context, words.tolist()) == engine.written(np.array(context, np.int32), words)


def test_right_scores_weigh_the_probabilities_of_the_next_words(english):
    engine, twin = english.engine, twin_of(english.engine)
    for piece in pieces_of(engine, PROSE)[9::3]:
        before, words, after = piece[:3], piece, piece[4:]
        with interpreting():
            powers = [right_power(distance) for distance in range(1, 5)]
        windows = [np.array([*before, word, *after], np.int32) for word in words]
        expected = [
            np.log(probabilities_at(engine.smoothed, each, np.arange(4, 8))) @ powers for each in windows
        ]
        assert blanks.right_scores(twin, before, words, after) == pytest.approx(expected)


@pytest.mark.parametrize("text", ["", "w1 w8 ", "w0 ___ w1 w8", "The ___ sat on the mat", "___ ."])
def test_interpreted_kernels_answer_as_compiled_ones(any_model, text):
    with interpreting():
        words, probabilities = zip(*any_model.predict(text), strict=True)
    expected = any_model.predict(text)
    assert list(words) == [each.word for each in expected]
    assert probabilities == pytest.approx([each.probability for each in expected], rel=1e-12)
