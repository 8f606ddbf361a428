from hypothesis import given
from hypothesis import strategies as st

from confusables.judging.habits import Habits, code_keys
from confusables.judging.tokens import Tokens
from corpora.markup.formats import mask
from corpora.markup.masks import HIDDEN
from corpora.tokens.tokenizer import Tokenizer

paragraphs = st.lists(
    st.text("ab’'1., \n\t\x00\x1f\xa0\u2009\u200b\u2060\u0301\ufffc語😀\ud800", max_size=20), max_size=4
)


@given(paragraphs)
def test_equals_tokenizing_each_paragraph_whole(paragraphs):
    tokens, expected = Tokens(paragraphs), [""]
    for number, text in enumerate(paragraphs):
        for token, start, end in Tokenizer().tokens(text):
            assert tokens.locate(len(expected)) == (
                number,
                start,
                start + len(text[start:end].rstrip(HIDDEN)),
            )
            expected.append(token)
        expected.append("")
    assert [tokens.forms[form] for form in tokens.form_at] == expected


@given(paragraphs, paragraphs)
def test_habits_add_up(one, other):
    together = Habits.together([Habits.of_paragraphs(one), Habits.of_paragraphs(other)])
    whole = Habits.of_paragraphs(one + other)
    assert together.keys.tolist() == whole.keys.tolist()
    assert (together.uses - whole.uses).sum() == 1  # The edge between them.


def test_the_words_of_code_are_those_that_the_mask_hides():
    def keys_of(text):
        return code_keys(text, mask(text, "markdown")).tolist()

    assert keys_of("Set `max_Größe` and`the` limit \ud800.") == keys_of("```\nthe größe2 max\n```")
    assert len(keys_of("Set `max_Größe` now.")) == 2
    assert keys_of("Only *prose* here.") == keys_of("") == []
