"""The thesis's aids around a predictor: passed-over words, automatic spaces and capitals."""

from collections import Counter

from corpora.support.errors import require_integer
from igtree.entry.managers import Suggestion
from igtree.entry.predictor import Predictor
from igtree.entry.spacing import Edit, Spacing
from igtree.words.query import require_text


class Writing:
    """A text that grows at its end. It never calls `learn`.

    With `automatic`, spaces and capitals take care of themselves, by the rules in spacing.toml:

        type("thank y")     "Thank y"        a sentence starts with a capital
        accept("you")       "Thank you "     a word brings a space
        type(".")           "Thank you. "    a closing mark goes before that space
        type(" ")           "Thank you. "    a typed space replaces an automatic one
    """

    def __init__(
        self,
        predictor: Predictor,
        text: str = "",
        *,
        n: int = 5,
        showings: int | None = 2,
        automatic: bool = True,
    ) -> None:
        """A word that was passed over in `showings` menus is dropped until the next word."""
        self._predictor = predictor
        self._menu_size = n
        self._automatic = automatic
        self._showings = None if showings is None else require_integer("showings", showings, 1)
        self._text = require_text(text)
        self._shown: list[Suggestion] = []  # The menu, if one was asked for since the last change.
        self._times_passed_over: Counter[str] = Counter()
        self._spacing = Spacing(predictor.engine.offering.capitals)

    @property
    def text(self) -> str:
        return self._text

    @text.setter
    def text(self, text: str) -> None:
        self._text = require_text(text)
        self._spacing.reset()

    def menu(self) -> list[Suggestion]:
        self._shown = self._predictor.suggest(self.text, self._menu_size, self._dropped_words())
        return self._shown

    def type(self, characters: str) -> None:
        """Type each character. The first one passes over the last `menu()`."""
        for character in require_text(characters):
            self._times_passed_over.update(suggestion.word.lower() for suggestion in self._shown)
            self._apply(self._spacing.typed(self.text, character) if self._automatic else Edit(0, character))
            if not self._unfinished_word():
                self._times_passed_over.clear()

    def accept(self, word: str) -> None:
        """Put a suggestion in place of the letters typed."""
        require_text(word)
        replaced = len(self._unfinished_word())
        self._apply(
            self._spacing.picked(self.text, replaced, word) if self._automatic else Edit(replaced, word)
        )
        self._times_passed_over.clear()

    def backspace(self) -> None:
        """Undo what the last key changed automatically, or else delete a character."""
        self._apply(self._spacing.backspace() or Edit(1, ""))
        self._times_passed_over.clear()

    def _apply(self, edit: Edit) -> None:
        self._text = edit.applied_to(self._text)
        self._shown = []

    def _dropped_words(self) -> list[str]:
        if self._showings is None:
            return []
        return [word for word, times in self._times_passed_over.items() if times >= self._showings]

    def _unfinished_word(self) -> str:
        return self.text[self._predictor.span(self.text).start :]
