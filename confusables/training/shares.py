"""How a checker's budget is shared among its parts. The experts of the sets take what is left."""

from typing import NamedTuple, Self

# Shares of a large budget. A pair also has its place among the trigrams.
_WORDS, _RIVALS, _PAIRS, _TRIGRAMS, _COMPOUNDS, _SOUNDS = 0.11, 0.04, 0.24, 0.28, 0.01, 0.01
# A word that is unknown, or has no rivals, cannot be checked at all. So in a small budget these two grow,
# up to these shares and these bytes.
_MOST_WORDS, _ENOUGH_FOR_WORDS = 0.5, 1_400_000
_MOST_RIVALS, _ENOUGH_FOR_RIVALS = 0.15, 450_000
# What an item costs.
_WORD_BYTES, _RIVAL_BYTES, _PAIR_BYTES, _TRIGRAM_BYTES, _COMPOUND_BYTES, _SOUND_BYTES = 19, 6, 6, 3, 12, 30
_COMMON_WORD_BYTES = 30  # With its classes and its rivals' place, which weigh more in a small budget.
_LEAST_WORDS = 100
_RARE_WORDS = 0.04  # At most, at a byte each. The sets give it up, and only a small budget needs it.


class Shares(NamedTuple):
    """The most items of each kind."""

    words: int
    rare_words: int
    rivals: int
    pairs: int
    trigrams: int
    compounds: int
    sounds: int

    @classmethod
    def of(cls, budget: int) -> Self:
        words = max(_WORDS, min(_MOST_WORDS, _ENOUGH_FOR_WORDS / budget))
        rivals = max(_RIVALS, min(_MOST_RIVALS, _ENOUGH_FOR_RIVALS / budget))
        rest = budget * (1 - words - rivals) / (1 - _WORDS - _RIVALS)
        return cls(
            words=int(max(_WORDS * budget / _WORD_BYTES, words * budget / _COMMON_WORD_BYTES, _LEAST_WORDS)),
            rare_words=int(_RARE_WORDS * budget),
            rivals=int(rivals * budget / _RIVAL_BYTES),
            pairs=int(_PAIRS * rest / _PAIR_BYTES),
            trigrams=int(_TRIGRAMS * rest / _TRIGRAM_BYTES),
            compounds=int(_COMPOUNDS * budget / _COMPOUND_BYTES),
            sounds=int(_SOUNDS * budget / _SOUND_BYTES),
        )
