import subprocess
import sys
from contextlib import suppress


def test_a_command_ends_quietly_while_its_reading_thread_waits_for_more():
    command = [sys.executable, "-m", "igtree", "window", "-", "--tokens", "5"]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.DEVNULL, "stderr": subprocess.PIPE}
    with subprocess.Popen(command, bufsize=0, **pipes) as process:
        with suppress(BrokenPipeError):
            process.stdin.write(b"the cat sat on the mat\n" * 150_000)
        assert (process.wait(300), process.stderr.read()) == (0, b"")
