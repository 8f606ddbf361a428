"""Offering the writer's hyphenated words and addresses whole, though the model sees only their last token."""

from typing import NamedTuple

import regex

from igtree.entry.managers import Suggestion
from igtree.entry.offering import Offering, fold
from igtree.lexicons.compounds import is_address
from igtree.lexicons.context import LONGEST_WORD, History

_MOST_LISTED = 40
_MOST_AFTER_FIRST_PART = 2
_WORD_START = regex.compile(r"(?<!\w)\w")
_WORD_END = regex.compile(r"(?<=\w)(?!\w)")
_NO_LETTER = regex.compile(r"\W")
_INNER_MARKS = "-‐‑@.:+"
_MAY_END_A_CLAUSE = regex.compile(r"[\w-]+[.:]")


class Compound(NamedTuple):
    """The typed start of one or more compounds. In "ask Anne-S", `lead` is "Anne-" and `typed` "Anne-S"."""

    lead: str  # What comes before the token at the cursor.
    typed: str
    matches: list[Suggestion]  # In lower case, best first; their probabilities are given `typed`.


class Compounds:
    def __init__(self, offering: Offering) -> None:
        self._offering = offering

    def at(self, history: History, token: str, after: str) -> Compound | None:
        """`token` is the unfinished token after the history, and `after` the text after the cursor."""
        if not history.text or history.text[-1].isspace():
            return self._in_first_part(history, token, after)
        chunk = history.text[-LONGEST_WORD:].split()[-1]
        for start in _WORD_START.finditer(chunk):
            lead = chunk[start.start() :]
            matches = self._matches([fold(lead + token)], history)
            if not token:
                matches = [each for each in matches if self._is_expected_after(lead, each.word)]
            if matches:
                return Compound(lead, lead + token, matches)
        return self._in_first_part(history, token, after)

    def rest(self, typed: str, after: str) -> str:
        """The start of `after` that makes a known compound of `typed`, or else nothing."""
        if not typed or not after or after[0].isspace():
            return ""
        chunk = after[:LONGEST_WORD].split()[0]
        for end in reversed([match.end() for match in _WORD_END.finditer(chunk)]):
            word = fold(typed + chunk[:end])
            if any(lexicon.uses(word) for lexicon in self._offering.own_lexicons):
                return chunk[:end]
        return ""

    def menu(
        self, compound: Compound, others: list[Suggestion], history: History, excluded: set[str], n: int
    ) -> list[Suggestion]:
        """`others` is the menu for the token alone. In the result, every word replaces `compound.typed`."""
        matches = [each for each in compound.matches if each.word not in excluded]
        if not compound.lead:  # The token may well be a word of its own, so its menu keeps most places.
            matches = matches[: min(_MOST_AFTER_FIRST_PART, max(n - 1, 1))]
        forms = self._offering.written([each.word for each in matches], history, compound.typed)
        whole = [each._replace(word=form) for each, form in zip(matches, forms, strict=True)]
        if compound.lead and any(is_address(each.word) for each in compound.matches):
            return whole[:n]
        taken = excluded | {each.word for each in matches}
        share_left = 1 - sum(each.probability for each in matches)
        rest = [
            Suggestion(compound.lead + word, probability * share_left, source)
            for word, probability, source in others
            if fold(compound.lead + word) not in taken and compound.lead + word != compound.typed
        ]
        return sorted([*whole, *rest][:n], key=lambda each: -each.probability)

    def _in_first_part(self, history: History, token: str, after: str) -> Compound | None:
        """The compounds whose first part is the token at the cursor."""
        if not token:
            return None
        part = fold(token + _NO_LETTER.split(after[:LONGEST_WORD], maxsplit=1)[0] if after else token)
        if not any(part in lexicon.first_parts for lexicon in self._offering.own_lexicons):
            return None
        matches = self._matches([part + mark for mark in _INNER_MARKS], history, part)
        return Compound("", token, matches) if matches else None

    def _matches(self, prefixes: list[str], history: History, first_part: str = "") -> list[Suggestion]:
        """They share their uses with one more for something new, or with those of any `first_part`."""
        uses: dict[str, int] = {}
        sources: dict[str, str] = {}
        for place, lexicon in enumerate(self._offering.own_lexicons):
            for prefix in prefixes:
                for word in lexicon.words.commonest(prefix, _MOST_LISTED):
                    if self._offering.allows(word, history):
                        uses[word] = uses.get(word, 0) + lexicon.uses(word)
                        sources.setdefault(word, "subject" if place else "personal")
        if not uses:
            return []
        alone = sum(lexicon.uses(first_part) for lexicon in self._offering.own_lexicons)
        total = 1 + sum(uses.values()) + alone
        best = sorted(uses, key=uses.__getitem__, reverse=True)
        return [Suggestion(word, uses[word] / total, sources[word]) for word in best]

    def _is_expected_after(self, lead: str, word: str) -> bool:
        """With no letter after the mark, "example." may end a sentence and "well-" go on in many ways."""
        if is_address(word):
            return not _MAY_END_A_CLAUSE.fullmatch(lead) or lead.lower() in ("www.", "http:", "https:")
        return any(lexicon.form_of(word) != word for lexicon in self._offering.own_lexicons)
