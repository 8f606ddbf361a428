"""The command that stands in for TiMBL."""

from pathlib import Path

import click

from corpora.support.errors import InputError


@click.command(context_settings={"ignore_unknown_options": True, "help_option_names": ["--help"]})
@click.argument("arguments", nargs=-1, type=click.UNPROCESSED, metavar="FLAGS...")
@click.pass_context
def timbl(context: click.Context, arguments: tuple[str, ...]) -> None:
    """Run TiMBL's IGTree command line on instance files.

    \b
      -a1          IGTree, the only algorithm; required
      -f FILE      train on FILE            -i FILE   or load a saved model
      -t FILE      test on FILE             -I FILE   save the model
      -o FILE      write predictions there  (default: TEST.IGTree.gr.out)
      -w 0|1|2     column order, gain ratio (default), information gain
      -F FORMAT    Columns, Tabbed, C4.5 or ARFF (default: guessed)
      +D           keep class counts        -G, -G0   print them as shares
      +vdb         print the class counts   +vdi      the unmatched weight
      +vmd         print the match depth    +vs       print no report
    """
    if not arguments or "-h" in arguments:
        click.echo(context.get_help())
        context.exit(0 if arguments else 2)
    from igtree.cli.timbl_flags import WEIGHTING_NAMES, parse_flags

    flags = parse_flags(arguments)
    from corpora.reading.sources import find_sources
    from corpora.support.atomic import check_writable
    from igtree.tables.timbl import classify_instances, fit_instances
    from igtree.tables.tree import TableTree
    from windowing.instances import InstanceFile

    def instances(path: str) -> InstanceFile:
        if Path(path).is_dir():
            raise InputError(f"{path}: is a folder, not an instance file")
        return InstanceFile(find_sources(path)[0], flags.layout)

    def report(line: str) -> None:
        if "s" not in flags.levels:
            click.echo(line)

    test = instances(flags.test) if flags.test else None
    for path in filter(None, (flags.output, flags.save)):
        check_writable(path, [Path(name) for name in (flags.train, flags.test, flags.load) if name])
    if flags.train:
        train = instances(flags.train)
        tree = fit_instances(train, flags.weighting or "gain_ratio", flags.keep_counts)
        flags.layout = train.layout
    else:
        tree = TableTree.load(str(flags.load))
    report(f"Number of Features: {tree.features}")
    if "f" in flags.levels:
        for number, weight in enumerate(tree.weights, 1):
            report(f"Feature {number}\t : {weight:.15f}")
    report(f"Feature Permutation: < {', '.join(map(str, tree.feature_order + 1))} >")
    report(f"Size of InstanceBase = {tree.trie.nodes - 1} Nodes, or {tree.trie.nodes} with the root")
    if flags.save:
        tree.save(flags.save)
    if test:
        test.layout, test.width = flags.layout, tree.features + 1
        output = flags.output or f"{flags.test}.IGTree.{WEIGHTING_NAMES[tree.weighting][0]}.out"
        score = classify_instances(tree, test, output, flags.levels & {"db", "di", "md"}, flags.normalise)
        report(f"Writing output in: {output}")
        report(f"Seconds taken: {score.seconds:.4f} ({score.tested / score.seconds:.2f} p/s)")
        report(
            f"overall accuracy:        {score.correct / score.tested:.6f}  ({score.correct}/{score.tested})"
        )
