"""Commands that write our data in the formats of other tools."""

import sys
from pathlib import Path
from typing import Any

import click

from igtree.frontend import options, wildcards


@click.command()
@click.argument("path", required=False, metavar="[MODEL]", callback=wildcards.files)
@options.model
@click.option(
    "--arpa", is_flag=False, flag_value="-", required=True, metavar="[FILE]", help="Write the ARPA format."
)
@click.option(
    "-o", "--output", metavar="FILE", help="Where to write, compressed if it ends in .gz.  [default: print]"
)
def export(path: str | None, model: str | None, arpa: str, output: str | None) -> None:
    """Write a ranked model as ARPA n-grams, for speech and decoding tools."""
    from corpora.support.atomic import check_writable
    from igtree.words.models import load_ranked

    if output and arpa != "-":  # With the output named by -o, a name after --arpa is the model's.
        path = arpa
    name, target = path or model, output or arpa
    if target == "-":
        sys.stdout.buffer.writelines(load_ranked(name).engine.arpa_blocks())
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
    **choices: Any,
) -> None:
    """Print the tokens, a paragraph a line."""
    import numpy as np

    from corpora.reading.sources import find_sources
    from corpora.support.parallel import slices, thread_count
    from corpora.tokens.stream import Reading, read_corpus
    from corpora.tokens.tokenizer import Tokenizer
    from corpora.tokens.vocabulary import EDGE

    reading = Reading(Tokenizer(lowercase, tokenized), **choices)
    ids, words, *_ = read_corpus(
        find_sources(corpus), reading, padding=1, limit=tokens, threads=thread_count(None)
    )
    texts = np.array(["", *words[1:]], object)  # By id. EDGE, between paragraphs, is written as nothing.
    tokens_here, tokens_after = ids[1:-1], ids[2:]
    for block in slices(len(tokens_here), 1 << 16):
        here, after = tokens_here[block], tokens_after[block]
        gaps = np.select([after == EDGE, here == EDGE], ["\n", ""], default=" ").astype(object)
        sys.stdout.write("".join(texts[here] + gaps))


@click.command()
@options.corpus
@options.window
@options.mute
@options.tokens
@options.tokenizing
@options.reading
def window(
    corpus: tuple[str, ...],
    left: int,
    right: int,
    mute: int,
    tokens: int | None,
    lowercase: bool,
    tokenized: bool,
    **choices: Any,
) -> None:
    """Print the training examples, in TiMBL's Columns format."""
    from corpora.reading.sources import find_sources
    from corpora.support.parallel import thread_count
    from corpora.support.progress import phase
    from corpora.tokens.stream import Reading, read_corpus
    from corpora.tokens.tokenizer import Tokenizer
    from corpora.tokens.vocabulary import FIRST_WORD
    from windowing.examples import Examples, positions_from, window_offsets
    from windowing.instances import column_lines
    from windowing.muting import mute_and_rank

    offsets = window_offsets(left, right)
    reading = Reading(Tokenizer(lowercase, tokenized), **choices)
    text = read_corpus(
        find_sources(corpus), reading, padding=max(left, right), limit=tokens, threads=thread_count(None)
    )
    ids, words, *_ = mute_and_rank(text, mute)
    examples = Examples(ids, positions_from(ids, FIRST_WORD), offsets, len(words))
    with phase("writing", len(examples.positions)) as advance:
        for done, block in column_lines(examples, words):
            sys.stdout.write(block)
            advance(done)
