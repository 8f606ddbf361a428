"""Commands that measure models on held-out text."""

import csv
import io
from pathlib import Path
from typing import Any

import click

import igtree
from igtree.frontend import options, wildcards
from igtree.frontend.shell import print_json, print_table


@click.command()
@click.argument("text", nargs=-1, required=True, callback=wildcards.files)
@options.model
@click.option("--left-only", is_flag=True, help="Ignore the context after each word.")
@options.reading
@options.threads
@options.as_json
def evaluate(text: tuple[str, ...], model: str | None, as_json: bool, **settings: Any) -> None:
    """Measure accuracy, speed, nodes and perplexity on TEXT."""
    result = igtree.evaluate(igtree.load(model), text, **settings)
    measures = {name: value for name, value in result._asdict().items() if value is not None}
    if as_json:
        print_json(measures)
    else:
        print_table(
            (name.replace("accuracy", "accuracy (%)").replace("_", " "), n) for name, n in measures.items()
        )


@click.command()
@options.corpus
@click.option(
    "-t",
    "--test",
    "tests",
    multiple=True,
    required=True,
    metavar="TEXT",
    callback=wildcards.files,
    help="Held-out text; repeatable.",
)
@click.option("--sizes", type=options.Counts(), help="Training sizes in tokens.  [default: 1k,2k,5k,10k,...]")
@click.option("--mute", "mutes", type=options.Counts(), default="1", show_default=True, help="Muting levels.")
@options.window
@click.option("--csv", "csv_path", metavar="FILE", help="Also write the table as CSV.")
@click.option("--plot", metavar="FILE", help="Also draw the curves, as .png, .svg or .pdf.")
@options.tokenizing
@options.reading
@options.threads
def curve(
    corpus: tuple[str, ...],
    tests: tuple[str, ...],
    csv_path: str | None,
    plot: str | None,
    lowercase: bool,
    tokenized: bool,
    threads: int | None,
    sizes: list[int] | None,
    mutes: list[int],
    left: int,
    right: int,
    **choices: Any,
) -> None:
    """Measure learning curves, on ever more of the end of CORPUS."""
    from corpora.reading.sources import find_sources
    from corpora.support.atomic import atomic_write, check_writable
    from corpora.support.parallel import thread_count
    from corpora.tokens.stream import Reading
    from corpora.tokens.tokenizer import Tokenizer
    from igtree.evaluation.curves import Point, learning_curve
    from igtree.evaluation.plots import check_plottable, plot_curves

    if csv_path:
        check_writable(csv_path, map(Path, corpus + tests))
    if plot:
        check_plottable(plot)
    reading = Reading(Tokenizer(lowercase, tokenized), **choices)
    points = list(
        learning_curve(
            find_sources(corpus),
            tests,
            reading,
            sizes=sizes,
            mutes=mutes,
            left=left,
            right=right,
            threads=thread_count(threads),
        )
    )
    print_table([Point._fields, *points])
    if csv_path:
        table = io.StringIO()
        csv.writer(table).writerows([Point._fields, *points])
        with atomic_write(csv_path) as stream:
            stream.write(table.getvalue().encode(errors="replace"))
    if plot:
        plot_curves(points, plot)
