import random
from collections import Counter
from functools import cache
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from confusables import Checker
from confusables.experts import edits
from confusables.experts.ensemble import Ensemble
from confusables.experts.rivals import KINDS
from confusables.judging.passage import Paragraph, Passage
from confusables.training import ngrams
from igtree.shards.spool import TokenFile
from tests.support import FIXTURES, toy_language


@pytest.fixture(scope="module")
def toy():
    return Ensemble.load(FIXTURES / "confusables-all-words-v1.model")


@pytest.mark.parametrize("length", [2, 3])
def test_counting_in_passes_equals_a_counter(here, monkeypatch, length):
    monkeypatch.setattr(ngrams, "_AT_ONCE", 700)
    monkeypatch.setattr("igtree.shards.spool.BLOCK", 512)
    ids = np.minimum(np.random.default_rng(0).zipf(1.5, 3000), 40).astype(np.int32)
    ids.tofile("tokens")
    padded = [*ids.tolist(), *[0] * length]
    counts = Counter(tuple(padded[at : at + length]) for at in range(len(ids)))
    found = ngrams.count_ngrams(TokenFile("tokens", len(ids)), np.arange(41, dtype=np.uint16), length, 60, 2)
    runs = zip(*(found.symbols(from_end).tolist() for from_end in reversed(range(length))), strict=True)
    cut = sorted(counts.values())[-61]
    assert dict(zip(runs, found.seen.tolist(), strict=True)) == {
        run: n for run, n in counts.items() if n > cut
    }


def test_a_lift_equals_walking_the_changed_text(toy):
    def passage(text):
        return Passage([Paragraph(text, text)], toy)

    walk, at = passage("faafix su tal re geegix .").walk, np.array([3])
    for span, new, changed in (
        (1, "tál", "faafix su tál re geegix ."),
        (2, "ko tal vi", "faafix su ko tal vi geegix ."),
    ):
        symbols = toy.symbols_of(toy.ids_of(new.split()))[:, None]
        expected = toy.trie.written_lift(passage(changed).walk, at, len(symbols))
        assert toy.trie.lift(walk, at, span, symbols) == pytest.approx(expected, abs=1e-4)


def test_a_stored_model_with_every_part_opens(toy):
    assert toy.network and toy.all_words.sounds
    for fast in (False, True):
        findings = Checker(toy, fast=fast).check("faafix su tal re geegix .\n\nfaafix ko ko tal vi geegix .")
        assert [(each.word, each.replacements[0]) for each in findings] == [("tal", "tál"), ("ko ko", "ko")]


def test_a_word_outside_the_sets_has_rivals(confusables_command):
    Path("corpus").write_text(toy_language(1, 4000), encoding="utf-8")
    Path("sets").write_text("nemo/memo\n")
    confusables_command("train", "corpus", "--sets", "sets", "-o", "m")
    model = Ensemble.load("m")
    rivals, tal = model.all_words.rivals, model.word_ids["tal"]
    own = slice(*rivals.first[tal : tal + 2])
    assert [
        (model.words[word], KINDS[kind])
        for word, kind in zip(rivals.word[own], rivals.kind[own], strict=True)
    ] == [("tál", "mark dropped")]
    [finding] = Checker("m").check("faafix su tal re geegix .")
    assert (finding.rule, finding.replacements) == ("slip", ("tál",))


def test_any_language_can_have_words_that_go_by_sound(confusables_command):
    rng = random.Random(0)
    nouns = [
        start + end for start in ("ir", "is", "hi", "ha", "pa", "to") for end in ("ma", "no", "le", "ru")
    ]
    lines = (
        f"ko {'e' if noun[0] == 'i' or noun[:2] == 'hi' else 'y'} {noun} .\n"
        for noun in rng.choices(nouns, k=900)
    )
    Path("corpus").write_text(toy_language(1, 500) + "".join(lines), encoding="utf-8")
    Path("sets").write_text("nemo/memo\ny/e sound\n")
    confusables_command("train", "corpus", "--sets", "sets", "-o", "m")
    findings = Checker("m").check("ko y hizzuk .\n\nko y hazzuk .\n\nko e hazzuk .")
    assert [(each.line, each.replacements[0], each.rule) for each in findings] == [
        (1, "e", "y/e"),
        (5, "y", "y/e"),
    ]


@given(st.text("abs'", max_size=6), st.text("abs'", max_size=6), st.sampled_from(["", "pre"]))
def test_a_slip_costs_no_less_than_over_the_whole_words(written, meant, stem):
    written, meant = stem + written + stem, stem + meant + stem

    @cache
    def whole(i, j):
        ways = [0.0] if i == j == 0 else []
        if i:
            ways.append(whole(i - 1, j) + edits._gap_cost(written, i - 1) + 1.5)
        if j:
            ways.append(whole(i, j - 1) + edits._gap_cost(meant, j - 1))
        if i and j:
            same = written[i - 1] == meant[j - 1]
            ways.append(
                whole(i - 1, j - 1)
                + (0 if same else edits._change_cost(written[i - 1], meant[j - 1]) + 2 * (j == 1))
            )
        if i > 1 and j > 1 and written[i - 2 : i] == meant[j - 2 : j][::-1]:
            ways.append(whole(i - 2, j - 2) + 4.5)
        return min(ways)

    cost, least = edits.slip_cost(written, meant), whole(len(written), len(meant))
    assert cost >= least
    assert cost == least or edits.slip_between(written, meant) in (None, "apostrophe")
