"""Which words may be offered, and how they are written."""

import re
from collections.abc import Iterable, Sequence
from pathlib import Path

from corpora.support.errors import InputError, require_integer
from corpora.tokens.sentences import is_word
from corpora.tokens.tokenizer import APOSTROPHES, Tokenizer
from igtree.entry.spelling import turkish
from igtree.languages.bundled import language_of, slur_list_of
from igtree.lexicons.compounds import is_address, split_elision
from igtree.lexicons.context import History
from igtree.lexicons.lexicon import Lexicon
from igtree.lexicons.main_lexicon import MainLexicon
from igtree.lexicons.misspellings import misspellings
from igtree.lexicons.personal import Personal
from igtree.words.ranked.spellings import as_typed, capitalised

_INNER_APOSTROPHE = re.compile(rf"(?<=\w)[{APOSTROPHES}](?=\w|\Z)")
_USES_NEEDED = {"always": 1, "never": 2**62}
_ENGLISH_THE = 0.005  # A model in which "the" is more frequent than this is taken to be English.
_ECHOES_OF_A_HABIT = 2
_LEAST_ECHO = 0.002  # The probability at which the model expects a word twice, as in "very very".

fold = Tokenizer(lowercase=True).fold


class Offering:
    def __init__(
        self, main: MainLexicon, personal: Personal, new_words: int | str, blocked: Iterable[str] | None
    ) -> None:
        self._main = main
        self._personal = personal
        self._uses_needed = _uses_needed(new_words)
        self._blocked = _slurs(main) if blocked is None else set(map(fold, words_of(blocked, "blocked")))
        self._misspellings = misspellings(main)
        self.subjects: list[Lexicon] = []
        self.capitals = turkish.capitals_of(main)

    @property
    def own_lexicons(self) -> list[Lexicon]:
        return [self._personal.lexicon, *self.subjects]

    def allows(self, word: str, history: History) -> bool:
        """Whether a word in lower case may be offered. One that no lexicon has must have been used enough."""
        personal = self._personal
        if personal.withholds(word):
            return False
        if word in self._blocked and not personal.lexicon.uses(word):
            return False
        is_misspelling = word in self._misspellings  # Then it is offered as a new word is.
        if word in self._main and not is_misspelling:
            return True
        if not is_word(word) or any(subject.uses(word) for subject in self.subjects):
            return True
        # The text at hand may have been learned already, so the two are not added up.
        uses = max(personal.lexicon.uses(word), history.lowered.count(word))
        if uses == 0:  # Then it cannot be the writer's slip, but is a source's own word.
            return not is_misspelling and word not in history.recent
        return uses >= self._uses_needed

    def would_echo(self, history: History) -> bool:
        """Whether to repeat the word just written would go against the model and the writer's habits."""
        word, main = history.previous, self._main
        followers = self._personal.lexicon.followers.get(word)
        if followers and followers.counts.get(word, 0) >= _ECHOES_OF_A_HABIT:
            return False
        ids = main.ids([word])
        expected = main.probabilities(main.context_at(history), ids)[0]
        return bool(expected < max(main.frequencies[ids[0]], _LEAST_ECHO))

    def written(
        self, words: Sequence[str], history: History, typed: str, more: Sequence[str] = ()
    ) -> list[str]:
        """Each word as the writer would write it, having typed its first letters.

        It follows the history and then the tokens `more`. The model's form gives way to the writer's
        own, and that to the capitals and the kind of apostrophe that were typed.
        """
        if not words:
            return []
        main = self._main
        if more:
            context = main.context_of([*history.words[-8:], *more])
            previous = more[-1]
        else:
            context = main.context_at(history)
            previous = history.previous
        starts_sentence = not history.sentence and not more
        forms = main.written(context, words)
        for place, word in enumerate(words):
            if own := self._own_form(word, previous, history):
                forms[place] = capitalised(own) if starts_sentence and own == word else own
        forms = as_typed(forms, [*history.written[-4:], *more], typed)
        for place, word in enumerate(words):
            if self.capitals or not (word.isalpha() and typed.isascii() and word.isascii()):
                forms[place] = self._mended(forms[place], word, history, typed)
        apostrophe = _last_apostrophe(typed) or history.once(_usual_apostrophe)
        return [form.replace("'", apostrophe) for form in forms]

    def _mended(self, form: str, word: str, history: History, typed: str) -> str:
        """For the words whose capitals the general rules get wrong."""
        if is_address(word):
            return self.usual_form(word, history)
        elided, rest = split_elision(word)
        if elided and form[1:].islower():
            if word not in self._main and not any(lexicon.uses(word) for lexicon in self.own_lexicons):
                rest = self.usual_form(rest, history)
            is_typed_capital = typed[len(elided) :][:1].isupper()
            return form[: len(elided)] + (capitalised(rest) if is_typed_capital else rest)
        if "I" in form and (self.capitals or "İ" in typed or "İ".lower() in word):
            return turkish.recapitalised(form, self.usual_form(word, history))
        return form

    def usual_form(self, word: str, history: History) -> str:
        """How it is written inside a sentence."""
        main = self._main
        own = self._own_form(word, ",", history)
        return own or main.written(main.context_of([word, ","]), [word])[0]

    def _own_form(self, word: str, previous: str, history: History) -> str | None:
        """How the writer or a subject writes the word, or None to leave that to the model."""
        if word in self._main:
            return self._personal.lexicon.habit(previous, word)
        for lexicon in self.own_lexicons:
            if lexicon.uses(word):
                return lexicon.form_of(word)
        return next((token for token in reversed(history.window) if token.lower() == word), word)


def words_of(words: Iterable[str], name: str) -> list[str]:
    """The argument `name` as a list of strings. One string is one word."""
    listed = list(words) if isinstance(words, Iterable) and not isinstance(words, str) else [words]
    if not all(isinstance(word, str) for word in listed):
        raise InputError(f"{name} must be a list of strings")
    return listed


def _uses_needed(new_words: int | str) -> int:
    if not isinstance(new_words, str):
        return require_integer("new_words", new_words, 1)
    if new_words not in _USES_NEEDED:
        raise InputError(f"new_words must be always, never or a number of uses, not {new_words!r}")
    return _USES_NEEDED[new_words]


def _last_apostrophe(text: str) -> str | None:
    found = _INNER_APOSTROPHE.findall(text)
    return found[-1] if found else None


def _usual_apostrophe(history: History) -> str:
    if history.text.isascii():  # Much quicker than a search.
        return "'"
    return _last_apostrophe(history.text) or "'"


def _slurs(main: MainLexicon) -> set[str]:
    """The English list, with plurals and possessives, and that of a bundled model's language.

    A word with a star is held back in English only.
    """
    listed = _words_in(Path(__file__).with_name("blocked.txt"))
    is_english = main.frequencies[main.id_of("the")] > _ENGLISH_THE
    stems = [word.lstrip("*") for word in listed if is_english or not word.startswith("*")]
    slurs = {stem + ending for stem in stems for ending in ("", "s", "'s")}
    slurs |= {stem + "es" for stem in stems if stem.endswith("o")}
    if (language := language_of(main.engine.name)) and slur_list_of(language).exists():
        slurs.update(_words_in(slur_list_of(language)))
    return slurs


def _words_in(path: Path) -> list[str]:
    lines = path.read_text(encoding="utf-8").splitlines()
    return [word for line in lines if not line.startswith("#") for word in line.split()]
