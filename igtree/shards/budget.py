"""How much memory training may take, and what its parts take. The costs are measured, and rounded up."""

from contextlib import suppress
from pathlib import Path
from typing import NamedTuple, Self

from corpora.support.arrays import divide_up
from corpora.support.errors import InputError, require_integer
from corpora.support.system import installed_memory

_PROGRAM_BYTES = 300_000_000  # Python and numba, while it compiles.
_WORD_BYTES = 450  # While the text is read and its words are numbered.
_NUMBERED_WORD_BYTES = 120  # After that.
_MACHINE_SHARE = 0.6  # The default budget.
_UNKNOWN_MACHINE_BYTES = 8_000_000_000


class BudgetError(InputError):
    """Another budget would do."""


class Budget(NamedTuple):
    size: int
    is_given: bool  # A default yields when it is too small; a user's does not.

    @classmethod
    def of(cls, memory: int | None) -> Self:
        if memory is None:
            return cls(int(_MACHINE_SHARE * _machine_memory()), is_given=False)
        return cls(require_integer("memory", memory, 1), is_given=True)

    def room(self, words: int) -> int:
        """What is left beside the program and a vocabulary."""
        return self.size - _PROGRAM_BYTES - _WORD_BYTES * words

    def require(self, words: int, needed: int, advice: str = "", *, numbered: bool = False) -> int:
        """The room, which is at least `needed`. There is more once the words are `numbered`."""
        room = room_while_reading = self.room(words)
        if numbered:
            room += (_WORD_BYTES - _NUMBERED_WORD_BYTES) * words
        lacking = max(needed - room, -room_while_reading)
        if lacking > 0 and self.is_given:
            megabytes = divide_up(self.size + lacking, 10**6)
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
