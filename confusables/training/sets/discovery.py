"""Finding pairs of words that could be mistaken for each other, in any language."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import combinations

from confusables.experts.edits import slip_between
from confusables.experts.lexicon import CAPITALISED
from confusables.experts.sets import WordSet, fold
from confusables.training.words import Numbering
from corpora.reading.sources import StrPath, find_sources
from corpora.support.errors import InputError
from corpora.tokens.vocabulary import FIRST_WORD
from igtree.words.near import unaccented

LEAST_COUNT = 40  # Fewer examples cannot show that context tells the words apart.
_MOST_WORDS = 12_000
_LONGEST_WORD = 30
_LARGEST_GROUP = 40  # Of words that look or sound alike, only this many of the commonest are paired.
_STRESS_AND_SLASHES = re.compile(r"[\dˈˌ/]")
_VARIANT_NUMBER = re.compile(r"\(\d+\)$")  # As in READ(2).


def read_pronunciations(path: StrPath) -> dict[str, list[str]]:
    """The words for each pronunciation. A line is a word and then its sounds, as in CMUdict."""
    words = defaultdict(set)
    text = "".join(find_sources(path)[0].read())
    for number, line in enumerate(text.split("\n"), 1):
        fields = line.partition("#")[0].split()
        if not fields or fields[0].startswith(";;;"):
            continue
        if len(fields) < 2:
            raise InputError(f"{path}: line {number}: expected a word and its pronunciation")
        word = _VARIANT_NUMBER.sub("", fields[0])
        sounds = _STRESS_AND_SLASHES.sub("", " ".join(fields[1:]))
        words[sounds].add(fold(word))
    return {sounds: sorted(group) for sounds, group in words.items()}


def candidate_pairs(numbering: Numbering, pronunciations: dict[str, list[str]]) -> Iterator[WordSet]:
    """Pairs of common words that are one slip apart or sound alike, each with its commoner word first."""
    ids = _common_words(numbering)
    kinds = {pair: slip_between(*pair) for pair in _near_pairs(ids)}
    for group in pronunciations.values():
        homophones = sorted(ids.keys() & group, key=lambda word: ids[word])
        for pair in combinations(homophones[:_LARGEST_GROUP], 2):
            if kinds.get(pair) not in ("apostrophe", "accent"):
                kinds[pair] = "homophone"
    for pair, kind in sorted(kinds.items()):
        first_capital, second_capital = (numbering.lexicon.marks[ids[word]] & CAPITALISED for word in pair)
        if kind and first_capital == second_capital:  # A capital already tells a name from a word.
            yield WordSet(pair, kind)


def _common_words(numbering: Numbering) -> dict[str, int]:
    """The words that may be paired, from the commonest, with their ids."""
    commonest = numbering.lexicon.words.words()[FIRST_WORD:_MOST_WORDS]
    return {
        word: word_id
        for word_id, word in enumerate(commonest, FIRST_WORD)
        if numbering.counts[word_id] >= LEAST_COUNT and 1 < len(word) <= _LONGEST_WORD and word[0].isalpha()
    }


def _near_pairs(words: Iterable[str]) -> set[tuple[str, str]]:
    """Pairs that may be one edit apart, found without comparing every word with every other.

    Such words are equal once a letter is left out of one or both, as in SymSpell: "then" and "than" both
    give "thn". So are words that differ only in their accents and apostrophes, once those are left out.
    """
    groups = defaultdict(list)
    for word in words:
        bare = unaccented(word).replace("'", "")
        deletions = [word[:at] + word[at + 1 :] for at in range(len(word))]
        for key in {word, bare, *deletions}:
            groups[key].append(word)
    return {pair for group in groups.values() for pair in combinations(group[:_LARGEST_GROUP], 2)}
