"""Commands that train, list and measure ensembles."""

from typing import Any

import click

import igtree
from confusables.languages.bundled import checker_model_of
from corpora.support.errors import InputError
from igtree.frontend import options, wildcards
from igtree.frontend.shell import print_json, print_phases, print_table
from igtree.languages.bundled import bundled_languages, code_of, word_model_of


@click.command()
@options.corpus
@click.option("-o", "--output", required=True, metavar="MODEL", help="Where to save the model.")
@click.option(
    "--sets", "sets_file", metavar="FILE", help="The sets, one a line: then/than.  [default: discovered]"
)
@click.option("--discover", is_flag=True, help="Add discovered sets to those of --sets.")
@click.option("--pronunciations", metavar="FILE", help="A pronouncing dictionary, to discover homophones.")
@click.option(
    "--budget",
    type=options.Count(),
    default="25MB",
    metavar="SIZE",
    show_default=True,
    help="The largest file size.",
)
@click.option("--expert", type=click.Choice(["stacked", "igtree"]), default="stacked", show_default=True)
@click.option(
    "--min-count",
    type=click.IntRange(1),
    default=3,
    metavar="N",
    show_default=True,
    help="Drop contexts seen fewer than N times.",
)
@click.option("--language", default="und", metavar="TAG", help="The language, such as de or pt-BR.")
@click.option(
    "--treebank",
    multiple=True,
    metavar="FILE",
    callback=wildcards.files,
    help="Learn irregular forms from CoNLL-U.",
)
@click.option(
    "--mistakes", metavar="FILE", help="Real mistakes, one a line, to learn the rates of slips from."
)
@click.option(
    "--error-scale",
    type=click.FloatRange(0.01, 100),
    default=1.0,
    metavar="N",
    help="Assume N times the usual rates of slips, as for learners.  [default: 1]",
)
@options.network
@click.option(
    "--weight",
    "weights",
    type=options.Weight("news*=0.5"),
    multiple=True,
    help="The network reads matching files W times.",
)
@options.tokens
@options.reading
@options.threads
@options.sharding
@options.verbose
@click.pass_obj
def train(seconds: dict[str, float], /, output: str, verbose: bool, **settings: Any) -> None:
    """Train a checker on files, folders or standard input (-)."""
    from confusables.training.request import Request

    ensemble = Request(output=output, **settings).train()
    network = f", a network that read {ensemble.network.tokens:,} tokens" if ensemble.network else ""
    click.echo(
        f"{output}: {len(ensemble.sets):,} sets, {len(ensemble.written) // 2:,} pairs{network}", err=True
    )
    if verbose:
        print_phases(seconds)


@click.command()
@click.argument("path", required=False, metavar="[MODEL]", callback=wildcards.files)
@options.model_or_language(checker_model_of)
@options.as_json
def sets(path: str | None, model: str | None, as_json: bool) -> None:
    """List a model's sets, with what was measured on held-out text."""
    from confusables.experts.ensemble import Ensemble

    listed = Ensemble.load(path or model).sets
    if as_json:
        print_json([{"set": each.name, **each._asdict()} for each in listed])
        return
    rows = [(each.name, "style" if each.style else each.kind, *each[4:]) for each in listed]
    print_table([("set", "kind", "examples", "accuracy", "precision", "recall"), *rows])


@click.command()
@click.argument("text", nargs=-1, required=True, callback=wildcards.files)
@options.model_or_language(checker_model_of)
@click.option(
    "--set", "names", multiple=True, metavar="SET", help="Only this set, such as then/than; repeatable."
)
@click.option(
    "--general",
    metavar="MODEL",
    help="An igtree model to set beside the experts.  [default: the bundled one of its language]",
)
@options.reading
@options.threads
@options.as_json
def evaluate(
    text: tuple[str, ...],
    model: str | None,
    names: tuple[str, ...],
    general: str | None,
    threads: int | None,
    as_json: bool,
    **choices: Any,
) -> None:
    """Measure how often each expert picks the word that TEXT has, in percent."""
    from confusables.experts.ensemble import Ensemble
    from confusables.experts.sets import fold
    from confusables.training.sets.evaluation import SetScore, evaluate_sets
    from corpora.reading.sources import find_sources
    from corpora.support.parallel import thread_count
    from corpora.tokens.stream import Reading

    ensemble = Ensemble.load(model)
    numbers = {frozenset(each.words): number for number, each in enumerate(ensemble.sets)}
    try:
        chosen = [numbers[frozenset(map(fold, name.split("/")))] for name in names] or list(numbers.values())
    except KeyError as error:
        raise InputError(
            f"the model has no set {'/'.join(sorted(error.args[0]))}; `confusables sets` lists them"
        ) from None
    code = code_of(ensemble.language)
    predictor = None
    if general or code in bundled_languages():
        predictor = igtree.load(general or word_model_of(code))
    reading = Reading(**choices)
    scores = list(
        evaluate_sets(ensemble, chosen, find_sources(text), reading, predictor, thread_count(threads))
    )
    if not scores:
        raise InputError("the text holds no word of any set")
    if as_json:
        print_json([score._asdict() for score in scores])
        return
    shown = len(SetScore._fields) - (predictor is None)
    means = [sum(column) / len(column) for column in list(zip(*scores, strict=True))[2:shown]]
    print_table([SetScore._fields[:shown], *(score[:shown] for score in scores), ("mean", "", *means)])
