"""The command that serves the writing pad."""

import sys
from pathlib import Path
from typing import Any

import click

import igtree
from corpora.support.extras import require_extra
from igtree.cli import pipeline
from igtree.frontend import options


@click.command()
@options.port(8765)
@options.model
@pipeline.own_profile
@pipeline.subjects
@options.formats
@pipeline.new_words
@click.option(
    "--forgiving/--no-forgiving",
    default=True,
    show_default=True,
    help="Also offer words whose start was mistyped.",
)
@pipeline.keyboard
@pipeline.keypad
@click.option(
    "--switches", type=click.IntRange(0, 2), metavar="N", help="Start scanning for 1 or 2 switches."
)
@click.option("--open/--no-open", "opens", default=None, help="Open a browser.  [default: from a terminal]")
def pad(
    port: int,
    profile: str | None,
    subjects: tuple[str, ...],
    switches: int | None,
    opens: bool | None,
    **settings: Any,
) -> None:
    """Write in the browser, with a keyboard, a pointer or a single switch."""
    require_extra("pad", "the pad")
    from igtree.frontend.serving import address_of, listen, run
    from igtree.lexicons.profile import default_folder
    from igtree.pad.app import build_app
    from igtree.pad.desk import Desk

    folder = Path(profile) if profile else default_folder()
    lexicons = [igtree.Subject(path, **pipeline.formats_in(settings)) for path in subjects]
    with (
        listen("127.0.0.1", port) as listener,
        pipeline.predictor_for(profile=folder, **settings) as predictor,
    ):
        app = build_app(Desk(predictor, folder, lexicons, switches))
        click.echo(f"The pad is at {address_of(listener)} and keeps its profile in {folder}", err=True)
        if opens is None:
            opens = sys.stderr.isatty()
        if opens:
            import webbrowser
            from threading import Thread

            Thread(target=webbrowser.open, args=[address_of(listener)], daemon=True).start()
        run(app, listener)
