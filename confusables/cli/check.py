"""The command that checks files."""

import sys
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from corpora.errors import InputError, describe_os_error
from igtree.cli import options
from igtree.cli.shell import BAD_INPUT, printable, report_error

if TYPE_CHECKING:
    from confusables.checker import Finding
    from confusables.settings import Settings
    from corpora.documents import Document
    from corpora.sources import Source

_FINDINGS = 1

checking = options.together(
    click.option("--sensitivity", type=click.Choice(["low", "normal", "high"]), help="[default: normal]"),
    click.option("--spelling/--no-spelling", default=None, help="Also report words that are not words."),
    click.option("--disable", multiple=True, metavar="RULE", help="Turn a rule off, such as then/than."),
    click.option(
        "--enable", multiple=True, metavar="RULE", help="Turn on a choice of style, or all with `style`."
    ),
)


@click.command()
@click.argument("paths", nargs=-1, metavar="PATH...")
@options.model
@checking
@click.option(
    "--words", "word_lists", multiple=True, metavar="FILE", help="Words to leave alone, one a line."
)
@click.option("--fix", is_flag=True, help="Apply the first replacement of each finding.")
@click.option("--diff", is_flag=True, help="Print what --fix would change, as a patch.")
@click.option(
    "--format",
    "report",
    type=click.Choice(["text", "json", "sarif", "github"]),
    default="text",
    show_default=True,
)
@click.option(
    "--markup", type=click.Choice(["plain", "markdown", "html", "latex"]), help="[default: by file name]"
)
@options.encoding
@click.option("--config", metavar="FILE", help="The settings.  [default: the nearest to each file]")
@click.pass_context
def check(
    context: click.Context, /, paths: tuple[str, ...], word_lists: tuple[str, ...], fix: bool, diff: bool,
    report: str, markup: str | None, encoding: str | None, config: str | None, **overrides: Any,
) -> None:  # fmt: skip
    """Check files, folders or standard input (-).

    The status is 0 when nothing is left to report, 1 when something is, and 2 on bad input.
    """
    if not paths and (sys.stdin is None or sys.stdin.isatty()):
        raise click.UsageError("name a file or a folder to check")
    from confusables.files import is_excluded
    from confusables.reports import REPORTS, Located
    from confusables.settings import Settings, chosen_settings, read_word_list
    from corpora.documents import read_document

    words = tuple(word for name in word_lists for word in read_word_list(Path(name)))

    @cache
    def settings_for(folder: Path) -> "Settings":
        return chosen_settings(config, folder).overruled(words=words, **overrides)

    checker_for = cache(Settings.checker)
    found: list[Located] = []
    failed = False
    for source in _sources(paths or ("-",)):
        if isinstance(source, InputError):
            report_error(str(source))
            failed = True
            continue
        settings = settings_for(source.path.absolute().parent if source.path else Path.cwd())
        if source.path and is_excluded(source.path, settings.folder, settings.exclude):
            continue
        checker, findings = checker_for(settings), []
        try:
            document = read_document(source, encoding)
            findings = checker.check(document.text, markup or document.markup)
            if diff:
                _print_diff(document, findings)
            elif fix:
                _fix(source, document, findings)
                findings = []
        except InputError as error:
            report_error(str(error))
            failed = True
        found += [Located.of(source.name if source.path else "-", document.text, each) for each in findings]
    if not diff and not (fix and "-" in (paths or "-")):
        sys.stdout.writelines(line + "\n" for line in REPORTS[report](found))
    sys.stdout.flush()
    context.exit(BAD_INPUT if failed else _FINDINGS if found else 0)


def _sources(paths: tuple[str, ...]) -> Iterator["Source | InputError"]:
    from confusables.files import documents_under
    from corpora.sources import Source

    for name in dict.fromkeys(paths):
        try:
            if name == "-":
                yield Source("standard input")
            elif Path(name).is_dir():
                yield from (
                    each if isinstance(each, InputError) else Source(str(each), each)
                    for each in documents_under(Path(name))
                )
            else:
                yield Source(name, Path(name))
        except OSError as error:
            yield InputError(f"{name[:300]}: cannot read: {describe_os_error(error)}")


def _print_diff(document: "Document", findings: list["Finding"]) -> None:
    from confusables.fixing import fixed, unified_diff

    old, new = document.text, fixed(document.text, findings)
    # `patch` needs the file's own bytes, but cannot read UTF-16 or a Word document in any case.
    if findings and document.encoding and not document.encoding.startswith(("utf-16", "utf-32")):
        sys.stdout.buffer.writelines(unified_diff(document.name, document.data, document.encode(new)))
    else:
        sys.stdout.buffer.writelines(
            unified_diff(document.name, old.encode(errors="replace"), new.encode(errors="replace"))
        )


def _fix(source: "Source", document: "Document", findings: list["Finding"]) -> None:
    from confusables.fixing import fixed
    from corpora.atomic import atomic_write

    if source.path is None:
        sys.stdout.buffer.write(document.encode(fixed(document.text, findings)))
    elif findings:
        data = document.encode(fixed(document.text, findings))
        if not source.path.is_file() or source.path.read_bytes() != document.data:
            raise InputError(f"{source.name}: is compressed or has just changed, so it is left as it is")
        with atomic_write(source.path) as stream:
            stream.write(data)
    for each in findings:
        click.echo(
            printable(
                f"{source.name}:{each.line}:{each.column}: fixed {each.word} -> {each.replacements[0]}"
            ),
            err=True,
        )
