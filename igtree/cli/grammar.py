"""The command that checks and trains a grammar."""

from pathlib import Path

import click

from igtree.frontend import options, wildcards
from igtree.frontend.shell import print_json, print_table


@click.command()
@click.argument("file", callback=wildcards.files)
@click.option(
    "--treebank",
    multiple=True,
    metavar="FILE",
    callback=wildcards.files,
    help="Tagged text in CoNLL-U, to measure coverage on.",
)
@click.option("-o", "--output", metavar="FILE", help="Save the grammar with probabilities trained on that.")
@options.as_json
def grammar(file: str, treebank: tuple[str, ...], output: str | None, as_json: bool) -> None:
    """Check a grammar FILE, or `spanish`, and train its probabilities."""
    from corpora.support.atomic import atomic_write, check_writable
    from corpora.tokens.conllu import read_treebank
    from igtree.syntax.grammar.notation import read_grammar
    from igtree.syntax.grammar.training import train_grammar

    if output and not treebank:
        raise click.UsageError("-o needs --treebank")
    if output:
        check_writable(output, map(Path, treebank))
    sentences = read_treebank(treebank) if treebank else []
    read = read_grammar(file, {token.tag for sentence in sentences for token in sentence.tokens})
    facts: dict[str, float] = {"rules": len(read.rules)}
    if sentences:
        source, coverage = train_grammar(read, sentences)
        facts |= {"sentences_covered": coverage.sentences, "tokens_covered": coverage.tokens}
        if output:
            with atomic_write(output) as stream:
                stream.write(source.encode())
    if as_json:
        print_json(facts)
    else:
        print_table((name.replace("_covered", " covered (%)"), value) for name, value in facts.items())
