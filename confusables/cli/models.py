"""Commands that train, list and measure ensembles."""

from pathlib import Path
from typing import Any

import click

import igtree
from corpora.errors import InputError
from igtree.cli import options
from igtree.cli.shell import print_json, print_phases, print_table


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
@options.tokens
@options.reading
@options.threads
@options.sharding
@options.verbose
@click.pass_obj
def train(
    seconds: dict[str, float], /, corpus: tuple[str, ...], output: str, sets_file: str | None, discover: bool,
    pronunciations: str | None, tokens: int | None, encoding: str | None, lines: str, threads: int | None,
    memory: int | None, scheduler: str | None, work: str | None, verbose: bool, **settings: Any,
) -> None:  # fmt: skip
    """Train a checker on files, folders or standard input (-)."""
    from confusables.sets import read_sets
    from confusables.training.build import Recipe, build_ensemble
    from confusables.training.discovery import read_pronunciations
    from corpora.atomic import check_writable
    from corpora.parallel import thread_count
    from corpora.sources import find_sources
    from corpora.stream import Reading, TokenStream
    from igtree.cluster.work import working
    from igtree.trie.modelfile import write_model

    sources = find_sources(corpus)
    check_writable(output, [Path(name) for name in (*corpus, sets_file, pronunciations) if name])
    recipe = Recipe(
        listed=read_sets(sets_file) if sets_file else [],
        discover=discover or not sets_file or bool(pronunciations),
        pronunciations=read_pronunciations(pronunciations) if pronunciations else {},
        **settings,
    )
    reading, threads = Reading(encoding=encoding, lines=lines), thread_count(threads)
    stream = TokenStream(sources, reading, padding=1, limit=tokens, threads=threads)
    with working(
        sources, (recipe, reading, tokens), output=output, folder=work, memory=memory, scheduler=scheduler,
        threads=threads,
    ) as run:  # fmt: skip
        ensemble = build_ensemble(stream, recipe, run)
        write_model(output, *ensemble.contents())
    click.echo(f"{output}: {len(ensemble.sets):,} sets, {len(ensemble.written) // 2:,} pairs", err=True)
    if verbose:
        print_phases(seconds)


@click.command()
@click.argument("path", required=False, metavar="[MODEL]")
@options.model
@options.as_json
def sets(path: str | None, model: str | None, as_json: bool) -> None:
    """List a model's sets, with what was measured on held-out text."""
    from confusables.ensemble import Ensemble

    listed = Ensemble.load(path or model).sets
    if as_json:
        print_json([{"set": each.name, **each._asdict()} for each in listed])
        return
    rows = [(each.name, "style" if each.style else each.kind, *each[4:]) for each in listed]
    print_table([("set", "kind", "examples", "accuracy", "precision", "recall"), *rows])


@click.command()
@click.argument("text", nargs=-1, required=True)
@options.model
@click.option(
    "--set", "names", multiple=True, metavar="SET", help="Only this set, such as then/than; repeatable."
)
@click.option(
    "--general",
    metavar="MODEL",
    help="An igtree model to set beside the experts.  [default: the bundled one, for English]",
)
@options.reading
@options.threads
@options.as_json
def evaluate(
    text: tuple[str, ...], model: str | None, names: tuple[str, ...], general: str | None,
    encoding: str | None, lines: str, threads: int | None, as_json: bool,
) -> None:  # fmt: skip
    """Measure how often each expert picks the word that TEXT has, in percent."""
    from confusables.ensemble import Ensemble
    from confusables.evaluation import SetScore, evaluate_sets
    from confusables.sets import fold
    from corpora.parallel import thread_count
    from corpora.sources import find_sources
    from corpora.stream import Reading

    ensemble = Ensemble.load(model)
    numbers = {frozenset(each.words): number for number, each in enumerate(ensemble.sets)}
    try:
        chosen = [numbers[frozenset(map(fold, name.split("/")))] for name in names] or list(numbers.values())
    except KeyError as error:
        raise InputError(
            f"the model has no set {'/'.join(sorted(error.args[0]))}; `confusables sets` lists them"
        ) from None
    predictor = igtree.load(general) if general or ensemble.language.split("-")[0] == "en" else None
    reading = Reading(encoding=encoding, lines=lines)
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
