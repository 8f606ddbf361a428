"""A word written twice: the rule `doubled`. The training text tells which words may be, as in "had had"."""

from collections.abc import Iterator

import numpy as np

from confusables.experts.lexicon import CAPITALISED, COUNTS
from confusables.experts.rivals import FUNCTION_WORDS
from confusables.judging.changes import Changes, Features
from confusables.judging.evidence import kept_times, times
from confusables.judging.habits import Subject
from confusables.judging.passage import Passage
from confusables.judging.readings import second_reading
from confusables.rules.rule import Doubt, Options
from corpora.support.arrays import Array
from corpora.tokens.vocabulary import FIRST_WORD

RULE = "doubled"
_USUAL_SHARE, _USUAL_USES = 1e-4, 10_000  # How often a word is doubled, until its own uses tell.


class Doubled:
    @staticmethod
    def applies(options: Options) -> bool:
        return options.ensemble.all_words is not None and RULE not in options.disabled

    def __init__(self, options: Options) -> None:
        self._options = options

    def doubts(self, passage: Passage) -> Iterator[Doubt]:
        words, network = passage.words, self._options.network
        twice = np.flatnonzero((words[:-1] == words[1:]) & (words[1:] >= FIRST_WORD))
        positions = np.array([at for at in twice.tolist() if _could_be_a_slip(passage, at)], np.int64)
        changes = Changes(passage, positions, 2, words[positions][None], positions)
        changes = changes.adding(_by_word(changes))
        if network:
            changes = changes.adding(second_reading(network, changes))
        judge = self._options.judges["doubled, reread" if network else "doubled, by counts"]
        log_odds, subjects, (alone, doubled) = judge(changes), Subject.of(changes), _uses(changes)
        for row, position in enumerate(positions.tolist()):
            word = passage.token(position).lower()
            yield Doubt(
                position=position,
                replacements=(_once(passage, position),),
                log_odds=log_odds[row],
                rules=((RULE, self._options.least_log_odds),),
                evidence=(
                    f'The training text had "{word}" {times(alone[row])}, '
                    f'and "{word} {word}" {kept_times(doubled[row])}.'
                ),
                tokens=2,
                rests_on_neighbours=False,
                keeps_markup=True,
                judge=judge,
                subject=subjects.row(row),
            )


def _could_be_a_slip(passage: Passage, position: int) -> bool:
    """Not marks, names, single letters that label things, or a word that is said three times for effect."""
    first, second = passage.token(position), passage.token(position + 1)
    word = passage.words[position]
    if not first[0].isalpha() or word in (passage.words[position - 1], passage.words[position + 2]):
        return False
    is_minor = word < FUNCTION_WORDS
    if not is_minor and (len(first) == 1 or passage.ensemble.lexicon.marks[word] & CAPITALISED):
        return False
    if second != second.lower() and not passage.is_shouted(position):  # A title, and then its text.
        return False
    if passage.capitalises_nouns and first != second and not passage.starts_sentence(position):
        return False  # There, a capital makes another word: "bevor Sie sie", "die Fliegen fliegen".
    if passage.is_named_alone(position) or passage.is_named_alone(position + 1):  # As in: the tag *tag*.
        return False
    gap = passage.gap_after(position).masked
    if not (gap[:1].isspace() or gap[-1:].isspace()):  # Each is in markup of its own, as two links are.
        return False
    is_table = "\t" in gap.partition("\n")[0] or ("\n" not in gap and "\r" not in gap and gap.count(" ") > 3)
    return not is_table and not passage.is_name(position) and passage.is_running_prose(position, tokens=2)


def _uses(changes: Changes) -> tuple[Array, Array]:
    """How often the training text had each word, and how often twice in a row."""
    ensemble, words = changes.passage.ensemble, changes.words[0]
    is_common = words < ensemble.lexicon.symbols.common
    symbols = ensemble.symbols_of(words)
    return COUNTS[ensemble.lexicon.tally[words]], np.where(is_common, ensemble.trie.uses(symbols, symbols), 0)


def _by_word(changes: Changes) -> Features:
    alone, doubled = _uses(changes)
    return {"doubled share": np.log((doubled + _USUAL_SHARE * _USUAL_USES) / (alone + _USUAL_USES))}


def _once(passage: Passage, position: int) -> str:
    """The word once, with any markup that stood between the two: "the [the" becomes "[the"."""
    word, (masked, original) = passage.original(position), passage.gap_after(position)
    if masked.isspace():
        return word
    if masked[0].isspace():
        return original[len(masked) - len(masked.lstrip()) :] + word
    return word + original[: len(masked.rstrip())]
