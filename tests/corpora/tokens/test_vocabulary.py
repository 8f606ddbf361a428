import random

import pytest

from corpora.tokens.vocabulary import FIRST_WORD, RESERVED, UNKNOWN, Vocabulary


@pytest.mark.parametrize("size", [0, 1, 50, 4096, 9000])
def test_searching_agrees_with_a_scan(size):
    rng = random.Random(size)
    pool = sorted({"".join(rng.choices("abcéz", k=rng.randint(1, 8))) for _ in range(40_000)})
    rng.shuffle(pool)
    words, absent = pool[:size], pool[size : size + 200]
    vocabulary = Vocabulary.from_words(RESERVED + words)
    assert list(map(vocabulary.find, words)) == list(range(FIRST_WORD, FIRST_WORD + size))
    assert set(map(vocabulary.find, absent)) == {UNKNOWN}
    for prefix in ["", "a", "é", "zzz", "0", "ü", *absent[:20]]:
        low, high = vocabulary.starting_with(prefix)
        found = [vocabulary[word] for word in vocabulary.alphabetical[low:high]]
        assert found == sorted(word for word in words if word.startswith(prefix))
