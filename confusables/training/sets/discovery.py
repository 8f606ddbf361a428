"""Finding pairs of words that could be mistaken for each other, in any language."""

import re
from collections import defaultdict
from collections.abc import Iterator
from itertools import combinations

from confusables.edits import slip_between, unaccented
from confusables.lexicon import CAPITALISED
from confusables.sets import WordSet, fold
from confusables.training.words import Numbering
from corpora.errors import InputError
from corpora.sources import StrPath, find_sources
from corpora.vocabulary import FIRST_WORD

LEAST_COUNT = 40  # Fewer examples cannot show that context tells the words apart.
_MOST_WORDS, _LONGEST_WORD, _LARGEST_GROUP = 12_000, 30, 40


def read_pronunciations(path: StrPath) -> dict[str, list[str]]:
    """The words for each pronunciation. A line is a word and then its sounds, as in CMUdict."""
    words = defaultdict(set)
    for number, line in enumerate("".join(find_sources(path)[0].read()).split("\n"), 1):
        fields = line.partition("#")[0].split()
        if not fields or fields[0].startswith(";;;"):
            continue
        if len(fields) < 2:
            raise InputError(f"{path}: line {number}: expected a word and its pronunciation")
        words[re.sub(r"[\dˈˌ/]", "", " ".join(fields[1:]))].add(fold(re.sub(r"\(\d+\)$", "", fields[0])))
    return {sounds: sorted(group) for sounds, group in words.items()}


def candidate_pairs(numbering: Numbering, pronunciations: dict[str, list[str]]) -> Iterator[WordSet]:
    lexicon = numbering.lexicon
    listed = enumerate(lexicon.words.words()[FIRST_WORD:_MOST_WORDS], FIRST_WORD)
    ids = {
        word: at
        for at, word in listed
        if numbering.counts[at] >= LEAST_COUNT and 1 < len(word) <= _LONGEST_WORD and word[0].isalpha()
    }
    # Words one edit apart have a form with one letter or none left out in common.
    groups = defaultdict(list)
    for word in ids:
        keys = {
            word,
            unaccented(word).replace("'", ""),
            *(word[:at] + word[at + 1 :] for at in range(len(word))),
        }
        for key in keys:
            groups[key].append(word)
    near = {pair for group in groups.values() for pair in combinations(group[:_LARGEST_GROUP], 2)}
    kinds = {pair: slip_between(*pair) for pair in near}
    for group in pronunciations.values():
        for pair in combinations(sorted(ids.keys() & group, key=ids.__getitem__)[:_LARGEST_GROUP], 2):
            if kinds.get(pair) not in ("apostrophe", "accent"):
                kinds[pair] = "homophone"
    for pair, kind in sorted(kinds.items()):
        # A capital already tells a name from a word.
        if kind and len({lexicon.marks[ids[word]] & CAPITALISED for word in pair}) == 1:
            yield WordSet(pair, kind)
