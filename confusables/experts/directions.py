"""The two directions in which a pair of words can be confused.

The words of a pair are its sides, 0 and 1. Direction `2 * pair + side` doubts the word on that side
and offers the other. If pair 3 is then/than, direction 6 is "then" written for "than", and direction 7
is "than" written for "then". The functions take one integer, or an array of them.
"""

from typing import TypeVar

from corpora.support.arrays import Array

Integers = TypeVar("Integers", int, Array)

SIDES = FIRST, SECOND = 0, 1


def direction_of(pair: Integers, side: int) -> Integers:
    return 2 * pair + side


def pair_of(direction: Integers) -> Integers:
    return direction // 2


def side_of(direction: Integers) -> Integers:
    """The side of the word that is written, and doubted."""
    return direction & 1


def opposite(direction: Integers) -> Integers:
    """The direction that doubts the word which this one offers."""
    return direction ^ 1


def other_side(side: Integers) -> Integers:
    return 1 - side
