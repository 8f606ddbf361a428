"""Commands for a writer's profile."""

import sys
from contextlib import closing
from pathlib import Path
from typing import TYPE_CHECKING

import click

from corpora.errors import InputError
from igtree.cli import options, pipeline
from igtree.cli.shell import print_json, print_table

if TYPE_CHECKING:
    from igtree.entry.profile import Profile


def _folder(name: str | None) -> Path:
    from igtree.entry.profile import default_folder

    return Path(name) if name else default_folder()


def _existing(name: str | None) -> "closing[Profile]":
    from igtree.entry.profile import FILE_NAME, Profile

    if not (_folder(name) / FILE_NAME).exists():
        raise InputError(f"{_folder(name)}: holds no profile")
    return closing(Profile(_folder(name)))


@click.group()
def profile() -> None:
    """Show, teach, import and export a writer's profile."""


@profile.command()
@pipeline.own_profile
@click.option(
    "-n", type=click.IntRange(0), default=20, metavar="N", show_default=True, help="The most words to list."
)
@options.as_json
def show(profile: str | None, n: int, as_json: bool) -> None:
    """Show its size and its commonest words."""
    with _existing(profile) as opened:
        (forms, bigrams), sentences, forgotten = opened.contents()
    facts = {
        "file": opened.name, "words": sum(uses for _, uses, _ in forms), "distinct": len(forms),
        "bigrams": len(bigrams), "sentences": len(sentences),
    }  # fmt: skip
    commonest = {form: uses for form, uses, _ in sorted(forms, key=lambda row: -row[1])[:n]}
    if as_json:
        print_json(facts | {"forgotten": forgotten, "commonest": commonest})
    else:
        print_table(
            [*((name, str(fact)) for name, fact in facts.items()), ("forgotten", " ".join(forgotten))]
        )
        click.echo()
        print_table([("word", "uses"), *commonest.items()])


@profile.command()
@click.argument("text", nargs=-1, required=True)
@pipeline.own_profile
@options.encoding
def learn(text: tuple[str, ...], profile: str | None, encoding: str | None) -> None:
    """Learn from files, folders or standard input (-)."""
    from igtree.evaluation.keystrokes import read_lines

    lines = read_lines(text, encoding)
    with pipeline.predictor_for(profile=_folder(profile)) as predictor:
        predictor.learn("\n".join(lines))


@profile.command()
@click.argument("words", nargs=-1, required=True)
@pipeline.own_profile
def forget(words: tuple[str, ...], profile: str | None) -> None:
    """Erase words, and offer them no more."""
    with pipeline.predictor_for(profile=_folder(profile)) as predictor:
        for word in words:
            predictor.forget(word)


@profile.command(name="import")
@click.argument("file")
@pipeline.own_profile
def import_(file: str, profile: str | None) -> None:
    """Add an exported profile to this one."""
    from igtree.entry.exchange import read_export
    from igtree.entry.profile import Profile

    contents = read_export(file)
    with closing(Profile(_folder(profile))) as opened:
        opened.add(contents, replayable=False)


@profile.command()
@pipeline.own_profile
@click.option("-o", "--output", metavar="FILE", help="Where to save it.  [default: standard output]")
def export(profile: str | None, output: str | None) -> None:
    """Write all that it holds as JSON."""
    from corpora.atomic import atomic_write, check_writable
    from igtree.entry.exchange import exported

    with _existing(profile) as opened:
        data = exported(opened.contents())
    if output:
        check_writable(output, [Path(opened.name)])
        with atomic_write(output, private=True) as stream:
            stream.write(data)
    else:
        sys.stdout.buffer.write(data)
