import json
import math
import random
from collections import Counter
from itertools import product

import pytest

from igtree import Predictor
from igtree.entry.completion.beam import Guess, best_by_length
from igtree.evaluation.completing import Fragment, precision_and_recall
from igtree.evaluation.completion_baselines import InterpolatedNgrams, NearestSentence, Sentences
from tests.support import STORY, random_text


def test_the_text_is_what_to_append_and_stops_with_the_sentence(english):
    predictor = Predictor(english)
    assert [predictor.complete(f"Thank you very{end}").text for end in ("", " ", " mu")] == [
        " much",
        "much",
        "ch",
    ]
    assert predictor.complete("Thank you very", 1) == ("", 0)
    for _ in range(3):
        predictor.learn('Please send the well-known "blue" form (page 2) to Zorvath, today. Then rest.')
    assert (
        predictor.complete("Please send the we", 0.2).text
        == 'll-known "blue" form (page 2) to Zorvath, today.'
    )


@pytest.mark.parametrize("seed", range(10))
def test_the_beam_finds_the_likeliest_sequence_of_each_length(seed):
    rng = random.Random(seed)
    table = {pair: rng.random() / 3 for pair in product(["", "a", "b", "c"], "abc")}

    def probability(tokens):
        return math.prod(table[pair] for pair in zip(("", *tokens), tokens, strict=False))

    found = list(
        best_by_length(
            lambda tokens, _: [(each, table["".join(tokens[-1:]), each]) for each in "abc"], 1e-3, 1
        )
    )
    best = [max(map(probability, product("abc", repeat=length))) for length in range(1, 8)]
    assert [each.confidence for each in found] == pytest.approx([each for each in best if each >= 1e-3])


def test_one_wrong_word_spoils_a_suggestion():
    queries = [Fragment([], ["a"], ["big", "dog", "."]), Fragment([], ["a"], ["big", "cat", "."])]
    curve = precision_and_recall(lambda *_: [Guess(("big",), 0.8), Guess(("big", "dog"), 0.4)], queries)
    by_threshold = {each.threshold: each[1:3] for each in curve}
    assert by_threshold[0.5] == pytest.approx((100, 100 * 8 / 18))
    assert by_threshold[0.4] == pytest.approx((50, 100 * 8 / 18))
    assert 0.9 not in by_threshold


def test_the_papers_methods_equal_their_definitions():
    sentences = [line.split() for line in random_text(1, 1500, words=12).splitlines() if line.split()]
    numbered = Sentences.of(map(" ".join, sentences))
    ngrams, nearest = InterpolatedNgrams(numbered, 1), NearestSentence(numbered)
    idf = {
        word: math.log((len(sentences) + 1) / sum(word in each for each in sentences))
        for word in numbered.numbers
    }

    def cosine(one, other):
        one, other = ({word: n * idf[word] for word, n in Counter(each).items()} for each in (one, other))
        return (
            sum(one[word] * other.get(word, 0) for word in one)
            / math.hypot(*one.values())
            / math.hypot(*other.values())
        )

    def mixed(typed, word):
        total = 0
        for order, weight in enumerate(ngrams.weights):
            history = ([""] * 4 + typed)[4 + len(typed) - order :]
            padded = [[""] * 4 + each + [""] for each in sentences]
            after = [
                each[at] for each in padded for at in range(4, len(each)) if each[at - order : at] == history
            ]
            total += weight * after.count(word) / max(len(after), 1)
        return total

    assert ngrams.weights.sum() == pytest.approx(1)
    for typed in (["w0"], ["w1", "w8", "w0"], ["w0", "w1", "w8", "w9", "w0"]):
        fragment = Fragment([], typed, [])
        assert next(ngrams(fragment, 0)).confidence == pytest.approx(max(mixed(typed, word) for word in idf))
        starts = [each[: len(typed)] for each in sentences if len(each) > len(typed)]
        assert nearest(fragment, 0)[0].confidence == pytest.approx(
            max(cosine(typed, each) for each in starts)
        )


def test_the_commands(igtree_command, here):
    (here / "text").write_text(STORY * 5, encoding="utf-8")
    igtree_command("train", "text", "--ranked", "-o", "m")
    assert json.loads(igtree_command("complete", "Zoë ordered a café", "-m", "m", "--json").stdout)[
        "text"
    ].startswith(" crème")
    result = igtree_command(
        "simulate", "text", "-m", "m", "--completion", "--beside", "text", "--json", "--plot", "p.svg"
    )
    assert min(json.loads(result.stdout)["recall_at_80"].values()) > 10
