"""What is known at the cursor."""

from collections.abc import Callable, Hashable, Sequence
from functools import cached_property, lru_cache
from typing import Any, NamedTuple, TypeVar

from corpora.tokens.sentences import is_word, sentence_start
from corpora.tokens.tokenizer import APOSTROPHES, Tokenizer, is_unspaced
from igtree.lexicons.secrets import without_secrets

Result = TypeVar("Result")

WINDOW = 2000  # Characters before the word that are read, so that a book costs what a paragraph does.
LONGEST_WORD = 60

# By sentence, as all but the last stay the same from one word to the next.
_without_secrets = lru_cache(maxsize=256)(without_secrets)


def split_prefix(text: str, tokenizer: Tokenizer) -> tuple[str, str]:
    """The end of the text before the word that is being typed, and that word so far.

    "I said (don'" gives "I said (" and "don'". After a space or a mark, the word is empty.
    """
    end = len(text) - _unfinished_length(text, tokenizer)
    return text[max(0, end - WINDOW) : end], text[end:]


def _unfinished_length(text: str, tokenizer: Tokenizer) -> int:
    tail = text[-2 * LONGEST_WORD :]
    if not tail or tail[-1].isspace():
        return 0
    chunk = tail.rsplit(None, 1)[-1]
    # With a letter after it, a final apostrophe joins the word as it would in the finished text.
    may_go_on = len(chunk) > 1 and chunk[-1] in APOSTROPHES and not is_unspaced(chunk[-2])
    added = "a" if may_go_on else ""
    probe = chunk + added
    tokens = tokenizer.pattern.findall(probe, concurrent=False)
    if not tokens:
        return 0
    last = tokens[-1]
    if not probe.endswith(last) or not is_word(last) or is_unspaced(last):
        return 0
    return len(last) - len(added)


class History:
    """The text before the word. It stays the same while that is typed, so work on it is done once."""

    def __init__(
        self, text: str, tokenizer: Tokenizer, earlier: Sequence[str] = (), lead_in: Sequence[str] = ()
    ) -> None:
        """`earlier` holds the last tokens that were learned, and `lead_in` the last few as written."""
        self.text = text
        self._earlier, self._lead_in = earlier, lead_in
        lines = ". ".join(map(_without_secrets, text.split(". "))).replace("\r", "\n").split("\n")
        self.written = tokenizer.split(lines[-1])  # The paragraph, with its capitals.
        # All the tokens of the text. An empty one stands between paragraphs.
        self.window = [token for line in lines[:-1] if line for token in (*tokenizer.split(line), "")]
        self.window += self.written
        self._results: dict[Hashable, Any] = {}

    @cached_property
    def lowered(self) -> list[str]:
        """`window` in lower case."""
        return " ".join(self.window).lower().split(" ") if self.window else []

    @cached_property
    def words(self) -> tuple[str, ...]:
        """The paragraph in lower case."""
        return tuple(self.lowered[len(self.lowered) - len(self.written) :])

    @cached_property
    def sentence(self) -> tuple[str, ...]:
        """The end of `words`, from the start of the sentence."""
        return self.words[sentence_start(self.words) :]

    @cached_property
    def previous(self) -> str:
        """The last token. Empty at the start of a sentence."""
        return self.sentence[-1] if self.sentence else ""

    @cached_property
    def recent(self) -> list[str]:
        """`lowered`, after as many of the last learned tokens as make up for a short text."""
        return [*self._earlier[len(self.window) :], "", *self.lowered]

    @cached_property
    def led_in(self) -> list[str]:
        """`window`, after the end of what was last learned. A short message tells little of itself."""
        return [*self._lead_in, *self.window]

    def once(self, work: Callable[["History"], Result]) -> Result:
        """`work(self)`, which is remembered for the next keystroke."""
        if work not in self._results:
            self._results[work] = work(self)
        return self._results[work]


class Context(NamedTuple):
    history: History
    prefix: str  # In lower case.

    @property
    def words(self) -> tuple[str, ...]:
        """The tokens of the paragraph before the prefix, in lower case."""
        return self.history.words
