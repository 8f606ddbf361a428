from itertools import combinations

from hypothesis import given
from hypothesis import strategies as st
from rapidfuzz.distance import OSA

from corpora.tokens.endings import Alternation, learn_alternations
from igtree.words.near import NearWords, edit_pairs, form_pairs, skeleton_of

words = st.lists(st.text("abé'ж𝔞", min_size=1, max_size=6), max_size=25, unique=True)


def remnants(word):
    return {word[:cut] + word[cut + 1 :] for cut in range(len(word) + 1)}


@given(words, words)
def test_the_index_equals_comparing_every_pair(indexed, asked):
    def are_near(one, other):
        same_skeleton = skeleton_of(one) == skeleton_of(other) and len(skeleton_of(one)) >= 3
        return same_skeleton or remnants(one) & remnants(other)

    expected = [
        (i, j) for i, one in enumerate(asked) for j, other in enumerate(indexed) if are_near(one, other)
    ]
    assert list(zip(*NearWords(indexed).around(asked), strict=True)) == expected


@given(st.lists(st.text("abc", min_size=1, max_size=5), max_size=25, unique=True))
def test_every_single_edit_is_paired(words):
    expected = {
        (i, j) for i, j in combinations(range(len(words)), 2) if OSA.distance(words[i], words[j]) == 1
    }
    assert set(edit_pairs(words)) == expected


def test_endings_are_learned_from_a_word_list():
    words = [stem + ending for stem in ("carr", "stud", "hurr", "marr", "worr") for ending in ("y", "ies")]
    assert learn_alternations([*words, "table", "tables"]) == [Alternation("y", "ies")]
    assert list(form_pairs(["ponies", "cat", "pony"], [Alternation("y", "ies")])) == [(2, 0, 0)]
