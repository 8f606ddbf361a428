"""Any word written for one of its rivals: the rule `slip` or `form`, or that of a set that has both.

The judges work in stages, each dearer than the one before and given fewer changes: a glance at how the
written word fits, the trie's counts for every rival, the network's skimming of the nearest words, its
reading of the sentence, and its second reading.
"""

from collections.abc import Iterator

import numpy as np

from confusables.experts.directions import pair_of, side_of
from confusables.experts.lexicon import CAPITALISED, COUNTS
from confusables.experts.rivals import FORMS, KINDS, RATE_STEP
from confusables.judging.changes import Changes, Features
from confusables.judging.evidence import one_word_for_another
from confusables.judging.habits import Subject
from confusables.judging.judges import Judge
from confusables.judging.passage import Passage
from confusables.judging.readings import first_reading, second_reading
from confusables.rules.rule import LOG_TYPO_SHARE, TYPO, Doubt, Options
from corpora.support.arrays import ranges
from igtree.network.model import Network

SLIP, FORM = "slip", "form"
NO_SET = -1
_IS_MARK = np.array([kind.startswith("mark") for kind in KINDS])
_IS_FORM = np.array([kind in FORMS for kind in KINDS])
# The least log odds to pass the glance, which are lower if a network follows; and to enter each later stage.
_GLANCE, _GLANCE_FOR_NETWORK = -3.5, -13.0
_FOR_SKIMMING, _FOR_FIRST_READING, _FOR_SECOND_READING = -6.5, -4.0, -3.0
_SKIMMED = 3  # Tokens on each side. They clear nine places in ten, for a third of the work of a reading.
_SHOWN, _SHOWN_MARGIN = 3, 2.5
_NAMED_ALONE_MARGIN, _BESIDE_CODE_MARGIN = 3.0, 0.8
_LEAST_SHARE = 1e-7  # A rarer word is left to the spelling rules, unless it is in a set.
# A rare word that is this much rarer than its rival is a misspelling that the training text has too.
_MISSPELLING_RATIO, _SHORT_WORD = 150, 5
_MOST_EXPERT_SAY = 10


