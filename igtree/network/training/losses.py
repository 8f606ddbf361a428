"""The network in PyTorch, and what it is trained to do. `igtree.network.reading` is the same in NumPy."""

import torch
from torch import Tensor
from torch.nn import functional

from igtree.network.training.batches import Batch

# Beside the main task, which is to predict each word from both sides:
_RIVALS_WEIGHT = 2.0  # to tell it from its near words,
_FORWARD_WEIGHT = 0.4  # to predict it from the left alone,
_NORMALISING_WEIGHT = 0.03  # and to give scores that are log probabilities as they stand.


def read_both_ways(weights: dict[str, Tensor], vectors: Tensor, cases: Tensor) -> tuple[Tensor, Tensor]:
    """What fits each place, by both sides and by the left alone. All are (tokens, windows, embedding)."""
    inputs = functional.rms_norm(vectors, vectors.shape[-1:], eps=1e-6)
    inputs = inputs + functional.embedding(cases, weights["cases"])
    left = _states_before(weights, "forward", inputs)
    right = _states_before(weights, "backward", inputs.flip(0)).flip(0)
    meeting = functional.linear(torch.cat([left, right], -1), weights["head_input"], weights["head_bias"][0])
    gate, value = meeting.chunk(2, -1)
    from_left = functional.linear(left, weights["forward_output"])
    from_right = functional.linear(right, weights["backward_output"])
    from_both = functional.linear(functional.silu(gate) * value, weights["head_output"])
    return from_left + from_right + from_both, from_left


def _states_before(weights: dict[str, Tensor], side: str, inputs: Tensor) -> Tensor:
    """The LSTM's state before each token, which has therefore not seen it."""
    state_weights, bias = weights[f"{side}_state"], weights[f"{side}_bias"][0]
    blank = inputs.new_zeros(1, inputs.shape[1], state_weights.shape[1])
    parameters = [weights[f"{side}_input"], state_weights, bias, torch.zeros_like(bias)]
    states, _, _ = torch.lstm(
        inputs[:-1],
        (blank, blank),
        parameters,
        has_biases=True,
        num_layers=1,
        dropout=0.0,
        train=True,
        bidirectional=False,
        batch_first=False,
    )
    return torch.cat([blank, states])


def batch_loss(weights: dict[str, Tensor], vectors: Tensor, batch: Batch) -> Tensor:
    """`vectors` is (distinct words, embedding). A word's score is its prior plus its product with a place."""

    def vectors_of(words: object) -> Tensor:
        return functional.embedding(torch.as_tensor(words), vectors)

    both, left = read_both_ways(weights, vectors_of(batch.shown), torch.as_tensor(batch.cases))
    target, others = vectors_of(batch.target), vectors_of(batch.others)
    prior = torch.as_tensor(batch.target_prior)
    is_target = torch.as_tensor(batch.target[..., None] == batch.others)
    other_prior = torch.as_tensor(batch.other_prior).to(vectors.dtype)

    def sampled_softmax(places: Tensor, part: slice) -> tuple[Tensor, Tensor]:
        score = (places[part] * target[part]).sum(-1, dtype=torch.float32) + prior[part]
        rest = functional.linear(places[part], others, other_prior).masked_fill_(is_target[part], -100)
        total = torch.logaddexp(score, rest.float().logsumexp(-1))
        return (total - score + _NORMALISING_WEIGHT * total.square()).mean(), score

    main, score = sampled_softmax(both, slice(None))
    forward, _ = sampled_softmax(left, slice(1, None, 2))  # Half of the places cost half as much.
    rival_scores = (both * vectors_of(batch.rivals)).sum(-1, dtype=torch.float32)
    rivals = functional.softplus(rival_scores + torch.as_tensor(batch.rival_prior) - score).sum(0).mean()
    return main + _FORWARD_WEIGHT * forward + _RIVALS_WEIGHT * rivals
