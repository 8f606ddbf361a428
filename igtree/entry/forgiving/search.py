"""Finding the words whose start is a few slips away from what was typed.

It is the table of an edit distance, with a column for each typed letter and a row for each letter of
a word. A word shares its first rows with the word before it, so in a sorted list few are worked out.
Once the rows of a beginning are all too dear, every word with that beginning is passed over.
"""

from typing import NamedTuple, Self

import numpy as np

from corpora.support.arrays import Array
from corpora.support.jit import inner_kernel, kernel, wide
from igtree.entry.forgiving.slips import (
    ANY_CHANGE,
    AT_THE_START,
    DOUBLE_LEFT_OUT,
    LETTER_LEFT_OUT,
    LONGEST_MEANT,
    MARK_LEFT_OUT,
    Typed,
    letters_of,
)

_MOST_ROWS = 48  # No more of a word is looked at.
_BUCKETS = 64
_LINE_FEED, _APOSTROPHE, _HYPHEN = map(ord, "\n'-")
_FIRST_ACCENT, _LAST_ACCENT = 0x300, 0x36F


class WordList(NamedTuple):
    """Words in any order, though the search is quickest if they are sorted."""

    letters: Array  # int32, with a line feed after each word
    starts: Array  # (words + 1,)
    shared: Array  # (words,) uint8: how many first letters each has in common with the word before

    @classmethod
    def of(cls, lines: str) -> Self:
        """`lines` has a line feed after each word."""
        letters = letters_of(lines)
        starts = np.append(0, np.flatnonzero(letters == _LINE_FEED) + 1)
        return cls(letters, starts, _shared_letters(letters, starts))


@kernel
def _shared_letters(letters: Array, starts: Array) -> Array:
    shared = np.zeros(len(starts) - 1, np.uint8)
    for word in range(1, len(shared)):
        before, start = starts[word - 1], starts[word]
        most = min(start - before - 1, _MOST_ROWS)
        count = 0
        while count < most and letters[before + count] == letters[start + count]:
            count += 1
        shared[word] = count
    return shared


@kernel
def _by_letter(typed: Typed) -> Array:
    """(_BUCKETS, replacements + 1): at `letter % _BUCKETS`, those whose meaning may hold it; then -1."""
    buckets = np.full((_BUCKETS, len(typed.cost) + 1), -1, np.int32)
    sizes = np.zeros(_BUCKETS, np.int64)
    for each in range(len(typed.cost)):
        for letter in typed.meant[each]:
            bucket = letter % _BUCKETS
            if letter != 0 and (sizes[bucket] == 0 or buckets[bucket, sizes[bucket] - 1] != each):
                buckets[bucket, sizes[bucket]] = each
                sizes[bucket] += 1
    return buckets


@inner_kernel
def _is_accent(letter: int) -> bool:
    return _FIRST_ACCENT <= letter <= _LAST_ACCENT


@inner_kernel
def _cost_if_left_out(word: Array, place: int) -> float:
    letter = word[place]
    if letter in (_APOSTROPHE, _HYPHEN) or _is_accent(letter):
        return MARK_LEFT_OUT
    if place == 0:
        return LETTER_LEFT_OUT + AT_THE_START
    return DOUBLE_LEFT_OUT if letter == word[place - 1] else LETTER_LEFT_OUT


@inner_kernel
def _letters_matched(meant: Array, word: Array, row: int) -> int:
    """The length of `meant`, which runs backward, if the word's first `row` letters end in it. Or else 0."""
    for count in range(len(meant)):
        if meant[count] == 0:
            return count
        if count == row or meant[count] != word[row - 1 - count]:
            return 0
    return len(meant)


@inner_kernel
def _finish_row(costs: Array, typed: Typed) -> None:
    """Allow for typed letters that are one too many, and rule out what is over budget."""
    for column in range(len(costs)):
        if column > 0:
            costs[column] = min(costs[column], costs[column - 1] + typed.added[column - 1])
        if costs[column] >= typed.budgets[column]:
            costs[column] = np.inf


