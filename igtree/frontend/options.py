"""Options that several commands take."""

import re
from collections.abc import Callable
from functools import wraps
from pathlib import Path
from typing import Any, TypeVar, cast

import click

from corpora.reading.formats.table import FORMAT_NAMES
from igtree.frontend import wildcards
from igtree.languages.bundled import bundled_languages, refuse_both, word_model_of

Command = TypeVar("Command", bound=Callable[..., Any])

_COUNT = re.compile(
    r"(?P<digits>[0-9][0-9_]{0,17}(?:\.[0-9]+)?(?:e[0-9]{1,2})?)\s*(?P<unit>[kmg]?)(?P<binary>i?)b?"
)
_POWERS = {"": 0, "k": 1, "m": 2, "g": 3}


class Count(click.ParamType):  # type: ignore[type-arg]
    """A positive whole number, such as 30000000, 30M or 1.5k."""

    name = "N"

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> int:
        number = 0
        if match := _COUNT.fullmatch(str(value).lower()):
            base = 1024 if match["binary"] else 1000
            number = int(float(match["digits"].replace("_", "")) * base ** _POWERS[match["unit"]])
        if not 1 <= number < 2**62:
            self.fail(f"{value!r} is not a positive number such as 5000, 200k or 30M", param, ctx)
        return number


class Counts(click.ParamType):  # type: ignore[type-arg]
    name = "N,N,..."

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> list[int]:
        return [Count().convert(part.strip(), param, ctx) for part in str(value).split(",")]


class Weight(click.ParamType):  # type: ignore[type-arg]
    name = "FILES=W"

    def __init__(self, example: str) -> None:
        self._example = example

    def convert(
        self, value: Any, param: click.Parameter | None, ctx: click.Context | None
    ) -> tuple[str, float]:
        pattern, _, weight = str(value).rpartition("=")
        try:
            return pattern, float(weight)
        except ValueError:
            self.fail(f"{value!r} is not a name and a number, such as {self._example!r}", param, ctx)


def together(*options: Callable[[Any], Any]) -> Callable[[Command], Command]:
    def decorate(command: Command) -> Command:
        for option in reversed(options):
            command = option(command)
        return command

    return decorate


def port(default: int) -> Callable[[Command], Command]:
    return click.option(
        "--port",
        type=click.IntRange(0, 65535),
        default=default,
        metavar="N",
        show_default=True,
        help="The port; 0 takes any free one.",
    )


def model_or_language(bundled_model_of: Callable[[str], Path]) -> Callable[[Command], Command]:
    """--model and --language, for a command that takes only `model`: a language stands for its file."""
    language = click.option(
        "--language",
        metavar="TAG",
        help=f"Use a bundled model: {', '.join(bundled_languages())}.  [default: en]",
    )

    def decorate(command: Command) -> Command:
        @wraps(command)
        def with_model(*arguments: Any, language: str | None, model: str | None, **others: Any) -> Any:
            refuse_both(model, language)
            chosen = model if language is None else str(bundled_model_of(language))
            return command(*arguments, model=chosen, **others)

        return together(model_file, language)(cast(Command, with_model))

    return decorate


corpus = click.argument("corpus", nargs=-1, required=True, callback=wildcards.files)
model_file = click.option(
    "-m", "--model", metavar="MODEL", callback=wildcards.files, help="The model.  [default: a bundled one]"
)
model = model_or_language(word_model_of)
verbose = click.option("-v", "--verbose", is_flag=True, help="Report the time of each phase.")
as_json = click.option("--json", "as_json", is_flag=True, help="Print JSON.")
threads = click.option("--threads", type=int, metavar="N", help="Threads to use.  [default: every core]")
sharding = together(
    click.option(
        "--memory", type=Count(), metavar="SIZE", help="The most memory to take.  [default: 60% of all]"
    ),
    click.option("--scheduler", metavar="ADDRESS", help="Run the shards on this Dask scheduler."),
    click.option(
        "--work", metavar="FOLDER", help="Train in shards kept here.  [default: MODEL.work, if needed]"
    ),
)
network = together(
    click.option("--network", is_flag=True, help="Also train a small network; needs the `network` extra."),
    click.option(
        "--network-minutes", type=float, metavar="N", help="How long to train it, in all.  [default: 20]"
    ),
    click.option(
        "--network-words",
        type=int,
        metavar="N",
        help="The most words with a vector of their own; fewer make it smaller.  [default: 40000]",
    ),
    click.option(
        "--network-from",
        metavar="MODEL",
        help="Take the network of this model instead; with --network-minutes, train it further.",
    ),
)
window = together(
    click.option(
        "--left", default=7, metavar="N", show_default=True, help="Tokens of context before the word."
    ),
    click.option(
        "--right", default=7, metavar="N", show_default=True, help="Tokens of context after the word."
    ),
)
mute = click.option("--mute", default=1, metavar="N", help="Mute the words seen fewer than N times.")
tokens = click.option("--tokens", type=Count(), help="Use only the first N tokens.")
tokenizing = together(
    click.option("--lowercase", is_flag=True, help="Lower-case all text, now and when the model is used."),
    click.option(
        "--tokenized", is_flag=True, help="The text is tokenized already: split at white space only."
    ),
)
encoding = click.option("--encoding", metavar="NAME", help="The text's encoding.  [default: detected]")
formats = together(
    click.option(
        "--corpus-format",
        metavar="NAME",
        help=f"One of {', '.join(sorted(FORMAT_NAMES))}, or a markup.  [default: detected]",
    ),
    click.option(
        "--field", multiple=True, metavar="NAME", help="The field or column of text.  [default: detected]"
    ),
    click.option("--author", metavar="NAME", help="Read only this author's messages, in chats and mail."),
)
reading = together(
    encoding,
    formats,
    click.option(
        "--lines",
        type=click.Choice(["auto", "paragraphs", "wrapped"]),
        default="auto",
        show_default=True,
        help="Whether each line is a paragraph, or text is wrapped and a blank line ends one.",
    ),
)
