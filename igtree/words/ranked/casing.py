"""How a word is written where it stands.

The counts are a trie of one level. Its classes are forms, and its feature is the word before, or
EDGE at the start of any sentence.
"""

from typing import NamedTuple, Self

from corpora.support.arrays import Array, frozen
from corpora.support.jit import inner_kernel, wide
from corpora.tokens.vocabulary import EDGE, FIRST_WORD
from igtree.trie.layout import Trie
from igtree.trie.walking import find_child, lower_bound
from igtree.words.ranked.spellings import (
    ENCLOSING,
    FULL_STOP,
    LAST_CASED_ROLE,
    LETTER,
    LOWER,
    NO_CASE,
    OTHER_STOP,
    TITLE,
    Spellings,
)

CASE_REACH = 4  # The most words that `case_context` looks back.
_ROOT = 0
START_NODE = 1  # For the start of a sentence. EDGE is the lowest id, so it is the root's first child.
_NO_NODE = -1
_MOST_ENCLOSING = 2  # Quotes and brackets between a stop and the next sentence.
FLOOR = 0.002  # Any word may turn up in a heading, or in capitals.
START_WEIGHT = 0.01  # A capital at a sentence start says little about the word elsewhere.


class Casing(NamedTuple):
    """What the kernels read. The three arrays are those of `Spellings`."""

    trie: Trie
    first_form: Array
    shape: Array
    role: Array
    capital_rate: float  # The share of sentences that start with a capital.

    @classmethod
    def of(cls, trie: Trie, spellings: Spellings, capital_rate: float) -> Self:
        first_form, shape, role = map(frozen, (spellings.first_form, spellings.shape, spellings.role))
        return cls(trie, first_form, shape, role, float(capital_rate))


def capital_rate(trie: Trie, spellings: Spellings, start_node: int = START_NODE) -> float:
    """The share of sentences that start with a capital, of those whose first word has case."""
    entries = trie.entries(start_node)
    forms, counts = trie.count_class[entries], trie.tally[entries]
    words = spellings.word_of_forms()[forms]
    has_case = (spellings.role[words] <= LAST_CASED_ROLE) & (words >= FIRST_WORD)
    has_capital = has_case & (spellings.shape[forms] != LOWER)
    return float(counts[has_capital].sum() / max(counts[has_case].sum(), 1))


@inner_kernel
def case_context(role: Array, words: Array, position: int) -> int:
    """EDGE if a sentence starts at `position`, and otherwise the word before it."""
    previous = position - 1
    at = previous
    while at > 0 and previous - at < _MOST_ENCLOSING and role[words[at]] == ENCLOSING:
        at -= 1
    if at < 0 or words[at] == EDGE:
        return EDGE
    if role[words[at]] == FULL_STOP:
        ends_abbreviation = at > 0 and role[words[at - 1]] == LETTER
        if not ends_abbreviation:
            return EDGE
    # Not across a quote: "Why?" she asked goes on after its question mark.
    if role[words[at]] == OTHER_STOP and at == previous:
        return EDGE
    return wide(words[previous])


@inner_kernel
def fill_case_contexts(role: Array, words: Array, contexts: Array) -> None:
    """The `case_context` of every position. `contexts` may be `words` itself, as this works backward."""
    for position in range(len(words) - 1, -1, -1):
        contexts[position] = case_context(role, words, position)


@inner_kernel
def _node_after(casing: Casing, context: int) -> int:
    """The node for a case context, or a negative number if it has none."""
    return find_child(casing.trie.value, casing.trie.first_child, wide(_ROOT), context)


@inner_kernel
def _counts(casing: Casing, node: int, word: int, shape: int) -> tuple[float, float]:
    """How often the node saw the word in that shape, and in any."""
    trie = casing.trie
    matching = total = 0.0
    if node < 0:
        return matching, total
    start, end = wide(trie.first_count[node]), wide(trie.first_count[node + 1])
    entry = lower_bound(trie.count_class, start, end, wide(casing.first_form[word]))
    while entry < end and trie.count_class[entry] < casing.first_form[word + 1]:
        total += trie.tally[entry]
        if casing.shape[trie.count_class[entry]] == shape:
            matching += trie.tally[entry]
        entry += 1
    return matching, total


@inner_kernel
def _share_within_sentences(casing: Casing, word: int, shape: int) -> float:
    """The share of the word's uses that have this shape, hardly counting those that start a sentence."""
    matching, total = _counts(casing, wide(_ROOT), word, shape)
    if word < FIRST_WORD or total <= 0:
        return 0.5 if shape <= TITLE else 0.0  # An unseen word is as likely a name as not.
    matching_starts, total_starts = _counts(casing, _node_after(casing, wide(EDGE)), word, shape)
    ignored = 1 - START_WEIGHT
    return (matching - ignored * matching_starts) / (total - ignored * total_starts)


@inner_kernel
def shape_probability(casing: Casing, word: int, shape: int, context: int) -> float:
    """P(shape | word, case context): the counts in that context, plus the word's habit as one more use."""
    if shape == NO_CASE:
        return 1.0
    habit = _share_within_sentences(casing, word, shape)
    if context == EDGE and shape <= TITLE:
        # At the start of a sentence, most of the share of lower case goes to the capital.
        raised = casing.capital_rate * _share_within_sentences(casing, word, wide(LOWER))
        habit += raised if shape == TITLE else -raised
    node = _node_after(casing, context) if word >= FIRST_WORD else _NO_NODE
    matching, total = _counts(casing, node, word, shape)
    return max((matching + habit) / (total + 1), FLOOR)


@inner_kernel
def best_shape(casing: Casing, word: int, context: int) -> int:
    """The likeliest of the shapes that the word was seen in and TITLE, which any word may take."""
    if casing.role[word] > LAST_CASED_ROLE:
        return LOWER
    best = wide(TITLE)
    highest = shape_probability(casing, word, best, context)
    for form in range(casing.first_form[word], casing.first_form[word + 1]):
        shape = wide(casing.shape[form])
        probability = shape_probability(casing, word, shape, context)
        if probability > highest:
            best, highest = shape, probability
    return int(best)
