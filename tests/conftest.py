import os
from pathlib import Path

import pytest
from click.testing import CliRunner
from hypothesis import settings

from igtree.cli.main import main

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=150, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def data():
    folder = os.environ.get("IGTREE_DATA")
    if not folder or not Path(folder).is_dir():
        pytest.skip("set IGTREE_DATA to the data folder (see docs/benchmarks.md)")
    return Path(folder).resolve()


@pytest.fixture
def here(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.fixture
def igtree_command(here):
    """Run `igtree` in an empty folder, and check its exit status."""

    def run(*arguments, status=0, stdin=None):
        result = CliRunner().invoke(main, list(map(str, arguments)), input=stdin, catch_exceptions=False)
        assert result.exit_code == status, result.output
        return result

    return run
