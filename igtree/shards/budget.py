"""How much memory training may take, and what its parts take. The costs are measured, and rounded up."""

from contextlib import suppress
from pathlib import Path
from typing import NamedTuple, Self

from corpora.support.arrays import divide_up
from corpora.support.errors import InputError, require_integer
from corpora.support.system import installed_memory

_COMPILING_BYTES = 300_000_000  # Python and numba, while it compiles.
_REHEARSED_BYTES = 170_000_000  # The same with the kernels cached, and the text that is being read.
_REHEARSING_BYTES = 250_000_000  # This process and the one that compiles: see `rehearsal`.
_SMALL_BUDGET = 1_000_000_000  # Below this, a few seconds are spent to save a few dozen MB.
_MACHINE_SHARE = 0.6  # The default budget.
_UNKNOWN_MACHINE_BYTES = 8_000_000_000


class BudgetError(InputError):
    """Another budget would do."""


class WordBytes(NamedTuple):
    """What each distinct word takes."""

    reading: int  # While the text is read and its words are numbered.
    numbered: int  # After that.


ANY_WORD = WordBytes(reading=450, numbered=120)
PLAIN_WORD = WordBytes(reading=220, numbered=30)


class Budget(NamedTuple):
    size: int
    is_given: bool  # A default yields when it is too small; a user's does not.
    word_bytes: WordBytes = ANY_WORD
    is_rehearsed: bool = False  # The kernels have been compiled in another process.

    @property
    def is_small(self) -> bool:
        return self.is_given and self.size < _SMALL_BUDGET

    @classmethod
    def of(cls, memory: int | None) -> Self:
        if memory is None:
            return cls(int(_MACHINE_SHARE * _machine_memory()), is_given=False)
        return cls(require_integer("memory", memory, 1), is_given=True)

    def room(self, words: int) -> int:
        """What is left beside the program and a vocabulary."""
        program = _REHEARSED_BYTES if self.is_rehearsed else _COMPILING_BYTES
        return self.size - program - self.word_bytes.reading * words

    def require(self, words: int, needed: int, advice: str = "", *, numbered: bool = False) -> int:
        """The room, which is at least `needed`. There is more once the words are `numbered`."""
        room = room_while_reading = self.room(words)
        if numbered:
            room += (self.word_bytes.reading - self.word_bytes.numbered) * words
        least = max(self.size + needed - room, self.size - room_while_reading, _REHEARSING_BYTES)
        if least > self.size and self.is_given:
            megabytes = divide_up(least, 10**6)
            if self.is_rehearsed and megabytes * 10**6 >= _SMALL_BUDGET:  # That run will have no rehearsal.
                megabytes += (_COMPILING_BYTES - _REHEARSED_BYTES) // 10**6
            raise BudgetError(
                f"--memory {shown(self.size)} is too little for this text; it needs {megabytes}MB{advice}"
            )
        return max(room, needed)


def shown(size: int) -> str:
    return f"{size / 1e9:.3g}GB" if size >= 1e9 else f"{size / 1e6:.3g}MB"


def _machine_memory() -> int:
    sizes = [installed] if (installed := installed_memory()) else []
    for limit in ("memory.max", "memory/memory.limit_in_bytes"):  # A container's.
        with suppress(OSError, ValueError):
            sizes.append(int(Path("/sys/fs/cgroup", limit).read_text()))
    return min(sizes, default=_UNKNOWN_MACHINE_BYTES)
