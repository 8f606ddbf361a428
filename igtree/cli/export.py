"""Commands that write our data in the formats of other tools."""

import sys
from pathlib import Path

import click

from igtree.cli import options


@click.command()
@click.argument("path", required=False, metavar="[MODEL]")
@options.model
@click.option(
    "--arpa", is_flag=False, flag_value="-", required=True, metavar="[FILE]", help="Write the ARPA format."
)
@click.option(
    "-o", "--output", metavar="FILE", help="Where to write, compressed if it ends in .gz.  [default: print]"
)
def export(path: str | None, model: str | None, arpa: str, output: str | None) -> None:
    """Write a ranked model as ARPA n-grams, for speech and decoding tools."""
    from corpora.atomic import check_writable
    from igtree.words.models import load_ranked

    if output and arpa != "-":  # With the output named by -o, a name after --arpa is the model's.
        path = arpa
    name, target = path or model, output or arpa
    if target == "-":
        sys.stdout.buffer.writelines(load_ranked(name)._arpa())
        return
    check_writable(target, [Path(name)] if name else [])
    _refuse_to_replace_model(target)
    load_ranked(name).export_arpa(target)


def _refuse_to_replace_model(path: str) -> None:
    from igtree.trie.modelfile import is_model

    if is_model(path):
        raise click.UsageError(
            f"{path} is a model, and would be overwritten; name it with -m and the output with -o"
        )


@click.command()
@options.corpus
@options.tokens
@options.tokenizing
@options.reading
def tokenize(
    corpus: tuple[str, ...],
    tokens: int | None,
    lowercase: bool,
    tokenized: bool,
    encoding: str | None,
    lines: str,
) -> None:
    """Print the tokens, a paragraph a line."""
    import numpy as np

    from corpora.parallel import slices, thread_count
    from corpora.sources import find_sources
    from corpora.stream import Reading, read_corpus
    from corpora.tokenizer import Tokenizer

    reading = Reading(Tokenizer(lowercase, tokenized), encoding, lines)
    ids, words, *_ = read_corpus(
        find_sources(corpus), reading, padding=1, limit=tokens, threads=thread_count(None)
    )
    symbols = np.array(["", *words[1:]], object)
    for block in slices(len(ids) - 2, 1 << 16):
        here, following = ids[1:][block], ids[2:][block]
        gaps = np.where(following == 0, "\n", np.where(here == 0, "", " ")).astype(object)
        sys.stdout.write("".join(symbols[here] + gaps))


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
    ids, words, *_ = mute_and_rank(text, mute)
    examples = Examples(ids, positions_from(ids, FIRST_WORD), offsets, len(words))
    with phase("writing", len(examples.positions)) as advance:
        for done, block in column_lines(examples, words):
            sys.stdout.write(block)
            advance(done)
