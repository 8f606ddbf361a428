"""Commands that suggest words and complete sentences."""

import sys
from typing import Any

import click

from igtree.cli import pipeline
from igtree.frontend import options
from igtree.frontend.shell import print_json, print_table, printable


@click.command()
@click.argument("text", required=False)
@click.option("-n", default=5, metavar="N", show_default=True, help="The most words to list.")
@click.option("--exclude", multiple=True, metavar="WORD", help="A word to leave out.")
@click.option("--after", default="", metavar="TEXT", help="The text after the cursor.")
@pipeline.forgiving
@click.option("--stdio", is_flag=True, help="Answer JSON requests, one a line, until the input ends.")
@pipeline.profile
@pipeline.settings
@pipeline.keypad
@options.as_json
def suggest(
    text: str | None,
    n: int,
    exclude: tuple[str, ...],
    after: str,
    stdio: bool,
    as_json: bool,
    **settings: Any,
) -> None:
    """Suggest words for the end of TEXT. End it with a space to get the next word."""
    has_text = text is not None
    if has_text == stdio:
        raise click.UsageError("give either TEXT or --stdio")
    with pipeline.predictor_for(**settings) as predictor:
        if text is None:
            from igtree.entry.requests import answer_lines

            for reply in answer_lines(predictor, sys.stdin.buffer):
                click.echo(reply)
        elif as_json:
            print_json([each._asdict() for each in predictor.suggest(text, n, exclude, after=after)])
        else:
            print_table(predictor.suggest(text, n, exclude, after=after))


@click.command()
@click.argument("text")
@options.model
@pipeline.profile
@click.option("--threshold", default=0.5, metavar="P", show_default=True, help="The least confidence.")
@options.as_json
def complete(text: str, threshold: float, as_json: bool, **settings: Any) -> None:
    """Continue the sentence that TEXT ends in, as far as is likely."""
    with pipeline.predictor_for(**settings) as predictor:
        completion = predictor.complete(text, threshold)
    if as_json:
        print_json(completion._asdict())
    elif completion.text:
        click.echo(printable(f"{text}[{completion.text}]  {completion.confidence:.2f}"))
    else:
        click.echo(f"No continuation has a confidence of {threshold}; try a lower --threshold.", err=True)
