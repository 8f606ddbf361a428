"""How soon diagnostics follow an edit, and the HTTP server under load."""

import http.client
import json
import random
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from urllib.parse import urlencode

from benchmarks.clients import Editor, megabytes_of, serving
from benchmarks.harness import header, percentile, row, workspace

WORDS, EDITS, CLIENTS, SECONDS = 50_000, 300, 16, 30
MISTAKE = "It costs more then twice as much. "


def document(paragraphs: list[str], markup: str) -> list[str]:
    def marked(number: int, text: str) -> str:
        first, second, rest = [*text.split(" ", 2), "", ""][:3]
        if markup == "markdown":
            return (
                "## A heading\n\n" * (number % 5 == 0) + f"**{first}** [{second}](page.md) {rest} See `code`."
            )
        return f'<p><b>{first}</b> <a href="page">{second}</a> {rest}</p>' if markup == "html" else text

    chosen, words = [], 0
    for text in paragraphs:
        chosen.append(marked(len(chosen), text))
        if (words := words + len(text.split())) >= WORDS:
            break
    return chosen


def editing(paragraphs: list[str]) -> None:
    header("50,000 words", "opening, ms", "median edit, ms", "95th percentile, ms", "peak MB")
    for markup in ("plaintext", "markdown", "html"):
        parts, rng, uri, times = (
            document(paragraphs, markup),
            random.Random(0),
            Path("doc").absolute().as_uri(),
            [],
        )
        with Editor(Path.cwd()) as editor:
            started = time.perf_counter()
            editor.open(uri, "\n\n".join(parts), markup)
            opening = time.perf_counter() - started
            for edit in range(EDITS):
                parts[rng.randrange(len(parts))] += " " + MISTAKE if edit % 10 == 0 else "s"
                text, started = "\n\n".join(parts), time.perf_counter()
                found = editor.change(uri, text)
                times.append(1e3 * (time.perf_counter() - started))
            assert len(found) >= EDITS // 20
            peak = megabytes_of(editor.process, "VmHWM")
        row(markup, 1e3 * opening, percentile(times, 50), percentile(times, 95), peak)


def load(paragraphs: list[str]) -> None:
    def client(number: int) -> tuple[list[float], int, int]:
        rng, connection = random.Random(number), http.client.HTTPConnection("127.0.0.1", server.port)
        times, failed, mixed = [], 0, 0
        while (started := time.perf_counter()) < end:
            before, mark = rng.choice(paragraphs) + "\n\n", f"{number}x{len(times)}"
            try:
                body = urlencode({"language": "en-US", "text": before + MISTAKE + mark})
                connection.request("POST", "/v2/check", body)
                last = json.load(connection.getresponse())["matches"][-1]
                offset = len(before.encode("utf-16-le")) // 2 + MISTAKE.index("then")
                mixed += last["offset"] != offset or not last["context"]["text"].endswith(f" {mark}")
            except (OSError, ValueError, LookupError, http.client.HTTPException):
                failed += 1
                connection.close()
            times.append(1e3 * (time.perf_counter() - started))
        return times, failed, mixed

    with serving("confusables", "serve") as server, ThreadPoolExecutor(CLIENTS) as pool:
        end, memory = time.perf_counter() + SECONDS, []
        results = pool.map(client, range(CLIENTS))
        for _ in range(3):
            time.sleep(SECONDS / 3)
            memory.append(f"{megabytes_of(server.process):.1f}")
        times, failed, mixed = zip(*results, strict=True)
    every = [each for part in times for each in part]
    header("clients", "replies", "failed", "mixed up", "95th percentile, ms", "MB after 10, 20 and 30 s")
    row(CLIENTS, len(every), sum(failed), sum(mixed), percentile(every, 95), ", ".join(memory))


if __name__ == "__main__":
    with workspace(__doc__) as data:
        lines = list(
            filter(None, (data / "english/test/wikipedia.txt").read_text(encoding="utf-8").split("\n"))
        )
        editing(lines)
        load(lines)
