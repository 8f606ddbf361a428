"""Options that several commands take."""

import re
from collections.abc import Callable
from typing import Any, TypeVar

import click

Command = TypeVar("Command", bound=Callable[..., Any])


class Count(click.ParamType):  # type: ignore[type-arg]
    """A positive whole number, such as 30000000, 30M or 1.5k."""

    name = "N"

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> int:
        match = re.fullmatch(
            r"([0-9][0-9_]{0,17}(?:\.[0-9]+)?(?:e[0-9]{1,2})?)\s*([kmg]?)(i?)b?", str(value).lower()
        )
        number = (
            int(
                float(match[1].replace("_", ""))
                * (1024 if match[3] else 1000) ** " kmg".index(match[2] or " ")
            )
            if match
            else 0
        )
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
        "--port", type=click.IntRange(0, 65535), default=default, metavar="N", show_default=True,
        help="The port; 0 takes any free one.",
    )  # fmt: skip


corpus = click.argument("corpus", nargs=-1, required=True)
model = click.option("-m", "--model", metavar="MODEL", help="The model.  [default: the bundled English one]")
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
reading = together(
    encoding,
    click.option(
        "--lines",
        type=click.Choice(["auto", "paragraphs", "wrapped"]),
        default="auto",
        show_default=True,
        help="Whether each line is a paragraph, or text is wrapped and a blank line ends one.",
    ),
)
