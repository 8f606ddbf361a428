"""The extension, as packaged, in code-server: a build of VS Code that a browser can drive."""

import json
import os
import re
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

PACKAGE = Path(__file__).parents[2] / "editors/vscode/confusables.vsix"
COMMAND = Path(sys.executable).with_name("confusables")
WRONG, RIGHT = "😀 It took more then an hour.\n", "😀 It took more than an hour.\n"

pytestmark = pytest.mark.skipif(
    not (shutil.which("code-server") and PACKAGE.exists()),
    reason="needs code-server, and `npm install && npm run package` in editors/vscode",
)


@pytest.fixture
def address(tmp_path):
    """Of a code-server with the extension installed, and no command at the path that its settings give."""
    settings = {
        "confusables.command": "bin/confusables",
        "confusables.comments": True,
        "workbench.startupEditor": "none",
    }
    (tmp_path / "user/User").mkdir(parents=True)
    (tmp_path / "user/User/settings.json").write_text(json.dumps(settings))
    program = [
        "code-server",
        "--user-data-dir",
        tmp_path / "user",
        "--extensions-dir",
        tmp_path / "extensions",
    ]
    offline = os.environ | {"EXTENSIONS_GALLERY": "{}"}
    subprocess.run([*program, "--install-extension", PACKAGE], env=offline, check=True)
    options = ["--bind-addr=127.0.0.1:0", "--auth=none", "--disable-workspace-trust"]
    options += ["--disable-telemetry", "--disable-update-check"]
    with (log := tmp_path / "log").open("wb") as stream:
        server = subprocess.Popen(
            program + options, env=offline, stdout=stream, stderr=stream, start_new_session=True
        )
    try:
        while not (found := re.search(r"listening on (http://\S+/)", log.read_text())):
            assert server.poll() is None, log.read_text()
            time.sleep(0.1)
        yield found[1]
    finally:
        os.killpg(server.pid, signal.SIGKILL)
        server.wait()


def wait_for_text(path, text):
    """code-server saves by itself, a moment after an edit."""
    for _ in range(600):
        if path.exists() and path.read_text(encoding="utf-8") == text:
            break
        time.sleep(0.1)
    assert path.read_text(encoding="utf-8") == text


def open_file(page, name):
    page.get_by_role("treeitem", name=name).dblclick()
    page.locator(".tab.active", has_text=name).wait_for()
    page.locator(".squiggly-warning").wait_for()


def choose_quick_fix(page, title):
    page.keyboard.press("F8")  # Go to the next problem.
    page.locator(".marker-widget", has_text='"then" may be a mistake for "than"').wait_for()
    page.keyboard.press("Control+.")
    page.locator(".action-widget", has_text=title).wait_for()
    while title not in page.locator(".action-widget .focused").inner_text():
        page.keyboard.press("ArrowDown")
    page.keyboard.press("Enter")
    page.locator(".squiggly-warning").wait_for(state="detached")


def test_names_a_missing_command_and_then_underlines_and_fixes(tmp_path, address, browser):
    (project := tmp_path / "project").mkdir()
    (project / "a.rst").write_text(WRONG, encoding="utf-8")
    (project / "b.py").write_text(f"# {WRONG}", encoding="utf-8")
    with browser.new_context() as context:
        context.set_default_timeout(120_000)
        page = context.new_page()
        page.goto(f"{address}?folder={project}")
        page.locator(".notification-toast", has_text='bin/confusables" was not found').wait_for()

        (project / "bin").mkdir()
        (project / "bin/confusables").symlink_to(COMMAND)
        page.get_by_role("button", name="Try Again").click()
        open_file(page, "a.rst")
        choose_quick_fix(page, 'Replace with "than"')
        wait_for_text(project / "a.rst", RIGHT)

        open_file(page, "b.py")
        choose_quick_fix(page, "word list")
        wait_for_text(project / "confusables.toml", 'words = ["then"]\n')
