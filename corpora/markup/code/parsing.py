"""Runs tree-sitter in a process of its own, which this file is also the program of.

Its grammars are C. On absurd nesting some take quadratic time and cannot be interrupted, and Python's
crashes. Apart, that costs one file its findings, and not the run or the editor its life.
"""

import atexit
import faulthandler
import json
import os
import re
import sys
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from importlib import import_module
from threading import Lock
from typing import TYPE_CHECKING, Any, NamedTuple

if TYPE_CHECKING:
    from subprocess import Popen

    from tree_sitter import Node, Parser

_SECONDS, _SECONDS_PER_CHARACTER = 3.0, 2e-5  # Real code takes a small fraction of this.
_BEFORE_LINE_COMMENT = re.compile(rb"""(?:[^"'/]|"(?:[^"\\]|\\.)*+"|'(?:[^'\\]|\\.)*+'|/(?!/))*+(?=//)""")


class Grammar(NamedTuple):
    module: str
    function: str = "language"
    has_docstrings: bool = False


class ParserFailedError(Exception):
    """The parser crashed, or ran out of time."""


class _Worker:
    """Started by the first request, and again after a failure or a fork."""

    _process: "Popen[bytes] | None"

    def __init__(self) -> None:
        self._forget()
        atexit.register(self._stop)
        if hasattr(os, "register_at_fork"):
            os.register_at_fork(after_in_child=self._forget)

    def ask(self, request: object) -> Any:
        with self._lock:
            try:
                return self._exchange(request)
            except BaseException:  # Even after Ctrl-C, or the next request would get this one's answer.
                self._stop()
                raise

    def _exchange(self, request: object) -> Any:
        from subprocess import DEVNULL, PIPE, Popen

        if self._process is None:
            self._process = Popen([sys.executable, "-P", __file__], stdin=PIPE, stdout=PIPE, stderr=DEVNULL)
        assert self._process.stdin and self._process.stdout
        try:
            self._process.stdin.write(json.dumps(request).encode() + b"\n")
            self._process.stdin.flush()
            return json.loads(self._process.stdout.readline())
        except (OSError, ValueError):
            raise ParserFailedError from None

    def _forget(self) -> None:
        self._process = None
        self._lock = Lock()

    def _stop(self) -> None:
        if self._process:
            with suppress(OSError), self._process:
                self._process.kill()
            self._process = None


_WORKER = _Worker()


def find_remarks(grammar: Grammar, source: str) -> list[tuple[int, int]]:
    """The spans of the comments, and of Python's strings that stand alone. `source` must be ASCII."""
    return [(start, end) for start, end in _WORKER.ask([grammar, source])]


@cache
def _parser_for(grammar: Grammar) -> "Parser":
    from tree_sitter import Language, Parser

    return Parser(Language(getattr(import_module(grammar.module), grammar.function)()))


def _remarks_under(root: "Node", *, has_docstrings: bool) -> Iterator[tuple[int, int]]:
    """In order. A query would be shorter, but takes quadratic time on a node with many children."""
    pending = [root]
    while pending:
        node = pending.pop()
        children = node.children
        is_lone_value = node.type == "expression_statement" and len(children) == 1
        if node.type.endswith("comment") or (
            has_docstrings and is_lone_value and children[0].type == "string"
        ):
            yield node.byte_range
        elif node.type == "preproc_arg":  # C's grammar leaves a line comment inside a macro's value.
            if value := _BEFORE_LINE_COMMENT.match(node.text or b""):
                yield node.start_byte + value.end(), node.end_byte
        else:
            pending += reversed(children)


def _serve() -> None:
    for line in sys.stdin.buffer:
        fields, source = json.loads(line)
        grammar = Grammar(*fields)
        parser = _parser_for(grammar)
        # This watchdog is a C thread, so it ends the process even while the parser holds the GIL.
        faulthandler.dump_traceback_later(_SECONDS + _SECONDS_PER_CHARACTER * len(source), exit=True)
        root = parser.parse(source.encode()).root_node
        spans = list(_remarks_under(root, has_docstrings=grammar.has_docstrings))
        faulthandler.cancel_dump_traceback_later()
        print(json.dumps(spans), flush=True)


if __name__ == "__main__":
    _serve()
