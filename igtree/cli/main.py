"""The `igtree` command."""

import click

from igtree import __version__
from igtree.cli import (
    export,
    grammar,
    keypad,
    measure,
    pad,
    profile,
    query,
    simulating,
    suggesting,
    timbl,
    training,
)
from igtree.frontend.shell import Commands


@click.group(
    cls=Commands,
    commands=[
        training.train,
        training.update,
        export.export,
        export.tokenize,
        export.window,
        query.score,
        query.predict,
        query.explain,
        query.info,
        measure.evaluate,
        measure.curve,
        timbl.timbl,
        suggesting.suggest,
        suggesting.complete,
        profile.profile,
        simulating.simulate,
        simulating.fit,
        keypad.keypad,
        keypad.evaluate,
        keypad.rules,
        keypad.scorers,
        grammar.grammar,
        pad.pad,
    ],
)
@click.version_option(__version__, prog_name="igtree")
def main() -> None:
    """Word prediction learned from plain text, in any language.

    \b
      igtree predict "Thank you very"
      igtree train texts/ --ranked -o my.model
      igtree predict "to get very ___ of sitting" -m my.model
    """
