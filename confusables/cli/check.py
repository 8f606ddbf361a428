"""The command that checks files. The work is done by `confusables.workspace.run`."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from corpora.markup.formats import MARKUPS
from igtree.frontend import options, wildcards
from igtree.frontend.shell import BAD_INPUT, printable
from igtree.languages.bundled import bundled_languages

if TYPE_CHECKING:
    from confusables.workspace.reporting.reports import Located

_FINDINGS = 1

checking = options.together(
    click.option(
        "--language",
        metavar="TAG",
        help=f"Use a bundled model: {', '.join(bundled_languages())}.  [default: auto, for each document]",
    ),
    click.option("--sensitivity", type=click.Choice(["low", "normal", "high"]), help="[default: normal]"),
    click.option("--spelling/--no-spelling", default=None, help="Also report words that are not words."),
    click.option("--fast/--no-fast", default=None, help="Leave out the network: quicker, but it finds less."),
    click.option("--disable", multiple=True, metavar="RULE", help="Turn a rule off, such as then/than."),
    click.option(
        "--enable", multiple=True, metavar="RULE", help="Turn on a choice of style, or all with `style`."
    ),
)


@click.command()
@click.argument("paths", nargs=-1, metavar="PATH...", callback=wildcards.files)
@options.model_file
@checking
@click.option(
    "--comments/--no-comments", default=None, help="In folders, also check comments in source code."
)
@click.option("--only-prose", is_flag=True, help="Choose among the files named as among those in a folder.")
@click.option(
    "--words",
    "word_lists",
    multiple=True,
    metavar="FILE",
    callback=wildcards.files,
    help="Words to leave alone, one a line.",
)
@click.option("--fix", is_flag=True, help="Apply the first replacement of each finding.")
@click.option("--fix-sure", is_flag=True, help="Apply the sure findings, and report the rest.")
@click.option("--interactive", is_flag=True, help="Ask what to do about each finding.")
@click.option("--diff", is_flag=True, help="Print what --fix, or --fix-sure, would change, as a patch.")
@click.option("--baseline", metavar="FILE", help="Hide the findings that this file records.")
@click.option("--write-baseline", metavar="FILE", help="Record the findings there, and report none.")
@click.option(
    "--format",
    "report",
    type=click.Choice(["text", "json", "sarif", "github"]),
    default="text",
    show_default=True,
)
@click.option(
    "--markup",
    type=click.Choice(MARKUPS),
    metavar="NAME",
    help=f"One of {', '.join(MARKUPS)}.  [default: by file name]",
)
@options.encoding
@options.threads
@click.option("--config", metavar="FILE", help="The settings.  [default: the nearest to each file]")
@click.pass_context
def check(
    context: click.Context,
    /,
    paths: tuple[str, ...],
    word_lists: tuple[str, ...],
    only_prose: bool,
    fix: bool,
    fix_sure: bool,
    interactive: bool,
    diff: bool,
    write_baseline: str | None,
    report: str,
    markup: str | None,
    encoding: str | None,
    threads: int | None,
    config: str | None,
    **overrides: Any,
) -> None:
    """Check files, folders or standard input (-).

    The status is 0 when nothing is left to report, 1 when something is, and 2 on bad input.
    """
    if not paths and (sys.stdin is None or sys.stdin.isatty()):
        raise click.UsageError("name a file or a folder to check")
    paths = paths or ("-",)
    _allow_one_of(context, "fix", "fix_sure", "interactive", "write_baseline")
    _allow_one_of(context, "diff", "interactive", "write_baseline")
    if interactive and "-" in paths:
        raise click.UsageError("--interactive reads its answers from standard input, so name the files")

    from confusables.cli.terminal import Terminal
    from confusables.workspace.fixing import accept_all, accept_sure
    from confusables.workspace.review import Review
    from confusables.workspace.run import Run
    from confusables.workspace.selection import Selection
    from confusables.workspace.settings import SettingsFinder, read_word_list

    words = tuple(word for name in word_lists for word in read_word_list(Path(name)))
    selection = Selection(paths, SettingsFinder(config, words=words, **overrides), only_prose=only_prose)
    terminal = Terminal()
    run = Run(selection, terminal, markup=markup, encoding=encoding, threads=threads)
    accept = accept_sure if fix_sure else accept_all
    if write_baseline:
        run.write_baseline(Path(write_baseline))
    elif diff:
        run.diff(lambda checked: accept(checked.findings))
    elif interactive:
        review = Review(terminal.ask, terminal.tell, Path(word_lists[0]) if word_lists else None)
        run.fix(review.decide, check_all_first=True)
    elif fix or fix_sure:
        run.fix(lambda checked: accept(checked.findings))
    else:
        run.report()

    is_shown_already = diff or (interactive and report == "text")
    is_output_taken = (fix or fix_sure) and "-" in paths  # By the fixed text.
    if not is_shown_already:
        _print_report(report, run.left, err=is_output_taken)
    sys.stdout.flush()
    click.echo(printable(str(run.summary)), err=True)
    if run.summary.errors:
        context.exit(BAD_INPUT)
    context.exit(_FINDINGS if run.left else 0)


def _allow_one_of(context: click.Context, *names: str) -> None:
    given = ["--" + name.replace("_", "-") for name in names if context.params[name]]
    if len(given) > 1:
        raise click.UsageError(f"{given[0]} and {given[1]} cannot be used together")


def _print_report(name: str, found: list["Located"], *, err: bool) -> None:
    from confusables.workspace.reporting.reports import as_github, as_json, as_text
    from confusables.workspace.reporting.sarif import as_sarif

    lines = {"text": as_text, "json": as_json, "sarif": as_sarif, "github": as_github}[name](found)
    stream = sys.stderr if err else sys.stdout
    stream.writelines(line + "\n" for line in lines)
