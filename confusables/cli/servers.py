"""The commands that editors and word processors talk to."""

from pathlib import Path
from typing import Any

import click

from confusables.cli.check import checking
from corpora.support.extras import require_extra
from igtree.frontend import options


@click.command()
@options.model_file
@checking
@click.option("--stdio", is_flag=True, hidden=True, expose_value=False)  # Some clients always pass it.
@click.pass_context
def lsp(context: click.Context, /, **overrides: Any) -> None:
    """Run the language server, over standard input and output."""
    require_extra("lsp", "the language server")
    from threadpoolctl import threadpool_limits

    from confusables.experts.ensemble import Ensemble
    from confusables.lsp.server import serve_stdio
    from confusables.workspace.settings import require_one_model

    threadpool_limits(1)  # It checks a paragraph at a time, where more threads only take memory.
    require_one_model(overrides["model"], overrides["language"])
    if overrides["model"]:
        Ensemble.load(overrides["model"])  # So that a wrong one is an error now, and not at each document.
    context.exit(serve_stdio(overrides))


@click.command()
@options.port(8081)
@click.option("--host", default="127.0.0.1", show_default=True, help="The address to listen on.")
@click.option(
    "-m", "--model", "models", multiple=True, metavar="[TAG=]MODEL", help="Another language; repeatable."
)
@checking
@click.option("--config", metavar="FILE", help="The settings.  [default: the nearest to this folder]")
@click.option("--allow-host", multiple=True, metavar="NAME", help="Also answer to this host name.")
@click.option("--allow-origin", multiple=True, metavar="URL", help="Also answer pages of this site.")
@click.option(
    "--max-bytes",
    type=options.Count(),
    default="1MB",
    metavar="SIZE",
    show_default=True,
    help="The largest request.",
)
def serve(
    port: int,
    host: str,
    models: tuple[str, ...],
    config: str | None,
    allow_host: tuple[str, ...],
    allow_origin: tuple[str, ...],
    max_bytes: int,
    **overrides: Any,
) -> None:
    """Serve LanguageTool's HTTP API, and a page to paste text into."""
    require_extra("serve", "the server")
    from confusables.server.app import build_app
    from confusables.server.languages import Languages
    from confusables.workspace.settings import SettingsFinder
    from igtree.frontend.guard import Access
    from igtree.frontend.serving import address_of, is_loopback, listen, run

    languages = Languages(models, SettingsFinder(config, **overrides).for_folder(Path.cwd()))
    with listen(host, port) as listener:
        if not is_loopback(listener):
            click.echo("warning: anyone who can reach this address can use the server", err=True)
        hosts = tuple(name.lower() for name in (host, *allow_host))
        origins = tuple(origin.rstrip("/") for origin in allow_origin)
        access = Access(hosts, not is_loopback(listener), origins)
        app, address = build_app(languages, access, max_bytes), address_of(listener)
        click.echo(f"Serving on {address} (give LanguageTool clients {address}/v2)", err=True)
        run(app, listener)
