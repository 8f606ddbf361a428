"""Commands that read a corpus to learn from."""

import sys
from typing import Any

import click

import igtree
from igtree.cli import options


@click.command()
@options.corpus
@click.option("-o", "--output", required=True, metavar="MODEL", help="Where to save the model.")
@options.window
@options.mute
@options.tokens
@click.option(
    "--weighting",
    type=click.Choice(["information_gain", "gain_ratio"]),
    default="information_gain",
    show_default=True,
    help="What orders the features.",
)
@options.tokenizing
@options.reading
@options.threads
@click.option("-v", "--verbose", is_flag=True, help="Report the time of each phase.")
@click.pass_obj
def train(
    seconds: dict[str, float], /, corpus: tuple[str, ...], output: str, verbose: bool, **settings: Any
) -> None:
    """Train a word predictor on files, folders or standard input (-)."""
    from corpora.atomic import check_writable
    from corpora.sources import find_sources

    check_writable(output, (source.path for source in find_sources(corpus) if source.required))
    model = igtree.train(corpus, **settings)
    model.save(output)
    facts = model.info()
    click.echo(
        f"{output}: {facts['tokens']:,} tokens, {facts['vocabulary']:,} words, {model.nodes:,} nodes",
        err=True,
    )
    for name, spent in seconds.items() if verbose else ():
        click.echo(f"{name}: {spent:.3f} s", err=True)


@click.command()
@options.corpus
@options.window
@options.mute
@options.tokens
@options.tokenizing
@options.reading
def window(
    corpus: tuple[str, ...], left: int, right: int, mute: int, tokens: int | None,
    lowercase: bool, tokenized: bool, encoding: str | None, lines: str,
) -> None:  # fmt: skip
    """Print the training examples, in TiMBL's Columns format."""
    from corpora.parallel import thread_count
    from corpora.progress import phase
    from corpora.sources import find_sources
    from corpora.stream import Reading, read_corpus
    from corpora.tokenizer import Tokenizer
    from corpora.vocabulary import FIRST_WORD
    from windowing.examples import Examples, positions_from, window_offsets
    from windowing.instances import column_lines
    from windowing.muting import mute_and_rank

    offsets = window_offsets(left, right)
    reading = Reading(Tokenizer(lowercase, tokenized), encoding, lines)
    text = read_corpus(
        find_sources(corpus), reading, padding=max(left, right), limit=tokens, threads=thread_count(None)
    )
    ids, words, _ = mute_and_rank(text, mute)
    examples = Examples(ids, positions_from(ids, FIRST_WORD), offsets, len(words))
    with phase("writing", len(examples.positions)) as advance:
        for done, block in column_lines(examples, words):
            sys.stdout.write(block)
            advance(done)
