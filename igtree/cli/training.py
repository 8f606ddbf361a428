"""Commands that read a corpus to learn from."""

from typing import Any

import click

import igtree
from igtree.frontend import options, wildcards
from igtree.frontend.shell import print_phases


@click.command()
@options.corpus
@click.option("-o", "--output", required=True, metavar="MODEL", help="Where to save the model.")
@click.option("--ranked", is_flag=True, help="Keep counts, for ranked words with probabilities.")
@click.option(
    "--left", type=int, metavar="N", help="Tokens of context before the word.  [default: 7; ranked: 4]"
)
@click.option(
    "--right", type=int, metavar="N", help="Tokens of context after the word.  [default: 7; ranked: 0]"
)
@options.mute
@options.tokens
@click.option(
    "--max-size", type=options.Count(), metavar="SIZE", help="Ranked: prune to a file size, such as 20MB."
)
@click.option(
    "--min-count", default=1, metavar="N", help="Ranked: drop word sequences seen fewer than N times."
)
@click.option(
    "--weight",
    "weights",
    type=options.Weight("news*=0.5"),
    multiple=True,
    help="Ranked: count matching files W times.",
)
@click.option(
    "--treebank",
    multiple=True,
    metavar="FILE",
    callback=wildcards.files,
    help="Ranked: learn parts of speech from CoNLL-U.",
)
@click.option(
    "--weighting",
    type=click.Choice(["information_gain", "gain_ratio"]),
    default="information_gain",
    show_default=True,
    help="Plain: what orders the features.",
)
@options.network
@options.tokenizing
@options.reading
@options.threads
@options.sharding
@options.verbose
@click.pass_obj
def train(
    seconds: dict[str, float], /, corpus: tuple[str, ...], output: str, verbose: bool, **settings: Any
) -> None:
    """Train a word predictor on files, folders or standard input (-)."""
    settings["weights"] = dict(settings["weights"])
    _report(igtree.train(corpus, output=output, **settings), output)
    if verbose:
        print_phases(seconds)


@click.command()
@click.argument("model", callback=wildcards.files)
@options.corpus
@click.option("-o", "--output", metavar="MODEL", help="Save the result here.  [default: over MODEL]")
@options.reading
@options.threads
@options.sharding
def update(model: str, corpus: tuple[str, ...], output: str | None, **settings: Any) -> None:
    """Add text to an unpruned ranked model, without its old corpus."""
    _report(igtree.update(model, corpus, output=output, **settings), output or model)


def _report(model: "igtree.PlainModel | igtree.RankedModel", path: str) -> None:
    facts = model.info()
    click.echo(
        f"{path}: {facts['tokens']:,} tokens, {facts['vocabulary']:,} words, {model.nodes:,} nodes", err=True
    )
