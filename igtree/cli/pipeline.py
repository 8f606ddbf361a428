"""The options that set up a predictor."""

from typing import Any

import click

import igtree
from igtree.frontend import options, wildcards

profile = click.option("--profile", metavar="FOLDER", help="The writer's profile.  [default: none]")
own_profile = click.option("--profile", metavar="FOLDER", help="The profile.  [default: your own]")
subjects = click.option(
    "--subject",
    "subjects",
    multiple=True,
    metavar="TEXT",
    callback=wildcards.files,
    help="A subject lexicon's text.",
)
layout = click.option("--layout", metavar="FILE", help="The keypad.  [default: ITU E.161]")
keypad = options.together(
    layout,
    click.option(
        "--ranker",
        default="pipeline",
        metavar="NAME|FILE",
        show_default=True,
        help="pipeline, trie, bigram, frequency, or a file of rules or scorers.",
    ),
)
new_words = click.option(
    "--new-words",
    default="2",
    metavar="N|always|never",
    show_default=True,
    help="The uses before a new word is offered.",
)
keyboard = click.option(
    "--keyboard",
    default="qwerty",
    metavar="NAME|ROWS",
    show_default=True,
    help="Which keys are neighbours: qwerty, azerty, qwertz, or rows such as abcde,fghij,klmno.",
)
forgiving = options.together(
    click.option("--forgiving", is_flag=True, help="Also offer words whose start was mistyped."), keyboard
)
settings = options.together(
    options.model,
    subjects,
    options.formats,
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


def formats_in(settings: dict[str, Any]) -> dict[str, Any]:
    """The values of `options.formats`, which are for every corpus that a command reads."""
    return {name: settings[name] for name in ("corpus_format", "field", "author")}


def predictor_for(
    new_words: str = "2",
    weights: tuple[tuple[str, float], ...] = (),
    without: tuple[str, ...] = (),
    keyboard: str = "qwerty",
    subjects: tuple[str, ...] = (),
    corpus_format: str | None = None,
    field: tuple[str, ...] = (),
    author: str | None = None,
    **others: Any,
) -> "igtree.Predictor":
    return igtree.Predictor(
        new_words=int(new_words) if new_words.isdecimal() else new_words,
        weights=dict(weights) | dict.fromkeys(without, 0.0),
        keyboard=keyboard_of(keyboard),
        subjects=[
            igtree.Subject(path, corpus_format=corpus_format, field=field, author=author) for path in subjects
        ],
        **others,
    )


def keyboard_of(option: str) -> str | list[str]:
    """A name, or rows with commas between them."""
    return option.split(",") if "," in option else option
