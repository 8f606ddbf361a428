import random
import string

import pytest

from corpora.tokens.lookup import Lookup
from corpora.tokens.tokenizer import Tokenizer
from corpora.tokens.vocabulary import EDGE, RESERVED, Vocabulary

PIECES = [*map(chr, range(128)), *string.digits * 3, *"'.,: " * 15, *"aBc_" * 10, *RESERVED]
ODD_PIECES = [
    "é",
    "E\u0301",
    "’",
    "İ",
    "Σ",
    "ﬁ",
    "\u00ad",
    "\u00a0",
    "\ud800",
    "日本",
    "👍🏽",
    "ÿ",
    "J\u030c",
]


@pytest.mark.parametrize("lowercase", [False, True])
@pytest.mark.parametrize("tokenized", [False, True])
def test_ids_are_those_of_the_tokenizer(lowercase, tokenized):
    rng, tokenizer = random.Random(0), Tokenizer(lowercase, tokenized)
    sentences = ["".join(rng.choices(PIECES + ODD_PIECES * (n % 2), k=n % 40)) for n in range(3000)]
    tokens = [[token.lower() for token in tokenizer.split(sentence)] for sentence in sentences]
    known = sorted({token for each in tokens[:2500] for token in each})
    vocabulary = Vocabulary.from_words(RESERVED + known)
    ids, bounds = Lookup(vocabulary, tokenizer).number(sentences, -1, is_closed=True)
    for number, each in enumerate(tokens):
        expected = [-1, *map(vocabulary.find, each), EDGE]
        assert ids[bounds[number] : bounds[number + 1]].tolist() == expected, ascii(sentences[number])
