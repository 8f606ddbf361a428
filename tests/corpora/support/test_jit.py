"""Kernels are compiled when they are first called, and again after any change to what went into them."""

import importlib
import sys
from pathlib import Path

import numpy as np
import pytest

from corpora.support.jit import interpreting, kernel

SOURCES = {
    "outer": """
import settings
from corpora.support.jit import kernel
from inner import scaled
from settings import OFFSET

@kernel
def answer(pair):
    return scaled(pair.first) + OFFSET + settings.BONUS
""",
    "inner": """
from corpora.support.jit import inner_kernel
from settings import FACTORS

@inner_kernel
def scaled(number):
    return number * FACTORS[1]
""",
    "settings": """
from collections import namedtuple
import numpy as np

FACTORS = np.array([0, 10])
OFFSET = 100
BONUS = 1000
UNRELATED = 5
Pair = namedtuple("Pair", "first second")
def pair(): return Pair(1, 2)
""",
}


@pytest.fixture
def installed(here, monkeypatch):
    """Gives a function that imports the package afresh. That gives the answer, and whether it was cached."""
    monkeypatch.syspath_prepend(here)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    for name, source in SOURCES.items():
        Path(f"{name}.py").write_text(source)

    def run(before_the_call=lambda: None):
        importlib.invalidate_caches()
        try:
            answer, pair = importlib.import_module("outer").answer, sys.modules["settings"].pair()
            before_the_call()
            return answer(pair), bool(answer.compiled.stats.cache_hits)
        finally:
            for name in SOURCES:
                sys.modules.pop(name, None)

    return run


def upgrade(name, old, new):
    path = Path(f"{name}.py")
    assert old in path.read_text()
    path.write_text(path.read_text().replace(old, new))


def test_an_upgrade_in_place_compiles_again_what_it_changes(installed):
    assert installed() == (1110, False)
    assert installed() == (1110, True)
    for name, old, new, expected in [
        ("inner", "number *", "number +", 1111),
        ("settings", "[0, 10]", "[0, 20]", 1121),
        ("settings", "OFFSET = 100", "OFFSET = 200", 1221),
        ("settings", "BONUS = 1000", "BONUS = 2000", 2221),
        ("settings", "first second", "second first", 2222),
        ("settings", "Pair", "Couple", 2222),
    ]:
        upgrade(name, old, new)
        assert installed() == (expected, False), new
    upgrade("settings", "UNRELATED = 5", "UNRELATED = 6")
    upgrade("inner", "@inner_kernel", "# A remark.\n@inner_kernel")
    assert installed() == (2222, True)


def test_a_process_that_outlives_an_upgrade_leaves_nothing_stale(installed):
    assert installed(lambda: upgrade("inner", "number *", "number +")) == (1110, False)
    assert installed() == (1111, False)


def test_an_interpreted_kernel_is_not_compiled():
    @kernel
    def kind_of(values):
        return values.tolist()  # Numba has no such method.

    with interpreting():
        assert kind_of(np.arange(2)) == [0, 1]
    with pytest.raises(Exception, match="tolist"):
        kind_of(np.arange(2))
