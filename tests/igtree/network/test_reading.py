import numpy as np
import pytest

from corpora.support.errors import InputError
from corpora.tokens.endings import Alternation
from igtree.network import reading, stepping
from igtree.network.model import Network
from igtree.network.reading import Text, read
from igtree.network.spelling import FIRST_WORD_ROW, RARE_ROW, Spelling, case_of, word_of
from igtree.network.stepping import Stepper
from igtree.network.weights import Quantised, Size
from igtree.trie.modelfile import write_model

SIZE = Size(8, 6, 5)
FORMS = ["", "The", "cat", "cats", "sat", "on", "1984", "zebras", "\ufffc"]


@pytest.fixture(scope="module")
def matrices():
    rng = np.random.default_rng(0)
    spelling = Spelling(["the", "cat", "sat", "on"], [Alternation("", "s")])
    shapes = SIZE.matrices() | {"table": (spelling.rows, SIZE.embedding)}
    return spelling, {name: Quantised.of(rng.normal(0, 0.4, shape)) for name, shape in shapes.items()}


@pytest.fixture(scope="module")
def network(matrices):
    return Network(SIZE, *matrices, np.full(4, -2, np.float32), 0)


def sigmoid(x):
    return 1 / (1 + np.exp(-x))


def slow_place(matrices, before, after):
    """The textbook LSTM, a token at a time."""
    spelling, w = matrices[0], {name: each.rows() for name, each in matrices[1].items()}

    def state_after(side, tokens):
        state = cell = np.zeros(SIZE.hidden)
        for token in tokens:
            vector = w["table"][spelling.rows_of_all([word_of(token)])[0]].sum(axis=0)
            vector = vector / np.sqrt((vector**2).mean() + 1e-6) + w["cases"][case_of(token)]
            gates = w[f"{side}_input"] @ vector + w[f"{side}_state"] @ state + w[f"{side}_bias"][0]
            let_in, keep, new, let_out = np.split(gates, 4)
            cell = sigmoid(keep) * cell + sigmoid(let_in) * np.tanh(new)
            state = sigmoid(let_out) * np.tanh(cell)
        return state

    left, right = state_after("forward", before), state_after("backward", after[::-1])
    gate, value = np.split(w["head_input"] @ np.concatenate([left, right]) + w["head_bias"][0], 2)
    by_left = w["forward_output"] @ left
    return by_left + w["backward_output"] @ right + w["head_output"] @ (gate * sigmoid(gate) * value), by_left


def stretches(rng, lengths):
    tokens = rng.integers(0, len(FORMS), sum(lengths))
    ends = np.cumsum(lengths)
    return Text(FORMS, tokens, np.repeat(ends - lengths, lengths), np.repeat(ends - 1, lengths))


@pytest.mark.parametrize("seed", range(5))
def test_equals_the_textbook_lstm(network, matrices, monkeypatch, seed):
    monkeypatch.setattr(reading, "_ROWS_AT_ONCE", 3)
    rng = np.random.default_rng(seed)
    text = stretches(rng, rng.integers(1, reading.REACH, 9))
    positions = np.flatnonzero(rng.random(len(text.tokens)) < 0.4)
    places = read(network, text, positions)
    words = [FORMS[token] for token in text.tokens]
    for row, at in enumerate(positions):
        both, left = slow_place(matrices, words[text.first[at] : at], words[at + 1 : text.last[at] + 1])
        assert places.by_both_sides[row] == pytest.approx(both, abs=1e-4)
        assert places.by_left[row] == pytest.approx(left, abs=1e-4)


@pytest.mark.parametrize("reach", [1, 3, reading.REACH])
def test_a_lone_place_in_a_long_text_is_judged_by_its_reach(network, matrices, reach):
    text = stretches(np.random.default_rng(0), np.array([400]))
    words = [FORMS[token] for token in text.tokens]
    both, _ = slow_place(matrices, words[200 - reach : 200], words[201 : 201 + reach])
    assert read(network, text, np.array([3, 200, 390]), reach).by_both_sides[1] == pytest.approx(
        both, abs=1e-4
    )


def test_a_place_never_sees_its_own_word(network):
    text = stretches(np.random.default_rng(1), np.array([300]))
    changed = text._replace(tokens=text.tokens.copy())
    changed.tokens[97] = (text.tokens[97] + 1) % len(FORMS)
    one, other = (read(network, each, np.arange(300)).by_both_sides for each in (text, changed))
    assert one[97] == pytest.approx(other[97], abs=1e-5)
    assert np.abs(one[[96, 98]] - other[[96, 98]]).max(axis=1).min() > 1e-3


def test_a_rare_form_has_the_row_of_its_base(matrices):
    own, base, *_ = matrices[0].rows_of_all(["cats"])[0]
    assert (own, base) == (RARE_ROW, FIRST_WORD_ROW + 1)


def test_quantising_is_within_half_a_step():
    matrix = np.random.default_rng(0).normal(size=(5, 40))
    assert (np.abs(Quantised.of(matrix).rows() - matrix) <= np.abs(matrix).max(axis=1)[:, None] / 253).all()


def test_saves_and_refuses_damage(network, here):
    network.save("net")
    assert (Network.load("net").vectors(["cats"]) == network.vectors(["cats"])).all()
    arrays = network.arrays()
    for key, spoiled in (("table.codes", np.zeros(3, np.uint8)), ("priors", np.full(4, np.nan, np.float32))):
        write_model("net", "network", {}, arrays | {f"network.{key}": spoiled})
        with pytest.raises(InputError, match="damaged"):
            Network.load("net")


def test_stepping_is_the_textbook_lstm_whatever_was_asked_before(matrices, network):
    rng, stepper = np.random.default_rng(1), Stepper(network)
    for _ in range(40):
        before, after = (list(rng.choice(FORMS[1:4], rng.integers(6))) for _ in range(2))
        by_both_sides, by_left = slow_place(matrices, ["", *before], after)
        assert stepper.by_left(before) == pytest.approx(by_left, abs=1e-5)
        assert stepper.added_by_right(before, after) == pytest.approx(by_both_sides - by_left, abs=1e-5)


def test_stepping_along_a_long_text_gives_what_a_fresh_start_gives_in_few_steps(network, monkeypatch):
    tokens = [*FORMS[1:], *FORMS[1:], "."] * 15 + ["cat"] * 100
    fresh = [Stepper(network).by_left(tokens[:end]).tolist() for end in range(len(tokens))]
    stepper, steps = Stepper(network), []
    monkeypatch.setattr(stepping, "advance", lambda *state: steps.append(1) or reading.advance(*state))
    assert [stepper.by_left(tokens[:end]).tolist() for end in range(len(tokens))] == fresh
    assert len(steps) < 3 * len(tokens)


def test_no_word_pays_for_a_whole_reading_after_a_paragraph_ends(network, monkeypatch):
    tokens = [*FORMS[1:], *FORMS[1:], ".", ""] * 6
    stepper, steps = Stepper(network), []
    monkeypatch.setattr(stepping, "advance", lambda *state: steps.append(1) or reading.advance(*state))
    for end in range(len(tokens)):
        steps.clear()
        stepper.by_left(tokens[:end])
        assert len(steps) <= 5