class AnyWord:
    @staticmethod
    def applies(options: Options) -> bool:
        return options.ensemble.all_words is not None

    def __init__(self, options: Options) -> None:
        ensemble = self._ensemble = options.ensemble
        assert ensemble.all_words is not None
        self._options, self._rivals = options, ensemble.all_words.rivals
        self._by_sound = {frozenset(each.words) for each in ensemble.all_words.sounds}
        self._set_of_pair = ensemble.set_of_pairs()

        # The direction of the set's expert that knows each rival, if there is one.
        directions = np.flatnonzero(ensemble.rival_places >= 0)
        self._direction = np.full(len(self._rivals.word), NO_SET, np.int32)
        self._direction[ensemble.rival_places[directions]] = directions

        uses = np.maximum(COUNTS[ensemble.lexicon.tally], 1)
        written_uses = np.repeat(uses, np.diff(self._rivals.first))
        # The log odds, before any context, that each rival was meant where its word is written.
        how_much_commoner = np.log(uses[self._rivals.word] / written_uses)
        self._prior = np.float32(RATE_STEP) * self._rivals.rate + how_much_commoner
        self._prior[(written_uses < _LEAST_SHARE * uses.sum()) & (self._direction == NO_SET)] = -np.inf

    def doubts(self, passage: Passage) -> Iterator[Doubt]:
        judges, network = self._options.judges, self._options.network
        changes, judge = self._glanced(passage), judges["any word, by counts"]
        changes = changes.adding(self._by_kind(changes) | changes.by_counts())
        if network:
            changes = self._skimmed(network, changes.where(judge(changes) >= _FOR_SKIMMING))
            changes = self._read_twice(network, changes)
            judge = judges["any word, reread"]
        return self._reportable(changes, judge)

    def _glanced(self, passage: Passage) -> Changes:
        """Every word with each of its rivals, unless it fits too well where it is for them to matter.

        A change's `origin` is its place in the table of rivals.
        """
        firsts = self._rivals.first[passage.words]
        sizes = self._rivals.first[passage.words + 1] - firsts
        rivalled = np.flatnonzero(sizes)
        firsts, sizes = firsts[rivalled], sizes[rivalled]
        written_lift = self._ensemble.trie.written_lift(passage.walk, rivalled, span=1)

        places = ranges(firsts, sizes)
        least = _GLANCE_FOR_NETWORK if self._options.network else _GLANCE
        kept = np.flatnonzero(self._prior[places] - np.repeat(written_lift, sizes) >= least)
        positions, places = np.repeat(rivalled, sizes)[kept], places[kept]
        changes = Changes(passage, positions, 1, self._rivals.word[places][None], origin=places)

        # A name with its capital is only doubted for a mark or by a set: "Ill", but not "Ana".
        has_own_capital = self._ensemble.lexicon.marks[passage.words[positions]] & CAPITALISED > 0
        is_name = has_own_capital & passage.has_capital[positions]
        is_listed = self._direction[places] != NO_SET
        if passage.capitalises_nouns:  # Then it is as likely a noun, which may have the wrong ending.
            is_name &= ~_IS_FORM[self._rivals.kind[places]]
        return changes.where(~is_name | is_listed | _IS_MARK[self._rivals.kind[places]])

    def _by_kind(self, changes: Changes) -> Features:
        passage, positions, kinds = changes.passage, changes.positions, self._rivals.kind[changes.origin]
        is_listed = self._direction[changes.origin] != NO_SET
        return {kind: kinds == number for number, kind in enumerate(KINDS)} | {
            "rate": RATE_STEP * self._rivals.rate[changes.origin],
            "in a set": is_listed,
            "written share": changes.log_shares(changes.written[0]),
            "beside code": passage.is_code[positions - 1] | passage.is_code[positions + 1],
        }

    def _skimmed(self, network: Network, changes: Changes) -> Changes:
        """All the changes at the places that stay in doubt, since each is weighed against the others."""
        skimmed = changes.adding(first_reading(network, changes, reach=_SKIMMED))
        log_odds = self._options.judges["any word, skimmed"](skimmed)
        return changes.where(np.isin(changes.positions, changes.positions[log_odds >= _FOR_FIRST_READING]))

    def _read_twice(self, network: Network, changes: Changes) -> Changes:
        changes = changes.adding(first_reading(network, changes))
        log_odds = self._options.judges["any word, read"](changes)
        changes = changes.adding({"lead": changes.lead(log_odds)}).where(log_odds >= _FOR_SECOND_READING)
        return changes.adding(second_reading(network, changes) | self._by_experts(changes))

    def _by_experts(self, changes: Changes) -> Features:
        """How much the expert of a set doubts the written word."""
        directions = self._direction[changes.origin]
        rows = np.flatnonzero(directions != NO_SET)
        doubt = np.zeros(len(changes))
        asked = changes.passage.symbols, changes.positions[rows], pair_of(directions[rows])
        for part, verdicts in self._ensemble.judge(*asked):
            doubt[rows[part]] = verdicts.doubt(side_of(directions[rows[part]]))
        return {"expert doubt": doubt.clip(-_MOST_EXPERT_SAY, _MOST_EXPERT_SAY)}

    def _reportable(self, changes: Changes, judge: Judge) -> Iterator[Doubt]:
        passage, log_odds = changes.passage, judge(changes)
        least = self._options.least_log_odds - judge.most_from_habits  # Habits may yet lift a near miss.
        kept = log_odds >= least - _SHOWN_MARGIN
        changes, log_odds = changes.where(kept), log_odds[kept]
        subjects = Subject.of(changes)
        for best, *others in changes.ranked(log_odds):
            position = int(changes.positions[best])
            if log_odds[best] < least or not self._may_report(changes, best):
                continue
            shown = [best, *(row for row in others if log_odds[row] >= log_odds[best] - _SHOWN_MARGIN)]
            yield Doubt(
                position=position,
                replacements=tuple(map(changes.replacement, shown[:_SHOWN])),
                log_odds=log_odds[best] - _margin(passage, position),
                rules=((self._rule(changes, best), self._options.least_log_odds),),
                evidence=one_word_for_another(changes, best),
                judge=judge,
                subject=subjects.row(best),
            )

    def _may_report(self, changes: Changes, row: int) -> bool:
        """If the best rival of "a" is "an", that is left to the rule that goes by sound."""
        passage, position, disabled = changes.passage, int(changes.positions[row]), self._options.disabled
        pair = frozenset(self._ensemble.words[ids[0, row]] for ids in (changes.written, changes.words))
        if pair in self._by_sound or "/".join(pair) in disabled or self._rule(changes, row) in disabled:
            return False
        if passage.token(position - 1) == "1" and self._rule(changes, row) == FORM:
            return False  # The models see all digits alike, so they expect "1 seconds".
        return not passage.is_name(position) and passage.is_running_prose(position)

    def _rule(self, changes: Changes, row: int) -> str:
        place = changes.origin[row]
        if self._direction[place] != NO_SET:
            return self._ensemble.sets[self._set_of_pair[pair_of(self._direction[place])]].name
        kind = KINDS[self._rivals.kind[place]]
        if kind in FORMS:
            return FORM
        is_rare = changes.features["written share"][row] < LOG_TYPO_SHARE
        is_dwarfed = changes.features["commoner"][row] > np.log(_MISSPELLING_RATIO)
        is_long = len(changes.passage.token(changes.positions[row])) > _SHORT_WORD
        return TYPO if is_rare and is_dwarfed and (is_long or kind == "mark dropped") else SLIP


def _margin(passage: Passage, position: int) -> float:
    """Log odds to take off where the training text is a poor guide. Its only code and maths are made up."""
    if passage.is_named_alone(position):
        return _NAMED_ALONE_MARGIN
    return _BESIDE_CODE_MARGIN if passage.is_beside_code(position) else 0.0
