"""Real budgets, real signals and a real Dask cluster, on the loopback address."""

import json
import re
import signal
import socket
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path

import pytest

from igtree.shards import records, runners
from tests.support import random_text

KINDS = {
    "plain": ["igtree", "train"],
    "ranked": ["igtree", "train", "--ranked"],
    "experts": ["confusables", "train", "--sets", "sets", "--min-count", "20"],
}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """A text too large for the least budget, and its models as trained with plenty of memory."""
    folder = tmp_path_factory.mktemp("large")
    (folder / "text").write_text(random_text(0, 1_700_000, words=3000))
    (folder / "sets").write_text("".join(f"w{at}/w{at + 1}\n" for at in range(40, 80, 2)))
    for kind in KINDS:
        finish(train(folder, kind, kind))
    return folder


@pytest.fixture(autouse=True)
def interruptible():
    """A background job ignores Ctrl-C, and its children would too."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)


def start(folder, *arguments):
    return subprocess.Popen([sys.executable, "-m", *arguments], cwd=folder, stderr=subprocess.PIPE, text=True)


def train(folder, kind, output, *options):
    return start(folder, *KINDS[kind], "text", "-o", output, *options)


def finish(process, status=0):
    errors = process.communicate(timeout=300)[1]
    assert process.returncode == status and "Traceback" not in errors, errors
    return errors


def wait_for(folder, pattern, process):
    while not list(folder.glob(pattern)):
        assert process.poll() is None, process.stderr.read()
        time.sleep(0.005)


def wait_for_a_shard(folder, kind, output, process):
    wait_for(folder, f"{output}.work/*/{'set-1' if kind == 'experts' else '[!.]*grown-0'}", process)


def assert_same(folder, kind, output):
    assert (folder / output).read_bytes() == (folder / kind).read_bytes()
    assert not (folder / f"{output}.work").exists()


@pytest.mark.parametrize("kind", KINDS)
def test_the_least_budget_is_named_and_survives_being_stopped_and_killed(folder, kind):
    output = f"small-{kind}"
    least = re.search(r"it needs (\d+MB)", finish(train(folder, kind, output, "--memory", "10MB"), 2))[1]
    for stop, status in ((signal.SIGKILL, -signal.SIGKILL), (signal.SIGINT, 130)):
        process = train(folder, kind, output, "--memory", least)
        if stop == signal.SIGKILL:
            wait_for_a_shard(folder, kind, output, process)
        else:
            assert "resuming" in process.stderr.readline()
        process.send_signal(stop)
        finish(process, status)
        assert not (folder / output).exists()
    assert "is kept" in finish(train(folder, kind, output, "--memory", "10MB"), 2)
    assert "resuming" in finish(train(folder, kind, output, "--memory", least))
    assert_same(folder, kind, output)


PEAK_OF_COMMAND = """
import resource, subprocess, sys
subprocess.run(sys.argv[1:], check=True)
print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss * 1024)
"""


@pytest.mark.skipif(sys.platform != "linux", reason="other systems count memory in other ways")
def test_a_small_budget_holds_for_markdown_with_nothing_compiled(folder, tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    (folder / "text.md").write_text((folder / "text").read_text().replace("\n", "\n\n"))
    command = [sys.executable, "-m", "igtree", "train", "text.md", "-o", "markdown", "--memory", "256M"]
    # A process starts with the peak of its parent, so a small one stands between.
    peak = subprocess.check_output([sys.executable, "-c", PEAK_OF_COMMAND, *command], cwd=folder)
    assert int(peak) < 256_000_000
    assert_same(folder, "plain", "markdown")


@contextmanager
def dask(folder, *arguments):
    command = [
        sys.executable,
        "-m",
        "dask",
        *arguments,
        "--scheduler-file",
        "dask.json",
        "--host",
        "127.0.0.1",
    ]
    with subprocess.Popen([*command, "--no-dashboard"], cwd=folder, stderr=subprocess.DEVNULL) as process:
        try:
            yield process
        finally:
            process.kill()


def worker(folder):
    return dask(folder, "worker", "--nthreads", "1", "--no-nanny")


@pytest.fixture(scope="module")
def address(folder):
    pytest.importorskip("distributed", reason="needs the `cluster` extra")
    with (
        dask(folder, "scheduler", "--port", "0", "--dashboard-address", "127.0.0.1:0") as scheduler,
        worker(folder),
    ):
        while not (folder / "dask.json").exists() or not (folder / "dask.json").read_text().endswith("}"):
            assert scheduler.poll() is None
            time.sleep(0.05)
        yield json.loads((folder / "dask.json").read_text())["address"]


@pytest.mark.parametrize("kind", KINDS)
def test_two_workers_give_the_same_file_though_one_is_killed(folder, address, kind):
    from distributed import Client

    with worker(folder) as doomed, Client(address) as client:
        client.wait_for_workers(2, timeout=120)
        process = train(folder, kind, f"dask-{kind}", "--scheduler", address)
        wait_for_a_shard(folder, kind, f"dask-{kind}", process)
        doomed.kill()
        finish(process)
    assert_same(folder, kind, f"dask-{kind}")


def test_a_scheduler_without_workers_is_reported_at_the_start_and_later(here, caplog, monkeypatch):
    distributed = pytest.importorskip("distributed", reason="needs the `cluster` extra")
    monkeypatch.setattr(runners, "_WATCHING_SECONDS", 0.05)
    monkeypatch.setattr(runners, "_WORKER_SECONDS", 120)

    def add_a_worker_after(warnings):
        deadline = time.monotonic() + 60
        while caplog.text.count("has no workers; waiting") < warnings and time.monotonic() < deadline:
            time.sleep(0.01)
        cluster.scale(1)

    on_loopback = {"host": "127.0.0.1", "protocol": "tcp", "dashboard_address": "127.0.0.1:0"}
    with (
        distributed.LocalCluster(n_workers=0, processes=False, **on_loopback) as cluster,
        ThreadPoolExecutor(1) as pool,
    ):
        pool.submit(add_a_worker_after, warnings=1)
        with runners.runner_for(cluster.scheduler_address, 1) as runner:
            time.sleep(0.5)  # The worker is seen, and nothing more is said.
            assert caplog.text.count("has no workers; waiting") == 1
            cluster.scale(0)
            cluster.sync(cluster._correct_state)
            pool.submit(add_a_worker_after, warnings=2)
            list(runner.run([runners.Task(here / "sum", max, (1, 2))], 1))
    assert caplog.text.count("has no workers; waiting") == 2
    assert records.load(here / "sum") == 2


def test_an_unreachable_scheduler_is_reported(igtree_command):
    pytest.importorskip("distributed", reason="needs the `cluster` extra")
    Path("text").write_text("some text")
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{closed.getsockname()[1]}"
        message = igtree_command("train", "text", "-o", "m", "--scheduler", address, status=2).stderr
    assert f"{address}: cannot reach a Dask scheduler" in message
