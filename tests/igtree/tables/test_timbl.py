import random
import re
import shutil
import subprocess
from pathlib import Path

import pytest

from tests.support import random_table

needs_timbl = pytest.mark.skipif(
    not shutil.which("timbl"), reason="TiMBL is not installed (apt-get install timbl)"
)


def write_tables(seed, separator=" ", head="", tail=""):
    for name, rows in zip(("train", "test"), random_table(seed), strict=True):
        Path(name).write_text(head + "".join(separator.join(row) + tail + "\n" for row in rows))


def compare(igtree_command, *flags):
    flags = ("-a1", "-f", "train", "-t", "test", *flags)
    theirs = subprocess.run(
        ["timbl", *flags, "-o", "theirs"], capture_output=True, text=True, check=True
    ).stdout
    ours = igtree_command("timbl", *flags, "-o", "ours").stdout
    for pattern in (r"InstanceBase = (\d+) Nodes", r"overall accuracy:\s+(\S+\s+\S+\))"):
        assert re.search(pattern, ours)[1] == re.search(pattern, theirs)[1]
    assert Path("ours").read_bytes() == Path("theirs").read_bytes()


@needs_timbl
@pytest.mark.parametrize("weighting", ["-w0", "-w1", "-w2"])
def test_equals_timbl_on_tie_heavy_tables(igtree_command, weighting):
    for seed in range(100):
        write_tables(seed)
        compare(igtree_command, weighting, *[(), ("+D", "+vdb+md"), ("+D", "+vdb", "-G0")][seed % 3])


@needs_timbl
@pytest.mark.parametrize(
    ("layout", "shape"),
    [("Tabbed", ["\t"]), ("C4.5", [" , ", "", "."]), ("ARFF", [",", "@relation r\n% a note\n@data\n"])],
)
def test_equals_timbl_in_each_format(igtree_command, layout, shape):
    write_tables(7, *shape)
    compare(igtree_command, "-F", layout, "-w0", "+vdi")


def write_untidy_tables(seed, separators):
    """Symbols with commas, blanks, dots and backslashes in them, and lines of uneven widths."""
    rng = random.Random(seed)
    symbols = rng.sample(["a", "b", "1,000", "c d", "é", "e.", "\\", "f\\_g", "h\vi", "a_long_symbol"], 4)
    separators, width = rng.sample(separators, 2), rng.randint(1, 4)

    def line():
        features = "".join(rng.choice(symbols) + rng.choice(separators) for _ in range(width))
        return rng.choice(["", "", " "]) + features + rng.choice(symbols) + rng.choice(["\n", " \n", "\r\n"])

    first = line()  # TiMBL refuses a test file whose first line has another width.
    for name in ("train", "test"):
        Path(name).write_bytes((first + "".join(line() for _ in range(30))).encode())


@needs_timbl
@pytest.mark.parametrize(
    ("flags", "separators"),
    [
        ((), [" ", "  ", "\t", ",", ",", ", ", " , "]),
        (("-F", "Columns"), [" ", "  ", "\t"]),
        (("-F", "C4.5"), [",", ", ", "\t,"]),
        (("-F", "Tabbed"), ["\t", " \t", "\t "]),
    ],
)
def test_guesses_and_splits_untidy_lines_as_timbl_does(igtree_command, flags, separators):
    for seed in range(12 if flags else 60):
        write_untidy_tables(seed, separators)
        compare(igtree_command, *flags, *[(), ("+D", "+vdb")][seed % 2])


@needs_timbl
@pytest.mark.parametrize("right", [7, 0])
def test_equals_timbl_on_real_text(igtree_command, data, right):
    for name, part, tokens in (("train", "dev", 20_000), ("test", "test", 3000)):
        examples = igtree_command(
            "window", data / f"english/{part}/wikipedia.txt", "--tokens", tokens, "--right", right
        )
        Path(name).write_text(examples.stdout, encoding="utf-8")
    compare(igtree_command, "-w2", "-F", "Columns")


def test_a_saved_model_gives_the_same_lines(igtree_command):
    Path("train").write_text("a x P\nb x Q\nb y Q\nb z R\n")
    Path("test").write_text("b w R\n")
    igtree_command("timbl", "-a", "1", "-w", "0", "+D", "-f", "train", "-I", "saved")
    igtree_command("timbl", "-a1", "-i", "saved", "-t", "test", "+v", "db+di+md", "-G")
    assert (
        Path("test.IGTree.nw.out").read_text()
        == "b w R Q { Q 0.666667, R 0.333333 }        1.0000000000000 1:N\n"
    )


def test_writes_backslashes_and_spaces_as_timbl_does(igtree_command):
    Path("columns").write_text("a\\b  1,000\tX\\Y\n")
    Path("commas").write_text("a\\b, c,X Y.\n")
    for name in ("columns", "commas"):
        igtree_command("timbl", "-a1", "-f", name, "-t", name, "-o", f"{name}.out", "+D", "+vdb")
    assert Path("columns.out").read_text() == r"a\\b 1,000 X\\Y X\Y { X\\Y 1.00000 }" + "\n"
    assert Path("commas.out").read_text() == r"a\b,c,X Y,X Y { X\_Y 1.00000 }" + "\n"


@pytest.mark.parametrize("flag", ["-k3", "-a0", "-w3", "+vcm", "-mM", "--Beam=3", "-G1", "-F Sparse", "+%"])
def test_refuses_an_unsupported_flag_by_name(igtree_command, flag):
    assert (
        f"flag {flag} is not" in igtree_command("timbl", "-a1", "-f", "train", *flag.split(), status=2).stderr
    )
