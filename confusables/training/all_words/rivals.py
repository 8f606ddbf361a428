"""Finding each word's rivals, and the words whose letters are also two words."""

import math
from collections import defaultdict
from collections.abc import Iterator
from itertools import combinations

import numpy as np

from confusables.experts.edits import slip_between
from confusables.experts.lexicon import CAPITALISED
from confusables.experts.rivals import FORMS, FUNCTION_WORDS, KINDS, MINOR_WORDS, RATE_STEP, Compounds, Rivals
from confusables.experts.sets import WordSet
from confusables.experts.variants import Variants
from confusables.training.all_words.mistakes import Slip, Writers
from confusables.training.words import Numbering
from corpora.support.arrays import bounds_of
from corpora.tokens.conllu import Sentence
from corpora.tokens.endings import Alternation
from igtree.words.near import edit_pairs, form_pairs, is_spelled_word, skeleton_of

# The share of a word's uses that are assumed to come out as any one rival of each kind.
_RATES = {
    "unlike": 1e-4,
    "mark dropped": 2e-2,
    "mark added": 1e-3,
    "ending dropped": 2e-3,
    "ending added": 2e-3,
    "other ending": 5e-4,
    "rare ending": 5e-5,
    "irregular form": 2e-4,
    "last letter dropped": 5e-4,
    "letter dropped": 2e-4,
    "letter added": 5e-5,
    "doubling": 3e-4,
    "swap": 2e-4,
    "sound": 1e-4,
    "key": 5e-5,
    "edit": 2e-5,
    "two edits": 1e-5,
}
_LEAST_ODDS = 2e-6  # No context outweighs longer odds than these.
_MOST_RIVALS = 16
_INFLECTIONS = 12  # So many of the commonest alternations; the later ones mostly derive another word.
_SHORTEST_FOR_TWO_EDITS = 5
_LEAST_SHARE = 1e-7  # A rarer word is no rival, unless a mark is all that it lacks or has.
_IRREGULARITIES = frozenset(("abbr", "style", "typo"))  # Features of forms such as "mins" and "thru".
_SPLIT_WORDS = 12_000


def lemma_groups(treebank: list[Sentence]) -> list[list[str]]:
    """The forms of each lemma and part of speech, without those that are so rare as to be slips."""
    uses: dict[tuple[str, str], dict[str, int]] = defaultdict(lambda: defaultdict(int))
    for sentence in treebank:
        for word in sentence.words:
            if _IRREGULARITIES.isdisjoint(name for name, _ in word.features):
                uses[word.lemma, word.tag][word.form] += 1
    groups = [
        sorted(form for form, count in forms.items() if count >= 0.02 * sum(forms.values()))
        for forms in uses.values()
    ]
    return sorted(group for group in groups if len(group) > 1)


def find_rivals(
    numbering: Numbering,
    alternations: list[Alternation],
    variants: Variants,
    sets: list[WordSet],
    lemmas: list[list[str]],
    writers: Writers,
    most: int,
) -> Rivals:
    """At most `most` of them: those that would explain the most errors."""
    lexicon, counts = numbering.lexicon, numbering.counts.tolist()
    words = lexicon.words.words()
    id_of = {word: word_id for word_id, word in enumerate(words)}
    kinds = dict(
        _kinds(words, alternations, [[id_of[form] for form in each if form in id_of] for each in lemmas])
    )
    is_name = (lexicon.marks & CAPITALISED).astype(bool).tolist()
    may_be_nouns = lexicon.capitalises_nouns()
    least_uses = _LEAST_SHARE * sum(counts)

    def is_plausible(written: int, meant: int) -> bool:
        if kinds[written, meant] not in FORMS and variants.has(
            words[max(written, meant)], words[min(written, meant)]
        ):
            return False
        if kinds[written, meant].startswith("mark"):
            return True
        if may_be_nouns and kinds[written, meant] in FORMS:
            return counts[meant] >= least_uses
        is_letter = any(len(words[each]) == 1 and each >= FUNCTION_WORDS for each in (written, meant))
        return counts[meant] >= least_uses and not is_name[meant] and not is_letter

    rates = {pair: _RATES[kind] for pair, kind in kinds.items() if is_plausible(*pair)}
    slips = [
        Slip(words[one], words[other], kinds[one, other], rate, counts[other])
        for (one, other), rate in rates.items()
    ]
    rates = dict(zip(rates, writers.rates_of(slips), strict=True))
    for each in sets:
        for (one, other), rate in zip(combinations(each.words, 2), each.rates or (0.0,), strict=False):
            if one in id_of and other in id_of:
                for pair in ((id_of[one], id_of[other]), (id_of[other], id_of[one])):
                    kind = kinds.setdefault(pair, "unlike")
                    rates[pair] = 0 if each.style else max(rate, rates.get(pair, _RATES[kind]))

    rivals_of = defaultdict(list)
    for (written, meant), rate in rates.items():
        if rate * counts[meant] >= _LEAST_ODDS * counts[written]:
            rivals_of[written].append((rate * counts[meant], written, meant))
    likeliest = [
        each for rivals in rivals_of.values() for each in sorted(rivals, reverse=True)[:_MOST_RIVALS]
    ]
    pairs = sorted((written, meant) for _, written, meant in sorted(likeliest, reverse=True)[:most])
    written_ids, meant_ids = np.array(pairs, np.int32).reshape(-1, 2).T
    return Rivals(
        first=bounds_of(np.bincount(written_ids, minlength=len(words))),
        word=meant_ids.copy(),
        kind=np.array([KINDS.index(kinds[pair]) for pair in pairs], np.uint8),
        rate=np.array([min(round(math.log(rates[pair]) / RATE_STEP), 255) for pair in pairs], np.uint8),
    )


