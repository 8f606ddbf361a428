import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from benchmarks.clients import serving

HERE = Path(__file__).parent
WRONG, RIGHT = "It took more then an hour.", "It took more than an hour."


@pytest.fixture(scope="module")
def server():
    with serving("confusables", "serve") as started:
        yield started


def run(*command, **env):
    return subprocess.run(
        command, env=os.environ | env, capture_output=True, text=True, timeout=400, input=""
    )


@pytest.mark.skipif(not shutil.which("nvim"), reason="needs Neovim")
def test_neovim_shows_and_fixes_after_emoji(here):
    (here / "a.md").write_text(f"# Title\n\n😀👩‍👩‍👧 {WRONG}\n", encoding="utf-8")
    result = run(
        "nvim",
        "--headless",
        "--clean",
        "-n",
        "a.md",
        "-c",
        f"luafile {HERE / 'neovim.lua'}",
        "-c",
        "qa!",
        PYTHON=sys.executable,
        XDG_CACHE_HOME=str(here),
        XDG_STATE_HOME=str(here),
    )
    assert (here / "a.md").read_text(encoding="utf-8") == f"# Title\n\n😀👩‍👩‍👧 {RIGHT}\n", result.stderr
    assert (here / "shown").read_text().startswith('then\n"then" may be a mistake for "than"')


def test_language_tool_python_corrects_a_text(server):
    client = pytest.importorskip("language_tool_python", reason="needs the `clients` extra")
    with client.LanguageTool("en-US", remote_server=server.url) as tool:
        assert tool.correct(f"😀 {WRONG} I think their is one.") == f"😀 {RIGHT} I think there is one."


def test_pre_commit_flags_a_file(here):
    pytest.importorskip("pre_commit", reason="needs the `clients` extra")
    if not (HERE.parents[1] / ".git").exists():
        pytest.skip("needs a git checkout")
    (here / "a.md").write_text(WRONG)
    run("git", "init", "-q")
    run("git", "add", "a.md")
    result = run(
        sys.executable, "-m", "pre_commit", "try-repo", HERE.parents[1], "confusables", "--all-files"
    )
    assert (result.returncode, "a.md:1:14" in result.stdout) == (1, True), result.stdout


def test_the_hooks_check_documents_and_leave_other_files_alone(here):
    pytest.importorskip("pre_commit", reason="needs the `clients` extra")
    import yaml

    hooks = yaml.safe_load((HERE.parents[1] / ".pre-commit-hooks.yaml").read_text())
    for hook in hooks:  # With the package that is under test, and not a fresh installation.
        hook |= {"language": "system", "entry": f"'{sys.executable}' -m {hook['entry']}"}
    (here / ".pre-commit-config.yaml").write_text(json.dumps({"repos": [{"repo": "local", "hooks": hooks}]}))
    documents, others = ["a.mdx", "a.qmd", "a.rst", "a.adoc", "a.org", "README"], ["a.css", "a.py"]
    for name in documents + others:
        (here / name).write_text(WRONG)
    run("git", "init", "-q")
    run("git", "add", ".")
    result = run(sys.executable, "-m", "pre_commit", "run", "--all-files", PRE_COMMIT_HOME=str(here / "home"))
    assert "Checked 6 files: 6 findings." in result.stdout, result.stdout
    assert [name for name in documents + others if (here / name).read_text() == RIGHT] == documents


def test_chromium_accepts_a_finding_and_html_stays_text(server, page):
    from playwright.sync_api import expect

    html = "😀 <img src=x onerror=a()>"
    page.goto(server.url)
    page.get_by_label("Your text").fill(f"{html} {WRONG}")
    expect(page.locator(".context")).to_contain_text(html[2:])
    expect(page.locator(".evidence")).to_contain_text("In the training text")
    assert page.locator("img").count() == 0
    page.get_by_role("button", name="than").click()
    expect(page.get_by_label("Your text")).to_have_value(f"{html} {RIGHT}")
    expect(page.get_by_role("status")).to_have_text("No findings")


def test_libreoffice_returns_our_finding(server):
    python = "/usr/bin/python3"
    if not shutil.which("soffice") or not Path(python).exists() or run(python, "-c", "import uno").returncode:
        pytest.skip("needs LibreOffice Writer and python3-uno")
    result = run(python, HERE / "libreoffice.py", f"{server.url}/v2", f"Café & 5%. {WRONG}")
    assert result.returncode == 0, result.stderr
    ((*found, comment),) = json.loads(result.stdout)["errors"]
    assert (found, comment.startswith('"then" may be a mistake')) == ([24, 4, ["than"]], True)
