"""Commands for a writer's profile."""

import sys
from collections import Counter
from contextlib import closing
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from corpora.support.errors import InputError
from igtree.cli import pipeline
from igtree.frontend import options, wildcards
from igtree.frontend.shell import print_json, print_table

if TYPE_CHECKING:
    from igtree.lexicons.profile import Profile


def _folder(name: str | None) -> Path:
    from igtree.lexicons.profile import default_folder

    return Path(name) if name else default_folder()


def _existing(name: str | None) -> "closing[Profile]":
    from igtree.lexicons.profile import FILE_NAME, Profile

    if not (_folder(name) / FILE_NAME).exists():
        raise InputError(f"{_folder(name)}: holds no profile")
    return closing(Profile(_folder(name)))


def _bundled_words(digests: list[str]) -> list[str]:
    """The bundled models' words among the forgotten. The writer's own cannot be read back."""
    from igtree.languages.bundled import bundled_languages
    from igtree.lexicons.forgetting import digest
    from igtree.words.models import load_ranked

    if not digests:
        return []
    wanted = set(digests)
    models = [load_ranked(None, language) for language in bundled_languages()]
    words = {word for model in models for word in model.engine.spellings.words.words()}
    return sorted(word for word in words if digest(word) in wanted)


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
        "file": opened.name,
        "words": sum(uses for _, uses, _ in forms),
        "distinct": len(forms),
        "bigrams": len(bigrams),
        "sentences": len(sentences),
        "withheld": len(forgotten),
    }
    commonest = dict(Counter({form: uses for form, uses, _ in forms}).most_common(n))
    named = _bundled_words(forgotten)
    if as_json:
        print_json(facts | {"forgotten": named, "commonest": commonest})
    else:
        print_table([*((name, str(fact)) for name, fact in facts.items()), ("forgotten", " ".join(named))])
        click.echo()
        print_table([("word", "uses"), *commonest.items()])


@profile.command()
@click.argument("text", nargs=-1, required=True, callback=wildcards.files)
@pipeline.own_profile
@options.encoding
@options.formats
def learn(text: tuple[str, ...], profile: str | None, **choices: Any) -> None:
    """Learn from files, folders or standard input (-)."""
    from igtree.evaluation.keystrokes import read_lines

    lines = read_lines(text, **choices)
    with pipeline.predictor_for(profile=_folder(profile)) as predictor:
        predictor.learn("\n".join(lines))


@profile.command()
@click.argument("words", nargs=-1, required=True)
@pipeline.own_profile
def forget(words: tuple[str, ...], profile: str | None) -> None:
    """Erase words, addresses or quoted phrases, and offer them no more."""
    with pipeline.predictor_for(profile=_folder(profile)) as predictor:
        for word in words:
            predictor.forget(word)


@profile.command(name="import")
@click.argument("file", callback=wildcards.files)
@pipeline.own_profile
def import_(file: str, profile: str | None) -> None:
    """Add an exported profile to this one."""
    from igtree.lexicons.exchange import read_export
    from igtree.lexicons.profile import Profile

    contents = read_export(file)
    with closing(Profile(_folder(profile))) as opened:
        opened.add(contents, replayable=False)


@profile.command()
@pipeline.own_profile
@click.option("-o", "--output", metavar="FILE", help="Where to save it.  [default: standard output]")
def export(profile: str | None, output: str | None) -> None:
    """Write all that it holds as JSON."""
    from corpora.support.atomic import atomic_write, check_writable
    from igtree.lexicons.exchange import exported

    with _existing(profile) as opened:
        data = exported(opened.contents())
    if output:
        check_writable(output, [Path(opened.name)])
        with atomic_write(output, private=True) as stream:
            stream.write(data)
    else:
        sys.stdout.buffer.write(data)
