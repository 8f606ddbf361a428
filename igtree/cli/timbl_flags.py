"""TiMBL's command line, which no option parser reads: `+D`, `+v db+di`, `-a1` and `-a 1`."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from corpora.support.errors import InputError

# The first name of each weighting is the one in default output file names.
WEIGHTING_NAMES = {"none": ("nw", "0"), "gain_ratio": ("gr", "1"), "information_gain": ("ig", "2")}
_LAYOUTS = ("Columns", "Tabbed", "C4.5", "ARFF")
_FILES = {"-f": "train", "-t": "test", "-o": "output", "-I": "save", "-i": "load"}
_LEVELS = ("db", "di", "md", "s", "f")


@dataclass
class Flags:
    train: str | None = None
    test: str | None = None
    output: str | None = None
    save: str | None = None
    load: str | None = None
    weighting: str | None = None
    layout: str | None = None
    igtree: bool = False
    keep_counts: bool = False
    normalise: bool = False
    levels: set[str] = field(default_factory=lambda: {"f"})


def parse_flags(arguments: Sequence[str]) -> Flags:
    flags = Flags()
    rest = list(arguments)
    while rest:
        argument = rest.pop(0)
        name, value = argument[:2], argument[2:]
        if argument in ("+D", "-D"):
            flags.keep_counts = argument == "+D"
            continue
        if name not in (*_FILES, "-a", "-w", "-F", "-G", "+v", "-v"):
            raise _unsupported(argument)
        needs_value = name != "-G"
        if not value and rest and (needs_value or not rest[0].startswith(("-", "+"))):
            value = rest.pop(0)
        if not value and needs_value:
            raise InputError(f"the flag {name} needs a value")
        _apply(flags, name, value)
    if not flags.igtree:
        raise InputError("-a1 is missing: TiMBL's default algorithm, IB1, is not supported; only IGTree is")
    if bool(flags.train) == bool(flags.load):
        raise InputError("name either a training file with -f or a saved model with -i")
    if "db" in flags.levels and flags.train and not flags.keep_counts:
        raise InputError("+vdb needs +D, which keeps the class counts")
    return flags


def _apply(flags: Flags, name: str, value: str) -> None:
    word = value.lower()
    weightings = {alias: weighting for weighting, names in WEIGHTING_NAMES.items() for alias in names}
    layouts = {layout.lower(): layout for layout in _LAYOUTS}
    if name == "-t" and (word in ("leave_one_out", "cross_validate") or word.startswith("@")):
        raise _unsupported(f"-t {value}")
    if name in _FILES:
        setattr(flags, _FILES[name], value)
    elif name == "-a" and word in ("1", "ig", "igtree"):
        flags.igtree = True
    elif name == "-w" and word in weightings:
        flags.weighting = weightings[word]
    elif name == "-F" and word in layouts:
        flags.layout = layouts[word]
    elif name == "-G" and word in ("", "0", "probability"):
        flags.normalise = True
    elif name in ("+v", "-v"):
        for level in word.split("+"):
            if level not in _LEVELS:
                raise _unsupported(name + level)
            if name == "+v":
                flags.levels.add(level)
            else:
                flags.levels.discard(level)
    else:
        raise _unsupported(name + value if value.isdigit() else f"{name} {value}")


def _unsupported(flag: str) -> InputError:
    return InputError(f"the TiMBL flag {flag} is not supported; `igtree timbl --help` lists those that are")
