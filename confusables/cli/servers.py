"""The commands that editors and word processors talk to."""

from pathlib import Path
from typing import Any

import click

from confusables.cli.check import checking
from corpora.extras import require_extra
from igtree.cli import options


@click.command()
@options.model
@checking
@click.option("--stdio", is_flag=True, hidden=True, expose_value=False)  # Some clients always pass it.
def lsp(**overrides: Any) -> None:
    """Run the language server, over standard input and output."""
    require_extra("lsp", "the language server")
    from confusables.ensemble import Ensemble
    from confusables.lsp.server import serve_stdio

    if overrides["model"]:
        Ensemble.load(overrides["model"])
    serve_stdio(overrides)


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
    "--max-bytes", type=options.Count(), default="1MB", metavar="SIZE", show_default=True,
    help="The largest request.",
)  # fmt: skip
def serve(
    port: int, host: str, models: tuple[str, ...], config: str | None,
    allow_host: tuple[str, ...], allow_origin: tuple[str, ...], max_bytes: int, **overrides: Any,
) -> None:  # fmt: skip
    """Serve LanguageTool's HTTP API, and a page to paste text into."""
    require_extra("serve", "the server")
    from confusables.server.app import build_app
    from confusables.server.languages import Languages
    from confusables.settings import chosen_settings
    from igtree.web.guard import Access
    from igtree.web.serving import address_of, is_loopback, listen, run

    found = chosen_settings(config, Path.cwd())
    languages = Languages(models or filter(None, [found.model]), found.overruled(**overrides))
    with listen(host, port) as listener:
        if not is_loopback(listener):
            click.echo("warning: anyone who can reach this address can use the server", err=True)
        hosts = tuple(name.lower() for name in (host, *allow_host))
        access = Access(hosts, not is_loopback(listener), tuple(each.rstrip("/") for each in allow_origin))
        app, address = build_app(languages, access, max_bytes), address_of(listener)
        click.echo(f"Serving on {address} (give LanguageTool clients {address}/v2)", err=True)
        run(app, listener)
