"""From a corpus to the counts that a ranked model is made of, and the sum of two sets of counts."""

from collections import defaultdict
from itertools import count
from typing import Any, NamedTuple

import numpy as np

from corpora.support.arrays import Array, frozen, index_type, release_freed_memory
from corpora.support.progress import phase
from corpora.tokens.vocabulary import EDGE, FIRST_WORD, RESERVED, UNKNOWN
from igtree.trie.grouping import group_by
from igtree.trie.growing import Growth, grow, grow_levels, join
from igtree.trie.layout import Trie
from igtree.trie.merging import Renumbered, merge
from igtree.words.ranked.casing import fill_case_contexts
from igtree.words.ranked.spellings import Spellings
from windowing.examples import Examples, positions_from
from windowing.muting import nothing_left, renumber

# Keep every context with its counts, but follow none back past the start of its paragraph.
COUNTS = Growth(prune=False, counts=True, last_value=EDGE)


class Counts(NamedTuple):
    spellings: Spellings
    trie: Trie  # The words after each context.
    casing: Trie  # The forms after each case context.
    tokens: int


def words_of(forms: list[str]) -> Array:
    """Equal numbers for the forms of one word. The reserved ids keep theirs."""
    words: dict[str, int] = defaultdict(count(FIRST_WORD).__next__)
    return np.array([*range(FIRST_WORD), *(words[form.lower()] for form in forms[FIRST_WORD:])])


def require_words(forms: list[str], totals: Array, least: int) -> None:
    """`totals` holds, for each form, the count of its word."""
    commonest = FIRST_WORD + int(totals[FIRST_WORD:].argmax())
    if totals[commonest] < least:
        raise nothing_left(least, forms[commonest].lower(), int(totals[commonest]))


def forms_to_keep(forms: list[str], counts: Array, mute: int) -> Array:
    """A mask of the forms whose word, in all its forms, was seen at least `mute` times."""
    if mute == 1:
        return counts > 0
    word = words_of(forms)
    totals = np.bincount(word, counts)[word]
    require_words(forms, totals, mute)
    return (counts > 0) & (totals >= mute)


@phase("numbering", None)
def numbered_forms(forms: list[str], kept: Array) -> tuple[Spellings, Array]:
    """The forms in the mask `kept`, and the new id of each old one. The others become UNKNOWN."""
    old_ids = [*range(FIRST_WORD), *(np.flatnonzero(kept[FIRST_WORD:]) + FIRST_WORD).tolist()]
    spellings, form_ids = Spellings.of([forms[old] for old in old_ids])
    new_ids = np.full(len(forms), UNKNOWN, np.int32)
    new_ids[old_ids] = form_ids
    return spellings, new_ids


def count_casing(ids: Array, spellings: Spellings, threads: int) -> Trie:
    """Count the forms in `ids` by their case context, and then turn them into words in place.

    A trie is grown from one array, with each feature at a fixed distance from the class. So `cells`
    holds the forms and then their contexts, and the one feature is `len(ids)` cells away.
    """
    with phase("numbering", None):
        cells = np.concatenate([ids, ids])
        positions = positions_from(ids, UNKNOWN)
        renumber(ids, spellings.word_of_forms())
        fill_case_contexts(frozen(spellings.role), ids, cells[len(ids) :])
    examples = Examples(cells, positions, np.array([len(ids)]), len(spellings.shape))
    trie = grow(examples, group_by(examples, 0, threads), examples.offsets, COUNTS, threads)
    return trie._replace(offsets=frozen(np.array([-1], np.int64)))


def predicted_positions(ids: Array) -> Array:
    """The positions of all tokens, and of the end of each paragraph."""
    predicted = ids != EDGE
    follows_token = predicted[:-1].copy()
    predicted[1:] |= follows_token
    return positions_from(predicted, True)


def count_contexts(ids: list[Array], words: int, depth: int, threads: int) -> Trie:
    """The words seen after every context of up to `depth` words.

    `ids` holds one array, which is taken out, to be freed early.
    """
    offsets = -np.arange(1, depth + 1, dtype=np.int64)
    examples = Examples(ids[0], predicted_positions(ids.pop()), offsets, words)
    by_class = group_by(examples, 0, threads)
    examples = examples._replace(positions=by_class.positions)
    release_freed_memory()
    levels = grow_levels(examples, by_class, offsets, COUNTS, threads)
    del examples, by_class
    return join(offsets, levels)


class United(NamedTuple):
    """Two sets of counts, with the spellings that they have together."""

    spellings: Spellings
    tries: tuple[Renumbered, Renumbered]
    casings: tuple[Renumbered, Renumbered]
    tokens: int


@phase("numbering", None)
def unite(one: Counts, other: Counts) -> United:
    all_forms = list(dict.fromkeys(one.spellings.forms()[FIRST_WORD:] + other.spellings.forms()[FIRST_WORD:]))
    spellings, form_ids = Spellings.of(RESERVED + all_forms)
    id_of_form = dict(zip(all_forms, form_ids[FIRST_WORD:].tolist(), strict=True))
    trie_one, casing_one = _renumbered(one, spellings, id_of_form)
    trie_other, casing_other = _renumbered(other, spellings, id_of_form)
    return United(spellings, (trie_one, trie_other), (casing_one, casing_other), one.tokens + other.tokens)


def add_counts(one: Counts, other: Counts) -> Counts:
    """Only the counts of childless nodes are meaningful in the sum, and smoothing needs no others."""
    spellings, tries, casings, tokens = unite(one, other)
    return Counts(spellings, merge(*tries, tally_type(tokens)), merge(*casings, tally_type(tokens)), tokens)


def tally_type(tokens: int) -> type[np.signedinteger[Any]]:
    """One that holds any count, even if every token has the end of a paragraph after it."""
    return index_type(2 * tokens)


def _renumbered(
    counts: Counts, spellings: Spellings, id_of_form: dict[str, int]
) -> tuple[Renumbered, Renumbered]:
    """The trie and the casing of `counts`, each with the ids that its old ones have in `spellings`."""
    old_forms = counts.spellings.forms()[FIRST_WORD:]
    new_forms = np.array([*range(FIRST_WORD), *map(id_of_form.__getitem__, old_forms)], np.int32)
    a_form_of_each_word = new_forms[counts.spellings.first_form[:-1]]
    new_words = spellings.word_of_forms()[a_form_of_each_word]
    return Renumbered(counts.trie, new_words, new_words), Renumbered(counts.casing, new_words, new_forms)
