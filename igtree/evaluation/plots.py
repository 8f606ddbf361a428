"""Plots, which need the `plot` extra."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from corpora.support.atomic import atomic_write, check_writable
from corpora.support.errors import InputError
from corpora.support.extras import require_extra
from igtree.evaluation.curves import Point

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_PANELS = {
    "accuracy": ("accuracy (%)", "linear"),
    "discrete_perplexity": ("discrete perplexity", "linear"),
    "nodes": ("nodes", "log"),
    "tokens_per_second": ("predictions a second", "log"),
}
_DASHES = ["-", "--", "-.", ":"]


def check_plottable(path: str) -> None:
    require_extra("plot", "a plot")
    if Path(path).suffix.lower() not in (".png", ".svg", ".pdf"):
        raise InputError(f"{path}: a plot's name must end in .png, .svg or .pdf")
    check_writable(path)


def plot_curves(points: list[Point], path: str) -> None:
    from matplotlib.figure import Figure

    tests = list(dict.fromkeys(point.test for point in points))
    mutes = sorted({point.mute for point in points})
    figure = Figure(figsize=(10, 7.5), layout="constrained")
    for axes, (measure, (title, scale)) in zip(figure.subplots(2, 2).flat, _PANELS.items(), strict=True):
        for test, mute in dict.fromkeys((point.test, point.mute) for point in points):
            line = [point for point in points if (point.test, point.mute) == (test, mute)]
            name = "/".join(Path(test).parts[-2:]).replace("$", r"\$")
            axes.plot(
                [point.examples for point in line],
                [getattr(point, measure) for point in line],
                color=f"C{tests.index(test) if len(tests) > 1 else mutes.index(mute)}",
                linestyle=_DASHES[mutes.index(mute) % len(_DASHES)],
                marker=".",
                label=f" {name}" + (f", muted at {mute}" if mute > 1 else ""),
            )
        axes.set(xscale="log", yscale=scale, xlabel="training examples", ylabel=title)
        axes.grid(alpha=0.3)
    figure.legend(*figure.axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=3)
    _save(figure, path)


def plot_lines(
    lines: Mapping[str, Sequence[tuple[float, float]]], across: str, up: str, path: str, *, log: bool = False
) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(7, 4.5), layout="constrained")
    axes = figure.subplots()
    for at, (name, points) in enumerate(lines.items()):
        axes.plot(
            [x for x, _ in points],
            [y for _, y in points],
            label=name,
            marker=".",
            linestyle=_DASHES[at % len(_DASHES)],
        )
    axes.set(xlabel=across, ylabel=up, xscale="log" if log else "linear")
    axes.grid(alpha=0.3)
    if any(lines):
        axes.legend()
    _save(figure, path)


def _save(figure: "Figure", path: str) -> None:
    with atomic_write(path) as stream:
        figure.savefig(stream, format=Path(path).suffix[1:].lower(), dpi=90)
