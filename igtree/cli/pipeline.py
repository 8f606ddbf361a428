"""The options that set up a predictor."""

from typing import Any

import click

import igtree
from igtree.cli import options

profile = click.option("--profile", metavar="FOLDER", help="The writer's profile.  [default: none]")
own_profile = click.option("--profile", metavar="FOLDER", help="The profile.  [default: your own]")
subjects = click.option(
    "--subject", "subjects", multiple=True, metavar="TEXT", help="A subject lexicon's text."
)
layout = click.option("--layout", metavar="FILE", help="The keypad.  [default: ITU E.161]")
keypad = options.together(
    layout,
    click.option(
        "--ranker", default="pipeline", metavar="NAME|FILE", show_default=True,
        help="pipeline, trie, bigram, frequency, or a file of rules or scorers.",
    ),
)  # fmt: skip
new_words = click.option(
    "--new-words",
    default="2",
    metavar="N|always|never",
    show_default=True,
    help="The uses before a new word is offered.",
)
settings = options.together(
    options.model,
    subjects,
    new_words,
    click.option(
        "--weight",
        "weights",
        type=options.Weight("recent=0.5"),
        multiple=True,
        metavar="SOURCE=W",
        help="A source's weight.",
    ),
    click.option("--without", multiple=True, metavar="SOURCE", help="Switch a source off."),
    click.option(
        "--manager",
        type=click.Choice(["interpolation", "cascade"]),
        default="interpolation",
        show_default=True,
    ),
    click.option("--tree", metavar="MODEL", help="A plain model, as a further source."),
    click.option("--grammar", metavar="FILE", help="A grammar, as a further source; `spanish` is bundled."),
)


def predictor_for(
    new_words: str = "2",
    weights: tuple[tuple[str, float], ...] = (),
    without: tuple[str, ...] = (),
    **others: Any,
) -> "igtree.Predictor":
    return igtree.Predictor(
        new_words=int(new_words) if new_words.isdecimal() else new_words,
        weights=dict(weights) | dict.fromkeys(without, 0.0),
        **others,
    )
