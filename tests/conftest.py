import os
from pathlib import Path

import pytest
from click.testing import CliRunner
from hypothesis import settings

import igtree
from benchmarks.clients import chromium, find_chromium
from confusables.cli.main import main as confusables_main
from igtree.cli.main import main as igtree_main
from tests.support import SPANISH, conllu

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


def _runner(command):
    """Runs a command, and checks its exit status."""

    def run(*arguments, status=0, stdin=None):
        result = CliRunner().invoke(command, list(map(str, arguments)), input=stdin, catch_exceptions=False)
        assert result.exit_code == status, result.output
        return result

    return run


@pytest.fixture
def igtree_command(here):
    return _runner(igtree_main)


@pytest.fixture
def confusables_command(here):
    return _runner(confusables_main)


@pytest.fixture(scope="session", autouse=True)
def own_folders(tmp_path_factory):
    """Tests never touch the settings and profiles of whoever runs them."""
    with pytest.MonkeyPatch.context() as patch:
        for name in ("XDG_CONFIG_HOME", "XDG_DATA_HOME"):
            patch.setenv(name, str(tmp_path_factory.mktemp("home")))
        patch.setenv("NO_PROXY", "127.0.0.1,localhost")
        yield


@pytest.fixture(scope="session")
def browser():
    pytest.importorskip("playwright", reason="needs the `clients` extra")
    if not (program := find_chromium()):
        pytest.skip("needs Chromium")
    with chromium(program) as started:
        yield started


@pytest.fixture
def page(browser):
    """A fresh page. An error in its script fails the test."""
    errors = []
    with browser.new_context() as context:
        context.on("weberror", lambda error: errors.append(error.error))
        context.set_default_timeout(20_000)
        yield context.new_page()
    assert not errors


@pytest.fixture(scope="session")
def english():
    return igtree.load()


@pytest.fixture(scope="session")
def spanish(tmp_path_factory):
    """A folder with a toy text, its treebank, and a model of both."""
    folder = tmp_path_factory.mktemp("spanish")
    (folder / "text.txt").write_text(SPANISH)
    (folder / "trees.conllu").write_text(conllu())
    igtree.train(folder / "text.txt", ranked=True, treebank=folder / "trees.conllu").save(folder / "model")
    return folder
