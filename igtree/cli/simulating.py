"""Commands that measure and tune a predictor on held-out text."""

from typing import TYPE_CHECKING, Any

import click

from igtree.cli import pipeline
from igtree.frontend import options, wildcards
from igtree.frontend.shell import print_json, print_table

if TYPE_CHECKING:
    from igtree import Predictor

held_out = options.together(
    click.argument("text", nargs=-1, required=True, callback=wildcards.files),
    click.option("--adapt", is_flag=True, help="Learn each line once it is written. Nothing is stored."),
    click.option(
        "--learned",
        multiple=True,
        metavar="TEXT",
        callback=wildcards.files,
        help="What the writer has written before.",
    ),
    pipeline.settings,
    options.encoding,
    options.as_json,
)


def _prepared(
    text: tuple[str, ...], learned: tuple[str, ...], encoding: str | None, **settings: Any
) -> tuple["Predictor", list[str]]:
    from igtree.evaluation.keystrokes import read_lines

    formats = pipeline.formats_in(settings)
    lines, predictor = read_lines(text, encoding, **formats), pipeline.predictor_for(**settings)
    if learned:
        predictor.learn("\n".join(read_lines(learned, encoding, **formats)))
    predictor.suggest("The f")  # Building the tables is not part of a keystroke.
    return predictor, lines


@click.command()
@held_out
@click.option("-n", default=5, metavar="N", show_default=True, help="The length of the menu.")
@click.option(
    "--showings", type=click.IntRange(1), metavar="N", help="Drop a word once it was passed over N times."
)
@click.option(
    "--slips",
    type=click.FloatRange(0, 100),
    default=0,
    metavar="PERCENT",
    help="Mistype so many of the letters.",
)
@pipeline.forgiving
@click.option("--completion", is_flag=True, help="Measure sentence completion instead.")
@click.option(
    "--beside",
    multiple=True,
    metavar="TEXT",
    callback=wildcards.files,
    help="Completion: also train the paper's two methods on this.",
)
@click.option(
    "--sentences", type=options.Count(), default=1000, show_default=True, help="Completion: how many to try."
)
@click.option("--plot", metavar="FILE", help="Draw the learning rate, or precision against recall.")
def simulate(
    adapt: bool,
    n: int,
    showings: int | None,
    slips: float,
    completion: bool,
    beside: tuple[str, ...],
    sentences: int,
    plot: str | None,
    as_json: bool,
    **settings: Any,
) -> None:
    """Type TEXT with suggestions, and count the keystrokes saved."""
    from igtree.evaluation import keystrokes, plots
    from igtree.evaluation.typist import Typist

    if plot:
        plots.check_plottable(plot)
    if (completion and adapt) or (beside and not completion):
        raise click.UsageError("--beside goes with --completion, and --adapt does not")
    if completion and slips:
        raise click.UsageError("--slips does not go with --completion")
    predictor, lines = _prepared(**settings)
    if completion:
        _complete(predictor, lines, beside, sentences, plot, as_json)
        return
    typist = Typist(slips / 100, pipeline.keyboard_of(settings["keyboard"]))
    typed = keystrokes.simulate(predictor, lines, n=n, learn=adapt, showings=showings or 0, typist=typist)
    result = typed.savings()
    if plot:
        plots.plot_lines({"": typed.learning_rate()}, "words written", "keystrokes saved so far (%)", plot)
    if as_json:
        print_json(result._asdict() | {"learning_rate": typed.learning_rate()})
        return
    print_table(
        [
            ("words", f"{result.words:,}"),
            ("keystrokes saved (%)", f"{result.savings:.2f} ± {result.savings_interval:.2f}"),
            ("words predicted (%)", f"{result.words_predicted:.2f} ± {result.words_predicted_interval:.2f}"),
            ("theoretical limit (%)", f"{result.limit:.2f}"),
            ("median, 99th percentile (ms)", f"{result.median_ms:.2f}, {result.p99_ms:.2f}"),
        ]
    )


def _complete(
    predictor: "Predictor",
    lines: list[str],
    beside: tuple[str, ...],
    most: int,
    plot: str | None,
    as_json: bool,
) -> None:
    from corpora.support.parallel import thread_count
    from igtree.evaluation import completing, completion_baselines, keystrokes, plots

    methods = {"igtree": completing.completer_of(predictor)}
    if beside:
        training = completion_baselines.Sentences.of(keystrokes.read_lines(beside))
        methods["n-grams"] = completion_baselines.InterpolatedNgrams(training, thread_count(None))
        methods["nearest sentence"] = completion_baselines.NearestSentence(training)
    queries = completing.fragments(lines, most, predictor.engine.main.tokenizer)
    curves = {name: completing.precision_and_recall(method, queries) for name, method in methods.items()}
    if plot:
        points = {name: [(each.recall, each.precision) for each in curve] for name, curve in curves.items()}
        plots.plot_lines(points, "recall (%)", "precision (%)", plot)
    recalls = {name: completing.recall_at(80, curve) for name, curve in curves.items()}
    if as_json:
        listed = {name: [each._asdict() for each in curve] for name, curve in curves.items()}
        print_json({"sentences": len(queries), "recall_at_80": recalls, "curves": listed})
        return
    rows = [
        (name, *each)
        for name in curves
        for each in curves[name]
        if each.threshold in (0.1, 0.3, 0.5, 0.7, 0.9)
    ]
    print_table([("method", "threshold", "precision (%)", "recall (%)", "suggestions"), *rows])
    click.echo()
    print_table([("method", "recall at 80% precision"), *recalls.items()])


@click.command()
@held_out
def fit(adapt: bool, as_json: bool, **settings: Any) -> None:
    """Fit the weights of the sources that are on to held-out TEXT."""
    from igtree.evaluation.fitting import fit_weights

    weights = fit_weights(*_prepared(**settings), adapt)
    if as_json:
        print_json(weights)
    else:
        click.echo(" ".join(f"--weight {name}={weight}" for name, weight in weights.items()))
