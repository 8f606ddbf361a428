"""Words that are not words: the rule `typo` for the sure ones, and `spelling` for the wider net."""

from collections.abc import Iterator

import numpy as np

from confusables.experts.corrections import Corrector
from confusables.judging.changes import Changes
from confusables.judging.habits import Subject
from confusables.judging.passage import Passage
from confusables.judging.readings import first_reading
from confusables.rules.rule import TYPO, Doubt, Options
from corpora.support.arrays import ranges
from corpora.tokens.vocabulary import UNKNOWN

SPELLING = "spelling"
_SURE_MARGIN, _WIDE_MARGIN = 0.0, -2.8  # In log odds, from what any other rule needs.
_LONG_NAME = 8  # So many letters are seldom near a common word by chance.
_FOR_READING = -5.0
_SHOWN, _SHOWN_MARGIN = 5, 6.0


class Spelling:
    @staticmethod
    def applies(options: Options) -> bool:
        return bool(_wanted_rules(options))

    def __init__(self, options: Options) -> None:
        self._options, self._rules = options, _wanted_rules(options)
        self._corrector = Corrector(options.ensemble, is_thorough=options.spelling)

    def doubts(self, passage: Passage) -> Iterator[Doubt]:
        changes, judge = self._changes(passage), self._options.judges["spelling, by counts"]
        if self._options.network:
            changes = changes.where(judge(changes) >= _FOR_READING)
            changes = changes.adding(first_reading(self._options.network, changes))
            fit = changes.features["network chance"] - changes.features["slip cost"]
            changes, judge = (
                changes.adding({"network lead": changes.lead(fit)}),
                self._options.judges["spelling, read"],
            )
        least = min(least for _, least in self._rules) - judge.most_from_habits
        log_odds = judge(changes)
        kept = np.isin(changes.positions, changes.positions[log_odds >= least])
        changes, log_odds = changes.where(kept), log_odds[kept]
        subjects = Subject.of(changes)
        for rows in changes.ranked(log_odds):
            position, best = int(changes.positions[rows[0]]), rows[0]
            if may_be_misspelled(passage, position):
                shown = [row for row in rows[:_SHOWN] if log_odds[row] >= log_odds[best] - _SHOWN_MARGIN]
                found = "is not a word of" if passage.words[position] == UNKNOWN else "is very rare in"
                replacements = tuple(map(changes.replacement, shown))
                yield Doubt(
                    position=position,
                    replacements=replacements,
                    log_odds=log_odds[best],
                    rules=self._rules,
                    evidence=(
                        f'"{passage.token(position)}" {found} the training text, '
                        f'and "{replacements[0]}" fits here best.'
                    ),
                    rests_on_neighbours=False,
                    judge=judge,
                    subject=subjects.row(best),
                )

    def _changes(self, passage: Passage) -> Changes:
        """Each suspect that is no identifier or short name, with each of its corrections."""
        is_suspect = self._corrector.is_suspect(passage.lower_forms, passage.word_of_form)
        is_suspect_here = is_suspect[passage.form_at]
        positions = np.flatnonzero(is_suspect_here)
        is_name = np.zeros(len(passage.form_at), bool)
        for position in positions[passage.has_capital[positions]].tolist():
            is_name[position] = passage.is_name(position)
            if is_name[position] and (
                len(passage.token(position)) < _LONG_NAME or passage.has_inner_capitals(position)
            ):
                is_suspect_here[position] = False
        positions = np.flatnonzero(is_suspect_here)
        forms, which = np.unique(passage.form_at[positions], return_inverse=True)
        found = self._corrector.corrections([passage.lower_forms[form] for form in forms.tolist()])
        sizes = np.diff(found.first)[which]
        rows = ranges(found.first[which], sizes)
        features = {name: values[rows] for name, values in found.features.items()}
        changes = Changes(passage, np.repeat(positions, sizes), 1, found.word[rows][None], rows, features)
        counted = changes.by_counts()
        share = changes.log_shares(changes.words[0])
        fit = 0.8 * (share + counted["trie lift"]) - features["slip cost"]
        capital = passage.has_capital[changes.positions]
        return changes.adding(
            counted
            | {
                "share": share,
                "lead": changes.lead(fit),
                "capital": capital,
                "like a name": is_name[changes.positions],
            }
        )


def may_be_misspelled(passage: Passage, position: int) -> bool:
    return passage.is_running_prose(position) or passage.is_in_hyphenated_words(position)


def _wanted_rules(options: Options) -> tuple[tuple[str, float], ...]:
    rules = []
    if options.ensemble.all_words is not None and TYPO not in options.disabled:
        rules.append((TYPO, options.least_log_odds + _SURE_MARGIN))
    if options.spelling and SPELLING not in options.disabled:
        rules.append((SPELLING, options.least_log_odds + _WIDE_MARGIN))
    return tuple(rules)