@inner_kernel
def _fill_row(table: Array, row: int, word: Array, typed: Typed, replacements: Array) -> None:
    """`table[row, column]` is the least cost of typing `column` letters for the word's first `row`."""
    letter, left_out = word[row - 1], _cost_if_left_out(word, row - 1)
    any_change = ANY_CHANGE + AT_THE_START if row == 1 else ANY_CHANGE
    table[row, 0] = table[row - 1, 0] + left_out
    for column in range(1, table.shape[1]):
        change = 0.0 if typed.letters[column - 1] == letter else any_change
        table[row, column] = min(table[row - 1, column] + left_out, table[row - 1, column - 1] + change)
    for each in replacements:
        if each < 0:
            break
        matched = _letters_matched(typed.meant[each], word, row)
        if matched > 0:
            cost = table[row - matched, typed.start[each]] + typed.cost[each]
            table[row, typed.end[each]] = min(table[row, typed.end[each]], cost)
    _finish_row(table[row], typed)


@inner_kernel
def _can_go_on(table: Array, row: int, word: Array, typed: Typed, replacements: Array, limit: float) -> bool:
    """Whether a longer beginning could cost less than `limit`."""
    for column in range(table.shape[1] - 1):
        if table[row, column] < limit:
            return True
    # A replacement of several letters leaps over rows, so we may be in the middle of one.
    for each in replacements:
        if each < 0:
            break
        for to_come in range(1, LONGEST_MEANT):
            if typed.meant[each, to_come] == 0:
                break
            if typed.meant[each, to_come] == word[row - 1]:
                matched = _letters_matched(typed.meant[each, to_come:], word, row)
                cost = table[row - matched, typed.start[each]] + typed.cost[each]
                if matched > 0 and cost < min(limit, typed.budgets[typed.end[each]]):
                    return True
    return False


@inner_kernel
def _scan(
    words: WordList,
    typed: Typed,
    by_letter: Array,
    table: Array,
    cheapest: Array,
    places: Array,
    costs: Array,
) -> int:
    """Fill `places` and `costs`, and return how many there are.

    `cheapest[row]` is the least cost of any beginning of up to `row` letters. The first is the budget.
    """
    found, row, is_settled = 0, wide(0), False
    for place in range(len(words.shared)):
        if not is_settled or words.shared[place] < row:
            word = words.letters[words.starts[place] : words.starts[place + 1] - 1]
            row, is_settled = min(row, wide(words.shared[place])), False
            while row < min(len(word), _MOST_ROWS) and not is_settled:
                row += 1
                replacements = by_letter[word[row - 1] % _BUCKETS]
                _fill_row(table, row, word, typed, replacements)
                cheapest[row] = min(cheapest[row - 1], table[row, -1])
                is_settled = not _can_go_on(table, row, word, typed, replacements, cheapest[row])
        cost = cheapest[row]
        if cost == 0 and _is_accent(words.letters[words.starts[place] + len(typed.letters)]):
            cost = MARK_LEFT_OUT  # The last typed letter lacks it: "cafe" is no beginning of "café".
        if 0 < cost < cheapest[0]:
            places[found], costs[found] = place, cost
            found += 1
    return found


@kernel
def mistyped(words: WordList, typed: Typed) -> tuple[Array, Array]:
    """The places of the words that start with `typed` only by slips, and the costs of those."""
    table = np.full((_MOST_ROWS + 1, len(typed.letters) + 1), np.inf)
    table[0, 0] = 0
    _finish_row(table[0], typed)
    cheapest = np.full(_MOST_ROWS + 1, typed.budgets[-1])
    places, costs = np.empty(len(words.shared), np.int64), np.empty(len(words.shared))
    found = _scan(words, typed, _by_letter(typed), table, cheapest, places, costs)
    return places[:found], costs[:found]
