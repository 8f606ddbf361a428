"""What `confusables check` says while it runs, and the questions of --interactive."""

import sys
from contextlib import AbstractContextManager, nullcontext, suppress

import click

from confusables.checker import Finding
from confusables.workspace.reporting.reports import Located, as_text
from confusables.workspace.reporting.wording import on_one_line, word_to_list
from confusables.workspace.review import Answer
from corpora.support.errors import InputError
from igtree.frontend.shell import printable, report_error


class Terminal:
    """A `Listener` for a run. Only patches and fixed text go to standard output."""

    def failed(self, error: InputError) -> None:
        with _clear_of_the_progress_bar():
            report_error(str(error))

    def fixed(self, name: str, finding: Finding) -> None:
        change = f"{on_one_line(finding.word)} -> {on_one_line(finding.replacements[0])}"
        self.tell(f"{name}:{finding.line}:{finding.column}: fixed {change}")

    def output(self, data: bytes) -> None:
        with _clear_of_the_progress_bar():
            sys.stdout.buffer.write(data)
            sys.stdout.buffer.flush()

    def tell(self, remark: str) -> None:
        with _clear_of_the_progress_bar():
            click.echo(printable(remark), err=True)

    def ask(self, located: Located) -> Answer:
        """Answers are whole lines, so they can also be piped in. Ctrl-C and the end of input mean quit."""
        finding = located.finding
        click.echo("\n" + "\n".join(as_text([located])), err=True)
        numbered = {str(number): word for number, word in enumerate(finding.replacements, 1)}
        if len(numbered) > 1:
            self.tell("    " + "  ".join(f"[{key}] {on_one_line(word)}" for key, word in numbered.items()))
        can_list = word_to_list(finding) is not None
        listing = "add to the [w]ord list, " if can_list else ""
        try:
            while True:
                key = _read_line(f"[a]ccept, another [r]eplacement, [s]kip, {listing}[q]uit? ").lower()
                if key in ("a", "accept", "y", "yes"):
                    return Answer("replace", finding.replacements[0])
                if key in numbered:
                    return Answer("replace", numbered[key])
                if key in ("r", "replace") and (typed := _read_line("Replace with: ")):
                    return Answer("replace", typed)
                if key in ("s", "skip", "n", "no"):
                    return Answer("skip")
                if key in ("w", "word") and can_list:
                    return Answer("list the word")
                if key in ("q", "quit"):
                    return Answer("quit")
        except (EOFError, KeyboardInterrupt):
            click.echo(err=True)
            return Answer("quit")


def _read_line(prompt: str) -> str:
    click.echo(prompt, nl=False, err=True)
    data = sys.stdin.buffer.readline() if sys.stdin else b""
    if not data:
        raise EOFError
    line = _decoded(data).strip()
    if not sys.stdin.isatty():  # A terminal has shown it already.
        click.echo(printable(line), err=True)
    # An arrow key leaves control characters, which must not reach a document.
    return line if printable(line) == line else ""


def _decoded(data: bytes) -> str:
    """On Windows, Python takes a pipe to be in the system's code page, though most now carry UTF-8."""
    for encoding in ("utf-8-sig", sys.stdin.encoding):
        with suppress(UnicodeError):
            return data.decode(encoding)
    return ""


def _clear_of_the_progress_bar() -> AbstractContextManager[object]:
    if not sys.stderr.isatty():
        return nullcontext()
    from tqdm import tqdm

    return tqdm.external_write_mode()
