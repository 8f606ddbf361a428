"""Servers as processes, and clients to talk to them. The tests use these too."""

import json
import os
import queue
import re
import shutil
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

_OFFLINE = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-quic",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE localhost",
]


class Server(NamedTuple):
    url: str
    process: subprocess.Popen[bytes]
    log: Path

    @property
    def port(self) -> int:
        return int(self.url.rpartition(":")[2])


@contextmanager
def serving(package: str, *arguments: object, port: int = 0) -> Iterator[Server]:
    command = [sys.executable, "-m", package, *map(str, arguments), "--port", str(port)]
    with tempfile.TemporaryDirectory() as folder, (log := Path(folder, "log")).open("wb") as stream:
        process = subprocess.Popen(command, stdout=stream, stderr=stream, cwd=folder)
        try:
            while not (address := re.search(r"http://[\d.]+:\d+(?=\s)", log.read_text())):
                if process.poll() is not None:
                    raise RuntimeError(log.read_text())
                time.sleep(0.02)
            yield Server(address[0], process, log)
        finally:
            process.kill()
            process.wait()


def megabytes_of(process: subprocess.Popen[bytes], field: str = "VmRSS") -> float:
    """Linux only. VmHWM is the peak."""
    status = Path(f"/proc/{process.pid}/status").read_text()
    return int(re.findall(rf"{field}:\s*(\d+)", status)[0]) * 1024 / 1e6


def find_chromium() -> str | None:
    return next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)


@contextmanager
def chromium(program: str) -> Iterator[Any]:
    from playwright.sync_api import sync_playwright

    with (
        sync_playwright() as playwright,
        playwright.chromium.launch(executable_path=program, args=_OFFLINE) as browser,
    ):
        yield browser


class Editor:
    """A bare client of `confusables lsp`."""

    def __init__(self, root: Path, encoding: str = "utf-16", stderr: int | None = None) -> None:
        self.process = subprocess.Popen(
            [sys.executable, "-m", "confusables", "lsp"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=stderr,
            env=os.environ | {"XDG_CONFIG_HOME": str(root / ".config")},
        )
        self.shown: list[str] = []
        self._inbox: queue.Queue[Any] = queue.Queue()
        self._number = 0
        threading.Thread(target=self._read, daemon=True).start()
        offer = {"general": {"positionEncodings": [encoding]}}
        self.capabilities = self.request(
            "initialize", rootUri=root.as_uri(), processId=None, capabilities=offer
        )["result"]["capabilities"]
        self.notify("initialized")

    def __enter__(self) -> "Editor":
        return self

    def __exit__(self, *error: object) -> None:
        self.process.kill()
        self.process.wait()

    def send(self, body: bytes) -> None:
        self.process.stdin.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))
        self.process.stdin.flush()

    def notify(self, method: str, **params: Any) -> None:
        self.send(json.dumps({"jsonrpc": "2.0", "method": method, "params": params}).encode())

    def request(self, method: str, **params: Any) -> Any:
        self._number += 1
        self.send(
            json.dumps({"jsonrpc": "2.0", "id": self._number, "method": method, "params": params}).encode()
        )
        return self._wait(lambda message: message.get("id") == self._number)

    def open(self, uri: str, text: str, language: str = "markdown") -> Any:
        self.notify(
            "textDocument/didOpen",
            textDocument={"uri": uri, "languageId": language, "version": 0, "text": text},
        )
        return self._diagnostics(uri, 0)

    def change(self, uri: str, text: str) -> Any:
        self._number += 1
        document = {"uri": uri, "version": self._number}
        self.notify("textDocument/didChange", textDocument=document, contentChanges=[{"text": text}])
        return self._diagnostics(uri, self._number)

    def _diagnostics(self, uri: str, version: int) -> Any:
        def wanted(message: Any) -> bool:
            return {"uri": uri, "version": version}.items() <= message.get("params", {}).items()

        return self._wait(wanted)["params"]["diagnostics"]

    def _wait(self, wanted: Any) -> Any:
        while not wanted(message := self._inbox.get(timeout=60)):
            if message.get("method") == "window/showMessage":
                self.shown.append(message["params"]["message"])
        return message

    def _read(self) -> None:
        while line := self.process.stdout.readline():
            if line.startswith(b"Content-Length"):
                size = int(line.split()[1])
            elif not line.strip():
                self._inbox.put(json.loads(self.process.stdout.read(size)))
