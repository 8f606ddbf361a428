"""A space too few or too many: the rules `joined` ("everyday" for "every day") and `split` ("with out").

Two words that are joined into no word at all, as in "alot", are a `typo`.
"""

from collections.abc import Iterator

import numpy as np

from confusables.experts.rivals import MINOR_WORDS
from confusables.judging.changes import Changes
from confusables.judging.evidence import likelier
from confusables.judging.habits import Subject
from confusables.judging.passage import Passage
from confusables.judging.readings import second_reading
from confusables.rules.rule import LOG_TYPO_SHARE, TYPO, Doubt, Options
from corpora.support.arrays import Array, bounds_of, ranges
from corpora.tokens.vocabulary import UNKNOWN

JOINED, SPLIT = "joined", "split"
_GRAMMAR_WORDS = 60  # A word that the lexicon lacks may be new, so it must hold one of these.
_LEAST_PAIR_SHARE = 1e-6
_FOR_SECOND_READING = -4.0
_NO_WORD_MARGIN = 1.5  # Rare compounds such as "takeover" are real words, so it must be rarer still.
_LONGEST_WORD = 24


class Spacing:
    @staticmethod
    def applies(options: Options) -> bool:
        return options.ensemble.all_words is not None

    def __init__(self, options: Options) -> None:
        assert options.ensemble.all_words is not None
        self._options, self._ensemble = options, options.ensemble
        self._compounds = compounds = options.ensemble.all_words.compounds
        keys = self._keys(compounds.head, compounds.tail)
        self._by_parts = np.argsort(keys)
        self._sorted_keys = keys[self._by_parts]
        self._is_head, self._is_tail = (
            np.bincount(part, minlength=len(self._ensemble.words)) > 0 for part in compounds[1:]
        )

    def doubts(self, passage: Passage) -> Iterator[Doubt]:
        yield from self._judged(JOINED, self._joined(passage))
        yield from self._judged(SPLIT, self._split(passage))

    def _keys(self, heads: Array, tails: Array) -> Array:
        return heads.astype(np.int64) * len(self._ensemble.words) + tails

    def _joined(self, passage: Passage) -> Changes:
        """Each word whose letters are also a common phrase with a minor word in it."""
        cuts = np.hstack([self._cuts_of_known_words(passage), self._cuts_of_unknown_words(passage)])
        _, heads, tails = cuts
        trie = self._ensemble.trie
        is_phrase = trie.uses(heads, tails.astype(np.uint16)) >= max(_LEAST_PAIR_SHARE * trie.total, 1)
        cuts = cuts[:, is_phrase & (np.minimum(heads, tails) < MINOR_WORDS)]
        forms, heads, tails = cuts[:, np.argsort(cuts[0], kind="stable")]

        # Every token gets all the cuts of its form.
        first_cut = bounds_of(np.bincount(forms, minlength=len(passage.forms)))
        cuts_at = np.diff(first_cut)[passage.form_at]
        positions = np.flatnonzero(cuts_at)
        taken = ranges(first_cut[passage.form_at[positions]], cuts_at[positions])
        phrases = np.stack([heads[taken], tails[taken]])
        return Changes(passage, np.repeat(positions, cuts_at[positions]), 1, phrases, origin=taken)

    def _cuts_of_known_words(self, passage: Passage) -> Array:
        """(3, cuts): a form of the passage, and the ids of the two common words that it is made of."""
        compounds = self._compounds
        firsts = np.searchsorted(compounds.whole, passage.word_of_form)
        sizes = np.searchsorted(compounds.whole, passage.word_of_form, "right") - firsts
        forms, entries = np.repeat(np.arange(len(sizes)), sizes), ranges(firsts, sizes)
        return np.stack([forms, compounds.head[entries], compounds.tail[entries]])

    def _cuts_of_unknown_words(self, passage: Passage) -> Array:
        """The same, for the forms that the lexicon lacks."""
        find, common, found = self._ensemble.word_ids.get, self._ensemble.lexicon.symbols.common, []
        for form in np.flatnonzero(passage.word_of_form == UNKNOWN).tolist():
            word = passage.lower_forms[form]
            for cut in range(1, len(word)) if len(word) <= _LONGEST_WORD and word.isalpha() else ():
                if (
                    (head := find(word[:cut], common)) < common
                    and (tail := find(word[cut:], common)) < common
                    and min(head, tail) < _GRAMMAR_WORDS
                ):
                    found.append((form, head, tail))
        return np.array(found, np.int64).reshape(-1, 3).T

    def _split(self, passage: Passage) -> Changes:
        """Each two words whose letters are also one word."""
        heads, tails = passage.words[:-1], passage.words[1:]
        positions = np.flatnonzero(self._is_head[heads] & self._is_tail[tails])
        keys = self._keys(heads[positions], tails[positions])
        places = np.searchsorted(self._sorted_keys, keys).clip(max=len(self._sorted_keys) - 1)
        is_compound = self._sorted_keys[places] == keys
        rows = self._by_parts[places[is_compound]]
        positions = positions[is_compound]
        # Open and closed compounds are often both in use: name space, upper case.
        features = {"two content words": np.minimum(heads[positions], tails[positions]) >= MINOR_WORDS}
        return Changes(passage, positions, 2, self._compounds.whole[rows][None], rows, features)

    def _judged(self, rule: str, changes: Changes) -> Iterator[Doubt]:
        passage, network, least = changes.passage, self._options.network, self._options.least_log_odds
        changes, judge = changes.adding(changes.by_counts()), self._options.judges[f"{rule}, by counts"]
        if network:
            changes = changes.where(judge(changes) >= _FOR_SECOND_READING)
            changes, judge = (
                changes.adding(second_reading(network, changes)),
                self._options.judges[f"{rule}, reread"],
            )
        changes = changes.where(judge(changes) >= least)
        log_odds, subjects = judge(changes), Subject.of(changes)
        for best, *_ in changes.ranked(log_odds):
            position, replacement = int(changes.positions[best]), changes.replacement(best)
            covered = range(position, position + changes.span)
            if any(map(passage.is_name, covered)) or not passage.is_running_prose(position, changes.span):
                continue
            name = TYPO if rule == JOINED and _is_no_word(changes, best) else rule
            written = " ".join(map(passage.token, covered))
            yield Doubt(
                position=position,
                replacements=(replacement,),
                log_odds=log_odds[best],
                rules=((name, least),),
                evidence=likelier(changes, best, replacement.lower(), written.lower()),
                tokens=changes.span,
                judge=judge,
                subject=subjects.row(best),
            )


def _is_no_word(changes: Changes, row: int) -> bool:
    return bool(changes.log_shares(changes.written[0, row]) < LOG_TYPO_SHARE - _NO_WORD_MARGIN)
