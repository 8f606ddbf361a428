"""Which words may be offered, and how they are written."""

import re
from collections.abc import Iterable, Sequence
from pathlib import Path

from corpora.errors import InputError, require_integer
from corpora.sentences import is_word
from corpora.tokenizer import APOSTROPHES, Tokenizer
from igtree.entry.context import History
from igtree.entry.lexicon import Lexicon
from igtree.entry.main_lexicon import MainLexicon
from igtree.entry.personal import Personal
from igtree.words.ranked.spellings import as_typed, capitalised

_INNER_APOSTROPHE = re.compile(rf"(?<=\w)[{APOSTROPHES}](?=\w|\Z)")
_POLICIES = {"always": 1, "never": 2**62}

fold = Tokenizer(lowercase=True).fold


class Offering:
    def __init__(
        self, main: MainLexicon, personal: Personal, new_words: int | str, blocked: Iterable[str] | None
    ) -> None:
        if isinstance(new_words, str) and new_words not in _POLICIES:
            raise InputError(f"new_words must be always, never or a number of uses, not {new_words!r}")
        self._main, self._personal = main, personal
        self._uses = (
            _POLICIES[new_words] if isinstance(new_words, str) else require_integer("new_words", new_words, 1)
        )
        self._blocked = _slurs(main) if blocked is None else set(map(fold, words_of(blocked, "blocked")))
        self.subjects: list[Lexicon] = []

    def allows(self, word: str, history: History) -> bool:
        personal = self._personal
        if word in personal.forgotten or (word in self._blocked and not personal.lexicon.uses(word)):
            return False
        if word in self._main or not is_word(word) or any(subject.uses(word) for subject in self.subjects):
            return True
        # The text at hand may have been learned already, so the two are not added up.
        uses = max(personal.lexicon.uses(word), history.lowered.count(word))
        return uses >= self._uses or (
            not uses and word not in history.recent
        )  # With none, it is a source's own.

    def written(
        self, words: Sequence[str], history: History, typed: str, more: Sequence[str] = ()
    ) -> list[str]:
        """As the writer would write each after the history and `more`, having typed its first letters."""
        main = self._main
        context = main.context_of([*history.words[-8:], *more]) if more else history.once(main.context_at)
        forms = main.model._written(context, main.ids(words)) if words else []
        for at, word in enumerate(words):
            if form := self._own_form(word, more[-1] if more else history.previous, history):
                forms[at] = capitalised(form) if not (history.sentence or more) and form == word else form
        apostrophe = _INNER_APOSTROPHE.findall(typed)[-1:] or history.once(_last_apostrophe)
        return [
            form.replace("'", apostrophe[0])
            for form in as_typed(forms, [*history.written[-4:], *more], typed)
        ]

    def _own_form(self, word: str, previous: str, history: History) -> str | None:
        if word in self._main:
            return self._personal.lexicon.habit(previous, word)
        for lexicon in (self._personal.lexicon, *self.subjects):
            if lexicon.uses(word):
                return lexicon.form_of(word)
        return next((token for token in reversed(history.window) if token.lower() == word), word)


def words_of(words: Iterable[str], name: str) -> list[str]:
    listed = [words] if isinstance(words, str) else list(words) if isinstance(words, Iterable) else [words]
    if not all(isinstance(word, str) for word in listed):
        raise InputError(f"{name} must be a list of strings")
    return listed


def _last_apostrophe(history: History) -> list[str]:
    return ["'"] if history.text.isascii() else _INNER_APOSTROPHE.findall(history.text)[-1:] or ["'"]


def _slurs(main: MainLexicon) -> set[str]:
    lines = Path(__file__).with_name("blocked.txt").read_text(encoding="utf-8").splitlines()
    english = main.frequencies[main.id_of("the")] > 0.005
    listed = (word for line in lines if not line.startswith("#") for word in line.split())
    stems = [word.lstrip("*") for word in listed if english or not word.startswith("*")]
    return {stem + ending for stem in stems for ending in ("", "s", "'s", *["es"] * stem.endswith("o"))}
