import pytest

import igtree

TEXT = """\
We flew to Paris and I lost the iPhone there.
They painted a white house and then a white fence.
We saw the White House. The tour was long.
A "word", e.g. this one.
"""


@pytest.fixture(scope="module")
def model():
    return igtree.train(texts=TEXT * 3, ranked=True)


@pytest.mark.parametrize(
    ("context", "prefix", "word"),
    [
        ("They went to", "pa", "Paris"),
        ("Paris and", "", "I"),
        ("and", "ip", "iPhone"),
        ("It rained.", "fe", "Fence"),
        ('"It rained."', "fe", "Fence"),
        ("First line\n", "lo", "Long"),
        ("It is, e.g.", "fe", "fence"),
        ("We flew to", "to", "to"),
        ("We saw the", "wh", "White"),
        ("They painted a", "wh", "white"),
        ("They painted a", "Fe", "Fence"),
        ("THEY PAINTED", "", "A"),
    ],
)
def test_words_come_back_as_they_would_be_written(model, context, prefix, word):
    assert model.predict(context, 1, prefix=prefix)[0].word == word


def test_evidence_is_shared_between_cases(model):
    assert model.probability("Tour", "THE") == model.probability("tour", "the")


def test_a_lower_case_corpus_gets_no_capitals():
    assert (
        igtree.train(texts=TEXT, ranked=True, lowercase=True).predict("So.", 1, prefix="par")[0].word
        == "paris"
    )
