"""How a word is written where it stands.

The counts are a trie of one level. Its classes are forms, and its feature is the word before, or
EDGE at the start of any sentence.
"""

from typing import NamedTuple, Self

from corpora.arrays import Array, frozen
from corpora.jit import inner_kernel, wide
from corpora.vocabulary import EDGE, FIRST_WORD
from igtree.trie.layout import Trie
from igtree.trie.walking import find_child, lower_bound
from igtree.words.ranked.spellings import (
    ENCLOSING,
    FULL_STOP,
    LETTER,
    LOWER,
    NO_CASE,
    OTHER_STOP,
    TITLE,
    Spellings,
)

_FLOOR = 0.002  # Any word may turn up in a heading, or in capitals.
_START_WEIGHT = 0.01  # A capital at a sentence start says little about the word elsewhere.


class Casing(NamedTuple):
    trie: Trie
    first_form: Array
    shape: Array
    role: Array
    capital_rate: float  # The share of sentences that start with a capital.

    @classmethod
    def of(cls, trie: Trie, spellings: Spellings, capital_rate: float) -> Self:
        first_form, shape, role = map(frozen, (spellings.first_form, spellings.shape, spellings.role))
        return cls(trie, first_form, shape, role, float(capital_rate))


def capital_rate(trie: Trie, spellings: Spellings, edge: int = 1) -> float:
    """`edge` is the node for the start of a sentence, which is the root's first child."""
    starts = trie.entries(edge)
    forms, counts = trie.count_class[starts], trie.tally[starts]
    words = spellings.word_of_forms()[forms]
    cased = (spellings.role[words] <= LETTER) & (words >= FIRST_WORD)
    return float(counts[cased & (spellings.shape[forms] != LOWER)].sum() / max(counts[cased].sum(), 1))


@inner_kernel
def case_context(role: Array, words: Array, position: int) -> int:
    """EDGE if a sentence starts at `position`, and otherwise the word before it."""
    at = position - 1
    while at > 0 and position - at <= 2 and role[words[at]] == ENCLOSING:
        at -= 1
    if at < 0 or words[at] == EDGE:
        return EDGE
    # A stop after one letter ends an abbreviation; "Why?" she asked goes on after its question mark.
    if role[words[at]] == FULL_STOP and not (at > 0 and role[words[at - 1]] == LETTER):
        return EDGE
    if role[words[at]] == OTHER_STOP and at == position - 1:
        return EDGE
    return wide(words[position - 1])


@inner_kernel
def fill_case_contexts(role: Array, words: Array, contexts: Array) -> None:
    """Both arrays may be the same: it works backward."""
    for position in range(len(words) - 1, -1, -1):
        contexts[position] = case_context(role, words, position)


@inner_kernel
def _counts(casing: Casing, node: int, word: int, shape: int) -> tuple[float, float]:
    """How often the node saw the word in that shape, and in any."""
    trie = casing.trie
    matching = total = 0.0
    if node >= 0:
        end = wide(trie.first_count[node + 1])
        entry = lower_bound(
            trie.count_class, wide(trie.first_count[node]), end, wide(casing.first_form[word])
        )
        while entry < end and trie.count_class[entry] < casing.first_form[word + 1]:
            total += trie.tally[entry]
            matching += trie.tally[entry] * (casing.shape[trie.count_class[entry]] == shape)
            entry += 1
    return matching, total


@inner_kernel
def _share_within_sentences(casing: Casing, word: int, shape: int) -> float:
    starts = find_child(casing.trie.value, casing.trie.first_child, wide(0), wide(EDGE))
    matching, total = _counts(casing, wide(0), word, shape)
    matching_starts, total_starts = _counts(casing, starts, word, shape)
    if word < FIRST_WORD or total <= 0:
        return 0.5 * (shape <= TITLE)
    return (matching - (1 - _START_WEIGHT) * matching_starts) / (total - (1 - _START_WEIGHT) * total_starts)


@inner_kernel
def shape_probability(casing: Casing, word: int, shape: int, context: int) -> float:
    if shape == NO_CASE:
        return 1.0
    prior = _share_within_sentences(casing, word, shape)
    if context == EDGE and shape <= TITLE:
        raised = casing.capital_rate * _share_within_sentences(casing, word, wide(LOWER))
        prior += raised if shape == TITLE else -raised
    node = (
        find_child(casing.trie.value, casing.trie.first_child, wide(0), context) if word >= FIRST_WORD else -1
    )
    matching, total = _counts(casing, node, word, shape)
    return max((matching + prior) / (total + 1), _FLOOR)


@inner_kernel
def best_shape(casing: Casing, word: int, context: int) -> int:
    if casing.role[word] > LETTER:
        return LOWER
    best, highest = wide(TITLE), shape_probability(casing, word, wide(TITLE), context)
    for form in range(casing.first_form[word], casing.first_form[word + 1]):
        shape = wide(casing.shape[form])
        probability = shape_probability(casing, word, shape, context)
        if probability > highest:
            best, highest = shape, probability
    return int(best)
