"""Commands for ambiguous keypads."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from igtree.cli import pipeline
from igtree.frontend import options, wildcards
from igtree.frontend.shell import print_json, print_table

if TYPE_CHECKING:
    from corpora.tokens.stream import Corpus

_SCORERS = {"tags": ["tags"], "affinity": ["affinity"], "dependencies": ["parse", "word-link", "tag-link"]}

output = click.option("-o", "--output", required=True, metavar="FILE", help="Where to save the result.")
context = click.option(
    "--context",
    type=click.Choice(["sentence", "paragraph", "document"]),
    default="sentence",
    show_default=True,
    help="How much of the text before each word the ranker is given.",
)


@click.command()
@click.argument("signatures", nargs=-1, required=True)
@click.option("--after", default="", metavar="TEXT", help="The text before the first word.")
@click.option(
    "-n", type=int, metavar="N", help="The most words in a list.  [default: all; 10 with --partial]"
)
@click.option("--partial", is_flag=True, help="Also list longer words that start with the keys.")
@pipeline.keypad
@pipeline.profile
@pipeline.settings
@options.as_json
def keypad(
    signatures: tuple[str, ...], after: str, n: int | None, partial: bool, as_json: bool, **settings: Any
) -> None:
    """List the words for each run of keys, taking the first of each as the context of the next."""
    runs, lists = " ".join(signatures).split(), []
    with pipeline.predictor_for(**settings) as predictor:
        for keys in runs:
            words = [each.word for each in predictor.keypad(after, keys, n, partial=partial)]
            lists.append(words)
            after += " " + (words[0] if words else keys)
    if as_json:
        print_json(lists)
    else:
        print_table((keys, " ".join(words) or "(no word)") for keys, words in zip(runs, lists, strict=True))


@click.command(name="keypad-evaluate")
@click.argument("text", nargs=-1, required=True, callback=wildcards.files)
@context
@pipeline.keypad
@pipeline.settings
@options.encoding
@options.as_json
def evaluate(
    text: tuple[str, ...], context: str, encoding: str | None, as_json: bool, **settings: Any
) -> None:
    """Measure keystrokes per character, accuracy and error reduction on TEXT."""
    from igtree.evaluation.keypad import evaluate_keypad
    from igtree.evaluation.keystrokes import read_lines

    lines = read_lines(text, encoding, **pipeline.formats_in(settings))
    result = evaluate_keypad(pipeline.predictor_for(**settings), lines, context)._asdict()
    if as_json:
        print_json(result)
    else:
        print_table((name.replace("_", " "), value) for name, value in result.items())


@click.command(name="keypad-rules")
@options.corpus
@output
@pipeline.layout
@click.option(
    "--min-saving",
    type=click.IntRange(1),
    default=5,
    metavar="N",
    show_default=True,
    help="The presses that a rule must save.",
)
@options.tokens
@options.reading
def rules(corpus: tuple[str, ...], output: str, layout: str | None, min_saving: int, **reading: Any) -> None:
    """Learn transformation rules, as a small text file for --ranker."""
    from corpora.support.atomic import check_writable
    from igtree.entry.keypad.layout import Layout
    from igtree.entry.keypad.rule_learning import learn_rules
    from igtree.entry.keypad.rules import write_rules

    check_writable(output, [Path(name) for name in (*corpus, layout) if name])
    keys = Layout.read(layout)
    learned = learn_rules(_read(corpus, **reading), keys, min_saving)
    write_rules(learned, output)
    click.echo(f"{output}: {len(learned):,} rules", err=True)


@click.command(name="keypad-scorers")
@options.corpus
@output
@click.option(
    "--treebank",
    multiple=True,
    required=True,
    metavar="FILE",
    callback=wildcards.files,
    help="CoNLL-U, for tags and the parser.",
)
@click.option(
    "--held-out",
    multiple=True,
    required=True,
    metavar="TEXT",
    callback=wildcards.files,
    help="The text to tune the weights on.",
)
@click.option(
    "--base",
    type=click.Choice(["pipeline", "frequency", "bigram", "trie"]),
    default="pipeline",
    show_default=True,
    help="The ranker that they are added to.",
)
@click.option("--scorer", "chosen", type=click.Choice(list(_SCORERS)), multiple=True, help="[default: all]")
@context
@options.model
@pipeline.layout
@options.tokens
@options.reading
def scorers(
    corpus: tuple[str, ...],
    output: str,
    treebank: tuple[str, ...],
    held_out: tuple[str, ...],
    base: str,
    chosen: tuple[str, ...],
    context: str,
    model: str | None,
    layout: str | None,
    **reading: Any,
) -> None:
    """Train and tune the syntactic scorers, as a file for --ranker."""
    from corpora.support.atomic import check_writable
    from corpora.tokens.conllu import read_treebank
    from igtree.evaluation.keypad import tune_scorers
    from igtree.evaluation.keystrokes import read_lines
    from igtree.syntax.scorers import Scorers

    check_writable(output, [Path(name) for name in (*corpus, *treebank, *held_out, model, layout) if name])
    predictor, lines = (
        pipeline.predictor_for(model=model, layout=layout),
        read_lines(held_out, **pipeline.formats_in(reading)),
    )
    trained = Scorers.train(read_treebank(treebank), _read(corpus, **reading))
    names = [base, *(name for scorer in dict.fromkeys(chosen or _SCORERS) for name in _SCORERS[scorer])]
    combination = tune_scorers(predictor, trained, names, lines, context)
    combination.save(output)
    print_table([("score", "weight"), *combination.weights.items()])


def _read(corpus: tuple[str, ...], tokens: int | None, **choices: Any) -> "Corpus":
    from corpora.reading.sources import find_sources
    from corpora.support.parallel import thread_count
    from corpora.tokens.stream import Reading, read_corpus
    from corpora.tokens.tokenizer import Tokenizer

    reading = Reading(Tokenizer(lowercase=True), **choices)
    return read_corpus(find_sources(corpus), reading, padding=2, limit=tokens, threads=thread_count(None))
