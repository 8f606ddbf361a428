"""The thesis's aids around a predictor: passed-over words, automatic spaces and capitals."""

from collections import Counter

from corpora.errors import require_integer
from corpora.sentences import is_closing, is_stop
from igtree.entry.context import split_prefix
from igtree.entry.managers import Suggestion
from igtree.entry.predictor import Predictor
from igtree.words.query import require_text


class Writing:
    """A text that grows at its end. It never calls `learn`."""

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
        self._predictor, self._n, self._automatic = predictor, n, automatic
        self._showings = None if showings is None else require_integer("showings", showings, 1)
        self.text = require_text(text)
        self._passed: Counter[str] = Counter()
        self._menu: list[Suggestion] = []
        self._our_space = False  # The text ends in a space that the writer did not type.

    def menu(self) -> list[Suggestion]:
        dropped = [word for word, times in self._passed.items() if self._showings and times >= self._showings]
        self._menu = self._predictor.suggest(self.text, self._n, dropped)
        return self._menu

    def type(self, characters: str) -> None:
        for character in require_text(characters):
            self._passed.update(each.word.lower() for each in self._menu)
            self._menu = []
            if self._automatic:
                self._type(character)
            else:
                self.text += character
            if not self._prefix():
                self._passed.clear()

    def accept(self, word: str) -> None:
        """Put a suggestion in place of the letters typed."""
        start = self.text.removesuffix(self._prefix())
        gap = " " * (self._automatic and is_closing(start[-1:]))
        self._settle(start + gap + require_text(word) + " " * self._automatic)
        self._our_space = self._automatic

    def backspace(self) -> None:
        self._settle(self.text[:-1])

    def _settle(self, text: str) -> None:
        self.text, self._menu, self._our_space = text, [], False
        self._passed.clear()

    def _prefix(self) -> str:
        return split_prefix(self.text, self._predictor._main.tokenizer)[1]

    def _type(self, character: str) -> None:
        text, ours, self._our_space = self.text, self._our_space, False
        if is_closing(character):
            # A mark after a digit may be inside a number.
            self._our_space = ours or not text[-1:].isdigit()
            self.text = text.removesuffix(" ") + character + " " * self._our_space
        elif ours and character.isspace():
            self.text = text[:-1] + character
        else:
            last = text[-20:].rstrip(" ")[-1:]
            starts = last in ("", "\n") or (is_stop(last) and text.endswith(" "))
            self.text += character.upper() if starts else character
