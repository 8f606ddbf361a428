import numpy as np
import pytest

import igtree
from corpora.tokens.conllu import read_treebank
from igtree import InputError
from igtree.lexicons.main_lexicon import MainLexicon
from igtree.syntax.dependencies.parsing import attachment_score, parse
from igtree.syntax.dependencies.training import train_parser
from igtree.syntax.tags import Tags
from tests.support import FIXTURES, conllu

CONTRACTION = (
    "1-2\tDel\t_\t_\t_\t_\t_\t_\t_\t_\n"
    "1\tDe\tde\tADP\t_\t_\t2\t_\t_\t_\n2\tel\tel\tDET\t_\tGender=Masc\t0\t_\t_\t_\n"
)


def treebank(tmp_path, text):
    (tmp_path / "t.conllu").write_text(text, encoding="utf-8")
    return read_treebank(tmp_path / "t.conllu")


def test_a_contraction_is_one_token_and_two_words(tmp_path):
    ((words, tokens),) = treebank(tmp_path, CONTRACTION + "2.1\tx\t_\t_\t_\t_\t_\t_\t_\t_")
    assert ([word.form for word in words], tokens[0][:4]) == (
        ["de", "el"],
        ("del", "de", "ADP+DET", (("gender", "masc"),)),
    )


@pytest.mark.parametrize(
    ("old", "new"),
    [("2\tel\tel\t", "2 el el "), ("\n2\t", "\n5\t"), ("=Masc", ""), ("\t0\t", "\t9\t"), ("\t0\t", "\tx\t")],
)
def test_a_malformed_line_is_named(tmp_path, old, new):
    with pytest.raises(InputError, match=r"t\.conllu: line 3: "):
        treebank(tmp_path, CONTRACTION.replace(old, new))


def test_tags_are_kept_through_saving_and_updating(spanish):
    for model in (
        igtree.load(spanish / "model").updated(texts="otra casa"),
        igtree.load(FIXTURES / "tagged-v1.model"),
    ):
        tags = MainLexicon(model).tags
        assert tags.readings.of("gata")[0][:3] == ("NOUN", "gato", (("gender", "fem"), ("number", "sing")))
        # Only four tags back tell the subject from the object.
        expected = [tags.expected(["la"]), tags.after_tags(tags.best_tags(["la", "casa"]))]
        assert [tags.names[each.argmax()] for each in expected] == ["NOUN", "VERB"]
        assert [each.sum() for each in expected] == pytest.approx([1, 1], abs=1e-3)


def test_unknown_words_are_tagged_by_their_affixes(data):
    tags = Tags.train(read_treebank(data / "treebanks/en_ewt-ud-dev.conllu.xz"))
    guesses = {
        word: tags.readings.of(word)[0][:2]
        for word in ("blorfing", "blorfily", "blorfations", "unimportant", "9,731")
    }
    assert [tag for tag, _ in guesses.values()] == ["VERB", "ADV", "NOUN", "ADJ", "NUM"]
    assert guesses["blorfations"][1] == "blorfation"


def test_the_parser_learns_trees_and_copes_with_crossing_arcs_and_long_sentences(tmp_path):
    trees = treebank(tmp_path, conllu())
    crossing = treebank(
        tmp_path, conllu("la casa mira el gato .", (3, 4, 0, 6, 2, 1)) + conllu("el el", (2, 1))
    )
    weights = train_parser(trees + crossing)
    assert attachment_score(weights, trees, 1) == attachment_score(weights, trees, 8) == 100
    tags = list(np.random.default_rng(0).choice(["DET", "NOUN", "VERB"], 500))
    heads = parse(weights, ["x"] * 500, tags)
    for word in range(1, 501):
        for _ in range(500):
            word = word and heads[word - 1]
        assert (word, heads.count(0)) == (0, 1)