def _kinds(
    words: list[str], alternations: list[Alternation], lemmas: list[list[int]]
) -> Iterator[tuple[tuple[int, int], str]]:
    """Each (written, meant) pair of ids with its kind. Where a pair comes again, the later kind holds.

    So, from the weakest claim to the strongest: two edits, any ending at all, one edit, one lemma, a common
    ending, a mark. "use" and "used" are one edit apart, but count as forms. Of two words, the longer in
    UTF-8 is the one with the extra letter, apostrophe or accent.
    """
    slips = {pair: slip_between(words[pair[0]], words[pair[1]]) for pair in edit_pairs(words, most_edits=2)}
    for (one, other), slip in slips.items():
        if slip is None and _differ_in_vowels_or_doubling(words[one], words[other]):
            yield from _both_ways(one, other, "two edits")
    forms = [(alternation, short, long) for short, long, alternation in form_pairs(words, alternations)]
    for _, short, long in forms:
        yield from _both_ways(short, long, "rare ending")
    for (one, other), slip in slips.items():
        short, long = sorted((one, other), key=lambda word: len(words[word].encode()))
        if slip == "letter":
            yield (
                (short, long),
                "last letter dropped" if words[long].startswith(words[short]) else "letter dropped",
            )
            yield (long, short), "letter added"
        elif slip in KINDS:
            yield from _both_ways(one, other, slip)
    for group in lemmas:
        for one, other in combinations(group, 2):
            if is_spelled_word(words[one]) and is_spelled_word(words[other]):
                yield from _both_ways(one, other, "irregular form")
    for alternation, short, long in sorted(forms, reverse=True):
        if alternation == 0:
            yield (short, long), "ending dropped"
            yield (long, short), "ending added"
        elif "'" in words[long]:  # A clitic is added on purpose.
            yield from _both_ways(short, long, "rare ending")
        elif alternation < _INFLECTIONS:
            yield from _both_ways(short, long, "other ending")
    for (one, other), slip in slips.items():
        if slip in ("apostrophe", "accent"):
            bare, marked = sorted((one, other), key=lambda word: len(words[word].encode()))
            yield (bare, marked), "mark dropped"
            yield (marked, bare), "mark added"


def _both_ways(one: int, other: int, kind: str) -> Iterator[tuple[tuple[int, int], str]]:
    yield (one, other), kind
    yield (other, one), kind


def _differ_in_vowels_or_doubling(one: str, other: str) -> bool:
    return min(len(one), len(other)) >= _SHORTEST_FOR_TWO_EDITS and skeleton_of(one) == skeleton_of(other)


def find_compounds(numbering: Numbering, most: int) -> Compounds:
    """The words that are also two common words, from the commonest. None of the three may be a name."""
    lexicon = numbering.lexicon
    ordinary = {
        word: word_id
        for word_id, word in enumerate(lexicon.words.words())
        if word.isalpha() and not lexicon.marks[word_id] & CAPITALISED
    }
    parts = {
        word: word_id
        for word, word_id in ordinary.items()
        if word_id < (lexicon.symbols.common if len(word) > 1 else FUNCTION_WORDS)
    }
    found = [
        (word_id, parts[word[:cut]], parts[word[cut:]])
        for word, word_id in ordinary.items()
        for cut in range(1, len(word))
        if word[:cut] in parts and word[cut:] in parts
    ]
    # A rare word is hardly ever split, and is only worth doubting if it holds a minor word, as "alot" does.
    useful = [(whole, *both) for whole, *both in found if whole < _SPLIT_WORDS or min(both) < MINOR_WORDS]
    return Compounds(*np.array(useful[:most], np.int32).reshape(-1, 3).T.copy())
