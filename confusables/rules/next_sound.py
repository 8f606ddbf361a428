"""The wrong one of two words that go by the next word's sound, such as a/an."""

import math
from collections import Counter
from collections.abc import Iterator
from functools import cached_property

import numpy as np
import regex

from confusables.experts.lexicon import COUNTS
from confusables.experts.sounds import SoundChoice, is_spelled_out
from confusables.judging.passage import Passage
from confusables.rules.rule import Doubt, Options
from corpora.markup.masks import PLACEHOLDER
from corpora.support.arrays import Array
from corpora.tokens.vocabulary import UNKNOWN

_OPENERS = set("\"'(«„")
# The first part of a name in a program, after the markup around it: "Option" of `OptionRef<T>`.
_CODE_START = regex.compile(
    r"(?::[\w:.+-]+:)?(?:`+|<(?:code|tt|kbd)>|\\(?:texttt|code)\{|[=~](?=\w))"
    r"(\p{Lu}\p{Ll}{2,}|\p{Lu}+(?!\p{Ll})|\p{Ll}+|\d+)(\d?)"
)
# A choice that the training text makes this often is as likely right as wrong. Its own writers err too.
_DOUBTFUL_SHARE, _LEAST_SHARE = 0.09, 0.002
_CODE_MARGIN = 0.5  # In log odds. People read code aloud in more than one way.
_LEAST_LIFT, _LEAST_EXPECTED = 0.04, 30
_SHORTEST_SAID = 3
_EVERYDAY_WORDS, _LEAST_ONSET_WORDS = 10_000, 3
_PLAIN_MAJORITY = 20


class NextSound:
    @staticmethod
    def applies(options: Options) -> bool:
        all_words = options.ensemble.all_words
        return all_words is not None and any(each.name not in options.disabled for each in all_words.sounds)

    def __init__(self, options: Options) -> None:
        assert options.ensemble.all_words is not None
        self._options, self._ensemble = options, options.ensemble
        self._choices = [
            each for each in options.ensemble.all_words.sounds if each.name not in options.disabled
        ]

    def doubts(self, passage: Passage) -> Iterator[Doubt]:
        for choice in self._choices:
            for side, word_id in enumerate(self._ensemble.ids_of(list(choice.words))):
                if word_id != UNKNOWN:
                    yield from self._doubts_of(
                        passage, choice, side, np.flatnonzero(passage.words == word_id)
                    )

    def _doubts_of(
        self, passage: Passage, choice: SoundChoice, side: int, positions: Array
    ) -> Iterator[Doubt]:
        least, written, other = self._options.least_log_odds, choice.words[side], choice.words[1 - side]
        positions = positions[~self._is_usual(passage, choice, side, positions)]
        is_opener = np.array([form in _OPENERS for form in passage.forms])
        nexts = positions + np.where(is_opener[passage.form_at[positions + 1]], 2, 1)
        forms, which = np.unique(passage.form_at[nexts], return_inverse=True)
        by_form = np.array([self._log_odds(choice, side, passage.forms[form]) for form in forms.tolist()])
        for row in np.flatnonzero((by_form[which] >= least) | passage.is_code[nexts]).tolist():
            position, after = int(positions[row]), int(nexts[row])
            following, log_odds = passage.token(after), by_form[which[row]]
            if following == PLACEHOLDER:
                start = _CODE_START.match(passage.original(after))
                following = start[1] + start[2] if start else ""
                log_odds = self._log_odds(choice, side, following) - _CODE_MARGIN
            if log_odds >= least and self._is_used(passage, choice, position, after):
                yield Doubt(
                    position=position,
                    replacements=(passage.cased(other, position),),
                    log_odds=log_odds,
                    rules=((choice.name, least),),
                    evidence=(
                        f'In the training text, words that start like "{following}" '
                        f'follow "{other}", not "{written}".'
                    ),
                    rests_on_neighbours=False,
                )

    def _is_usual(self, passage: Passage, choice: SoundChoice, side: int, positions: Array) -> Array:
        """Whether the training text has just this choice before this word. That settles most of them."""
        words, following = (
            self._ensemble.symbols_of(self._ensemble.ids_of(list(choice.words))),
            passage.symbols[positions + 1],
        )
        uses = [self._ensemble.trie.uses(np.full(len(positions), word), following) for word in words]
        is_plain_word = (following == passage.words[positions + 1]) & passage.is_lettered[positions + 1]
        return is_plain_word & (following != UNKNOWN) & (uses[side] > _PLAIN_MAJORITY * uses[1 - side])

    def _log_odds(self, choice: SoundChoice, side: int, token: str) -> float:
        """That the word on this side is wrong before `token`. If it could be said in two ways, in both."""
        if not token[:1].isalnum():
            return -math.inf
        second_shares = [choice.before(each).second_share for each in self._ways_to_say(token)]
        share = max(each if side else 1 - each for each in second_shares)
        return math.log(_DOUBTFUL_SHARE / (share + _LEAST_SHARE))

    def _ways_to_say(self, token: str) -> list[str]:
        as_a_letter = token[0]
        if not as_a_letter.isalpha() or len(token) == 1:
            return [token]
        if is_spelled_out(token):  # Without capitals, "str" may also stand for "string".
            return [token, token + "a"] if token.islower() and token.isalpha() else [token]
        is_known = (
            UNKNOWN
            < self._ensemble.word_ids.get(token.lower(), UNKNOWN)
            < self._ensemble.lexicon.symbols.common
        )
        is_sayable = len(token) > _SHORTEST_SAID and self._onsets[token[:2].lower()] >= _LEAST_ONSET_WORDS
        return [token] if is_known or is_sayable else [token, as_a_letter]

    @cached_property
    def _onsets(self) -> Counter[str]:
        """How many everyday words start with each two letters. None starts like "ndarray"."""
        return Counter(
            word[:2] for word in self._ensemble.words[:_EVERYDAY_WORDS] if len(word) > _SHORTEST_SAID
        )

    def _is_used(self, passage: Passage, choice: SoundChoice, position: int, after: int) -> bool:
        """False where it labels something, as in "plan A is" and "if a and b"."""
        if passage.is_name(position) or not passage.is_running_prose(position):
            return False
        if not any(char.isspace() for char in passage.gap_after(position).masked):
            return False
        lexicon, word = self._ensemble.lexicon, int(passage.words[after])
        if not UNKNOWN < word < lexicon.symbols.common or after > position + 1:
            return True
        pair = self._ensemble.ids_of(list(choice.words)).tolist()
        seen = sum(self._ensemble.trie.uses_of([each, word]) for each in pair)
        expected = COUNTS[lexicon.tally[pair]].sum() * COUNTS[lexicon.tally[word]] / self._ensemble.trie.total
        return bool(expected < _LEAST_EXPECTED or seen >= _LEAST_LIFT * expected)
