"""A mask that is made line by line, for the formats whose blocks are told by how their lines begin."""

from bisect import bisect_left
from collections.abc import Callable
from itertools import accumulate

from corpora.markup.masks import BREAK, comment, paragraph_break
from corpora.markup.scanning import Closers


class Lines:
    """Every line is hidden, and ends a paragraph, until it is kept. Lines are numbered from 0."""

    def __init__(self, text: str) -> None:
        self._lines = [line.rstrip() for line in text.split("\n")]
        self._starts = [0, *accumulate(len(line) + 1 for line in text.split("\n"))]
        self._masks: dict[int, str] = {}  # Each takes in its line's end.

    def __len__(self) -> int:
        return len(self._lines)

    def __getitem__(self, number: int) -> str:
        """A line without the space at its end. Past the last line, all are blank."""
        return self._lines[number] if number < len(self._lines) else ""

    def offset(self, number: int) -> int:
        return self._starts[min(number, len(self))]

    def indent(self, number: int) -> int:
        line = self[number]
        return len(line[: len(line) - len(line.lstrip())].expandtabs())

    def next_blank(self, number: int) -> int:
        while self[number]:
            number += 1
        return number

    def next_filled(self, number: int) -> int:
        while number < len(self) and not self[number]:
            number += 1
        return number

    def next_outdented(self, number: int, indent: int) -> int:
        """The first line from `number` on that holds text and is indented by no more than `indent`."""
        while number < len(self) and (not self[number] or self.indent(number) > indent):
            number += 1
        return number

    def after_block(self, number: int, closers: Closers, name: str) -> int:
        """The line after the block that opens at `number`. One that never closes ends at a blank line."""
        end = closers.end(name, self.offset(number + 1))
        return bisect_left(self._starts, end) if end else self.next_blank(number + 1)

    def keep(self, number: int, start: int = 0, end: int | None = None, *, continues: bool = False) -> None:
        """Show a line between two columns. If it `continues`, it is one paragraph with the line before."""
        if continues and number - 1 in self._masks:
            self._masks[number - 1] = self._masks[number - 1][:-1] + "\n"
        self.put_line(number, " " * start + self[number][start:end])

    def put_line(self, number: int, mask: str) -> None:
        self._masks[number] = mask.ljust(self._width(number) - 1) + BREAK

    def put_lines(self, first: int, mask: str) -> None:
        """Take a mask that was made elsewhere for whole lines, their ends included."""
        number, origin = first, self.offset(first)
        while self.offset(number) - origin < len(mask):
            self._masks[number] = mask[self.offset(number) - origin : self.offset(number + 1) - origin]
            number += 1

    def comment_out(self, first: int, end: int) -> None:
        for number in range(first, min(end, len(self))):
            self.put_line(number, comment(len(self[number])))

    def mask_by(self, read_block: Callable[[int], int]) -> str:
        """`read_block` is given the first line of each block, keeps its prose, and returns the line after."""
        number = self.next_filled(0)
        while number < len(self):
            number = self.next_filled(read_block(number))
        masks = [self._masks.get(each) or paragraph_break(self._width(each)) for each in range(len(self))]
        return "".join(masks)[:-1]

    def _width(self, number: int) -> int:
        return self._starts[number + 1] - self._starts[number]
