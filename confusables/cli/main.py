"""The `confusables` command."""

import click

from confusables.cli import check, models, servers
from igtree import __version__
from igtree.frontend.shell import Commands


@click.group(
    cls=Commands,
    commands=[check.check, models.train, models.sets, models.evaluate, servers.lsp, servers.serve],
)
@click.version_option(__version__, prog_name="confusables")
def main() -> None:
    """Find real words written for others, such as "then" for "than".

    \b
      confusables check README.md docs/
    """
