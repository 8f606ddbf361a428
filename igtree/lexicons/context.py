"""What is known at the cursor."""

from collections.abc import Callable, Hashable, Sequence
from functools import cached_property
from typing import Any, NamedTuple, TypeVar

from corpora.sentences import is_word, sentence_start
from corpora.tokenizer import APOSTROPHES, Tokenizer, is_unspaced

Result = TypeVar("Result")

WINDOW = 2000  # Characters before the word that are read, so that a book costs what a paragraph does.
LONGEST_WORD = 60


def split_prefix(text: str, tokenizer: Tokenizer) -> tuple[str, str]:
    """The end of the text before the word that is being typed, and that word so far."""
    tail = text[-2 * LONGEST_WORD :]
    chunk = tail.rsplit(None, 1)[-1] if tail and not tail[-1].isspace() else ""
    # With a letter after it, a final apostrophe joins the word as it would in the finished text.
    probe = chunk + "a" * (len(chunk) > 1 and chunk[-1] in APOSTROPHES and not is_unspaced(chunk[-2]))
    last = tokenizer.pattern.findall(probe, concurrent=False)[-1:]
    size = len(last[0]) - len(probe) + len(chunk) if last and probe.endswith(last[0]) else 0
    if size and (not is_word(last[0]) or is_unspaced(last[0])):
        size = 0
    end = len(text) - size
    return text[max(0, end - WINDOW) : end], text[end:]


class History:
    """The text before the word. It stays the same while that is typed, so work on it is done once."""

    def __init__(self, text: str, tokenizer: Tokenizer, earlier: Sequence[str] = ()) -> None:
        """`earlier` holds the last tokens that were learned."""
        self.text, self._earlier = text, earlier
        lines = text.replace("\r", "\n").split("\n")
        self.written = tokenizer.split(lines[-1])  # The paragraph, with its capitals.
        self.window = [token for line in lines[:-1] if line for token in (*tokenizer.split(line), "")]
        self.window += self.written
        self._results: dict[Hashable, Any] = {}

    @cached_property
    def lowered(self) -> list[str]:
        return " ".join(self.window).lower().split(" ") if self.window else []

    @cached_property
    def words(self) -> tuple[str, ...]:
        return tuple(self.lowered[len(self.lowered) - len(self.written) :])

    @cached_property
    def sentence(self) -> tuple[str, ...]:
        return self.words[sentence_start(self.words) :]

    @cached_property
    def previous(self) -> str:
        """Empty at the start of a sentence."""
        return self.sentence[-1] if self.sentence else ""

    @cached_property
    def recent(self) -> list[str]:
        """What is being written, in lower case. An empty token stands between paragraphs."""
        return [*self._earlier[len(self.window) :], "", *self.lowered]

    def once(self, work: Callable[["History"], Result]) -> Result:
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
