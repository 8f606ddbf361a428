"""Commands that ask one thing of a model."""

from contextlib import nullcontext
from pathlib import Path
from typing import Any

import click

import igtree
from igtree.frontend import options, wildcards
from igtree.frontend.shell import print_json, print_table, printable

_MOST_INTERPRETED = 30  # For a longer list, compiled kernels are worth their wait.


@click.command()
@click.argument("text")
@options.model
@click.option("-k", default=5, metavar="N", show_default=True, help="The most words to list.")
@click.option("--prefix", default="", metavar="TEXT", help="List only words that start with this.")
@options.as_json
def predict(text: str, model: str | None, k: int, prefix: str, as_json: bool) -> None:
    """Fill the ___ in TEXT, or else predict the next word."""
    from corpora.support.jit import interpreting

    loaded = igtree.load(model)
    with interpreting() if k <= _MOST_INTERPRETED else nullcontext():
        predictions = loaded.predict(text, k, prefix=prefix)
    if as_json:
        print_json([prediction._asdict() for prediction in predictions])
    else:
        print_table(predictions)


@click.command()
@click.argument("text")
@options.model
@options.as_json
def explain(text: str, model: str | None, as_json: bool) -> None:
    """Show the path that a prediction takes."""
    from corpora.support.jit import interpreting

    loaded = igtree.load(model)
    with interpreting():
        steps = loaded.explain(text)
    if as_json:
        print_json([step._asdict() for step in steps])
        return
    rows: list[tuple[object, ...]] = [("position", "token", "matched", "answer", "probability")]
    for offset, token, matched, word, probability in steps:
        test = ("(none)", "", "") if offset is None else (f"{offset:+d}", token, matched)
        rows.append((*test, word, probability))
    print_table(rows)
    click.echo(f"\nThe answer is {printable(steps[-1].word)}.")


@click.command()
@click.argument("sentences", nargs=-1, required=True)
@options.model
@options.as_json
def score(sentences: tuple[str, ...], model: str | None, as_json: bool) -> None:
    """Print the log10 probability of each sentence, under a ranked model."""
    from igtree.words.models import load_ranked

    scores = list(zip(map(load_ranked(model).score, sentences), sentences, strict=True))
    if as_json:
        print_json([{"text": text, "log10_probability": value} for value, text in scores])
    else:
        print_table(scores)


@click.command()
@click.argument("path", required=False, metavar="[MODEL]", callback=wildcards.files)
@options.model
@options.as_json
def info(path: str | None, model: str | None, as_json: bool) -> None:
    """Show a model's size, settings, feature order and weights."""
    from igtree.words.models import chosen_file

    name = chosen_file(path or model)
    facts: dict[str, Any] = igtree.load(name).info() | {"bytes": Path(name).stat().st_size}
    if as_json:
        print_json(facts)
        return
    features, ngrams = facts.pop("features", []), facts.pop("ngrams", [])
    print_table([*facts.items(), *((f"{order}-grams", count) for order, count in enumerate(ngrams, 1))])
    if features:
        click.echo()
        rows = [(f"{row['offset']:+d}", row["information_gain"], row["gain_ratio"]) for row in features]
        print_table([("feature order", "information gain", "gain ratio"), *rows])
