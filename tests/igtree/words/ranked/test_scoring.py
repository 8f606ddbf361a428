import math
from concurrent.futures import ThreadPoolExecutor

import pytest

import igtree
from tests.igtree.words.ranked.reference import ReferenceKneserNey
from tests.support import STORY, random_text

CONTEXTS = [
    "",
    "unseen words only",
    "la la",
    "The cat sat on",
    *random_text(9, 150, words=60, line=4).splitlines(),
]


def test_probabilities_sum_to_one(any_model):
    for context in CONTEXTS:
        listed = sum(guess.probability for guess in any_model.predict(context, 10**9))
        rest = any_model.probability("", context) + any_model.probability("unseen", context)
        assert listed + rest == pytest.approx(1, abs=1e-9)


def test_the_search_equals_a_full_scan(any_model):
    words = [guess.word for guess in any_model.predict("", 10**9)]
    for context in CONTEXTS[:14]:
        scan = sorted((-any_model.probability(word, context), word.lower()) for word in words)
        for prefix in ("", "w", "w1", "w27", "s", "zz"):
            for k in (1, 5, 60):
                found = [(-p, word.lower()) for word, p in any_model.predict(context, k, prefix=prefix)]
                assert found == [pair for pair in scan if pair[1].startswith(prefix)][:k]


def test_equals_the_reference():
    text, held_out = random_text(1, 9000, words=5000), random_text(2, 300, words=5000)
    reference, model = ReferenceKneserNey(text, 3), igtree.train(texts=text, ranked=True, left=2)
    scores = []
    for line in held_out.splitlines():
        tokens = [*line.split(), "</s>"]
        line_scores = [math.log10(reference.probability(word, tokens[:at])) for at, word in enumerate(tokens)]
        assert model.score(line) == pytest.approx(sum(line_scores))
        scores += line_scores
    result = igtree.evaluate(model, texts=held_out)
    assert result.perplexity == pytest.approx(10 ** -(sum(scores) / len(scores)))
    assert result.unknown_tokens > 0 and result.known_perplexity < result.perplexity


def test_evaluate_counts_what_predict_gets_right():
    model, lines = igtree.train(texts=STORY, ranked=True), ["The cat slept on The mat .", "I sat in paris ."]
    hits = [
        model.predict(" ".join(line.split()[:at]), 1)[0].word == word
        for line in lines
        for at, word in enumerate(line.split())
    ]
    assert igtree.evaluate(model, texts=lines, left_only=True).accuracy == pytest.approx(
        100 * sum(hits) / len(hits)
    )


def test_a_blank_is_filled_from_the_right_too():
    common = "".join(f"we saw w{n} .\n" * 3 for n in range(200))
    model = igtree.train(texts=common + "by Loch Ness\n" * 3, ranked=True)
    assert "Loch" not in [guess.word for guess in model.predict("we saw", 100)]
    assert model.predict("we saw ___ Ness")[0].word == "Loch"
    assert [guess.word for guess in model.predict("we saw ___ .", 2, prefix="w19")] == ["w19", "w190"]
    assert model.explain("we saw ___ Ness")[-1].word == "Loch"


def test_odd_questions_get_sensible_answers(any_model):
    assert any_model.predict("", 1) and any_model.predict("qq ___ qq", 10**12)
    assert any_model.predict("the", 0) == any_model.predict("a ___ b", prefix="qq") == []
    with pytest.raises(igtree.InputError, match="2 blanks"):
        any_model.predict("___ and ___")


def test_eight_threads_answer_as_one(any_model):
    queries = [*CONTEXTS, *(f"{context} ___ w1" for context in CONTEXTS)] * 3
    with ThreadPoolExecutor(8) as pool:
        assert list(pool.map(any_model.predict, queries)) == any_model.predict_batch(queries)


def test_a_batch_has_the_probabilities_of_its_words_one_by_one(any_model):
    lines = [*CONTEXTS, "The cat, sat.", random_text(1, 1200, words=3000).replace("\n", " ")]
    totals, batch = any_model.score_batch(iter(lines)), any_model.full_scores_batch(lines)
    for line, total, words in zip(lines, totals, batch, strict=True):
        tokens = [*any_model.engine.tokenizer.split(line), ""]
        expected = [
            math.log10(any_model.probability(word, " ".join(tokens[max(at - 9, 0) : at])))
            for at, word in enumerate(tokens)
        ]
        assert [score for score, _, _ in words] == pytest.approx(expected, abs=1e-12)
        assert total == any_model.score(line) == pytest.approx(sum(expected))


def test_sentences_of_a_batch_are_no_context_for_each_other(any_model):
    lines = CONTEXTS * 30
    alone = [any_model.score(line, start=False, end=False) for line in CONTEXTS]
    assert any_model.score_batch(lines, bos=False, eos=False) == alone * 30
    assert any_model.score_batch([]) == any_model.full_scores("", eos=False) == []


@pytest.mark.parametrize(("sentences", "cause"), [("one", "use score for one"), (["a", b"b"], "not bytes")])
def test_a_batch_must_be_a_list_of_strings(sentences, cause):
    with pytest.raises(igtree.InputError, match=cause):
        igtree.train(texts=STORY, ranked=True).score_batch(sentences)
