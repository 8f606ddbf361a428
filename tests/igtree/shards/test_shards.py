"""Shards of a few examples, so that a small text meets every case of a large one."""

import errno
import random
import shutil
from pathlib import Path

import numpy as np
import pytest

import igtree
from igtree.shards import forecasting, planning, records, runners, sizing, spool, work
from igtree.shards.joining import Grown, Joined, Piece
from igtree.trie.layout import counts_only
from tests.support import STORY, random_text, toy_language


@pytest.fixture
def shards_of(monkeypatch):
    def limit(examples):
        monkeypatch.setattr(sizing, "FEWEST_EXAMPLES", examples)
        monkeypatch.setattr(sizing, "_MOST", examples)
        monkeypatch.setattr(spool, "BLOCK", 97)

    return limit


def mixed_text(seed):
    rng = random.Random(seed)
    text = random_text(seed, 900, words=rng.choice([4, 40, 300])).replace("w1 ", "W1 . ")
    return text + "\n" + STORY * 3 + "again and " * rng.choice([0, 150]) + "so on\n" * rng.choice([0, 120])


def assert_same_in_shards(text, **settings):
    igtree.train(texts=[text], output="whole", **settings)
    igtree.train(texts=[text], output="sharded", work="work", **settings)
    assert Path("sharded").read_bytes() == Path("whole").read_bytes()
    assert not list(Path("work").iterdir())


PLAIN = [
    {},
    {"left": 2, "right": 4, "mute": 9},
    {"left": 0, "right": 2},
    {"mute": 4},
    {"tokens": 500, "right": 0},
    {"weighting": "gain_ratio"},
]
RANKED = [
    {},
    {"left": 1},
    {"left": 6},
    {"mute": 3},
    {"min_count": 2},
    {"max_size": 16_000},
    {"max_size": 10**7},
]


@pytest.mark.parametrize(
    ("seed", "settings"), list(enumerate(PLAIN + [each | {"ranked": True} for each in RANKED]))
)
def test_shards_give_the_same_file(here, shards_of, seed, settings):
    shards_of(100)
    assert_same_in_shards(mixed_text(seed), **settings)


@pytest.mark.parametrize("ranked", [False, True])
@pytest.mark.parametrize("text", ["one", "same " * 300, "a b\n" * 200], ids=["one", "same", "lines"])
def test_a_frequent_word_does_not_overflow_its_shard(here, shards_of, monkeypatch, text, ranked):
    shards_of(50)
    parts, cut = [], planning.cut
    monkeypatch.setattr(planning, "cut", lambda *given: [parts.append(each) or each for each in cut(*given)])
    assert_same_in_shards(text, ranked=ranked, left=3)
    assert all(part.examples <= 50 for part in parts if not part.is_large)


def failing_after(monkeypatch, finished, error):
    """Returns the list of the files that get written."""
    save, saved = records.save, []

    def counted(path, value):
        if 0 <= finished <= len(saved):
            raise error
        save(path, value)
        saved.append(path.name)

    monkeypatch.setattr(runners.records, "save", counted)
    return saved


@pytest.mark.parametrize("ranked", [False, True])
@pytest.mark.parametrize("share", [0.1, 0.5, 0.8])
def test_a_run_resumes_without_growing_a_shard_twice(here, shards_of, monkeypatch, ranked, share):
    shards_of(200)
    Path("text").write_text(mixed_text(1))

    def train(finished):
        with monkeypatch.context() as patch:
            saved.append(failing_after(patch, finished, KeyboardInterrupt))
            igtree.train("text", output=f"model{finished}", work="work", ranked=ranked, threads=1)

    saved = []
    train(-1)
    with pytest.raises(KeyboardInterrupt):
        train(int(share * len(saved[0])))
    train(-2)
    whole, before, after = ([name for name in names if "grown" in name] for names in saved)
    assert before + after == whole
    assert Path("model-2").read_bytes() == Path("model-1").read_bytes()
    assert sorted(path.name for path in here.rglob("*")) == ["model-1", "model-2", "text", "work"]


def interrupt_a_run(monkeypatch, finished):
    Path("text").write_text(mixed_text(1))
    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        failing_after(patch, finished, KeyboardInterrupt)
        igtree.train("text", output="model", work="work")


def test_files_lost_in_a_power_cut_are_made_again(here, shards_of, monkeypatch):
    shards_of(200)
    interrupt_a_run(monkeypatch, 60)
    for path in sorted(Path("work").glob("*/*-*"))[::2]:
        path.write_bytes(bytes(path.stat().st_size))
    igtree.train("text", output="model", work="work")
    igtree.train("text", output="whole")
    assert Path("model").read_bytes() == Path("whole").read_bytes()


def test_changed_text_is_not_resumed(here, shards_of, monkeypatch):
    shards_of(200)
    interrupt_a_run(monkeypatch, 8)
    Path("text").write_text(STORY)
    assert igtree.train("text", output="model", work="work").nodes == igtree.train("text").nodes


def test_experts_resume(confusables_command, monkeypatch):
    Path("text").write_text(toy_language(0, 3000))
    confusables_command("train", "text", "-o", "whole")
    with monkeypatch.context() as patch:
        failing_after(patch, 5, KeyboardInterrupt)
        stopped = confusables_command("train", "text", "-o", "model", "--threads", 1, status=130)
    assert "the same command resumes it" in stopped.stderr
    saved = failing_after(monkeypatch, -1, None)
    assert "resuming" in confusables_command("train", "text", "-o", "model").stderr
    assert saved and "set-0" not in saved
    assert Path("model").read_bytes() == Path("whole").read_bytes()
    assert not Path("model.work").exists()


def test_too_little_disk_is_foreseen(igtree_command, monkeypatch):
    Path("text").write_text(mixed_text(0))
    usage = shutil.disk_usage(".")._replace(free=1000)
    monkeypatch.setattr(shutil, "disk_usage", lambda folder: usage)
    message = igtree_command("train", "text", "-o", "model", "--work", "shards", status=2).stderr
    assert "shards: has 0.001MB free, but about" in message
    assert not Path("model").exists()


def peak_and_forecast(monkeypatch, text, free=None, **settings):
    """The most that the work folder and the model take together, and what was foreseen."""
    sizes, forecasts = [], []
    replace, reserve = Path.replace, work.Work.reserve

    def taken():
        return sum(path.stat().st_size for path in Path().rglob("*") if path.is_file())

    with monkeypatch.context() as patch:
        patch.setattr(Path, "replace", lambda *paths: (sizes.append(taken()), replace(*paths)))
        patch.setattr(work.Work, "reserve", lambda run, size: (forecasts.append(size), reserve(run, size)))
        if free is not None:
            usage = shutil.disk_usage(".")
            patch.setattr(shutil, "disk_usage", lambda folder: usage._replace(free=free - taken()))
        igtree.train(texts=[text], output="model", work="work", threads=1, **settings)
    Path("model").unlink()
    return max(sizes), max(forecasts)


@pytest.mark.parametrize("settings", [{}, {"right": 0}, {"ranked": True}, {"ranked": True, "min_count": 2}])
@pytest.mark.parametrize("words", [4, 3000])
def test_the_disk_forecast_is_above_the_peak(here, monkeypatch, words, settings):
    monkeypatch.setattr(sizing, "FEWEST_EXAMPLES", 20_000)
    peak, forecast = peak_and_forecast(monkeypatch, random_text(0, 80_000, words=words), **settings)
    assert peak <= forecast
    assert words == 4 or forecast < 2.5 * peak


def test_a_close_disk_gets_a_close_forecast(here, monkeypatch):
    monkeypatch.setattr(forecasting, "_SAMPLE", 20_000)
    text = random_text(0, 50_000, words=300) * 4
    _, at_worst = peak_and_forecast(monkeypatch, text, ranked=True)
    peak, counted = peak_and_forecast(monkeypatch, text, free=at_worst // 2, ranked=True)
    assert peak <= counted < 1.4 * peak


def test_a_full_disk_is_reported_and_the_work_is_kept(igtree_command, monkeypatch):
    Path("text").write_text(mixed_text(0))
    failing_after(monkeypatch, 4, OSError(errno.ENOSPC, "No space left on device"))
    message = igtree_command("train", "text", "-o", "model", "--work", "shards", status=2).stderr
    assert "shards: cannot write: no space left on device; the run needs about" in message
    assert list(Path("shards").glob("*/tokens.raw"))


def test_a_work_folder_that_is_a_file_is_refused(igtree_command):
    Path("text").write_text(STORY)
    assert (
        "text: cannot write" in igtree_command("train", "text", "-o", "m", "--work", "text", status=2).stderr
    )


def test_counts_stay_right_past_two_billion(here):
    huge = 3 * 2**31
    pieces = []
    for depth, is_shard, value, first_child, first_count, tally in [
        (0, False, [0], [1, 3], [0, 1], [2 * huge]),
        (1, False, [5], [1, 1], [0, 1], [huge]),
        (0, True, [0, 6], [1, 2], [0, 1, 2], [huge, huge]),
    ]:
        arrays = map(np.array, ([-1], value, first_child, first_count, [7] * len(tally), tally))
        records.save(path := here / str(len(pieces)), Grown(counts_only(*arrays), np.empty(0)))
        pieces.append(Piece.of(path, depth, is_shard=is_shard))
    trie = Joined(np.array([-1]), pieces, 2 * huge).loaded()
    assert (trie.value.tolist(), trie.tally.tolist()) == ([0, 5, 6], [2 * huge, huge, huge])
    parts = planning.cut(planning.Part.root(), planning.Tallies.of(np.array([3, huge, 2, 2])), 10)
    assert [(part.examples, part.is_large) for part in parts] == [(3, False), (huge, True), (4, False)]


def test_tokens_are_read_past_two_billion(here):
    start = 2**31 + 5
    with Path("tokens").open("wb") as file:  # Sparse, so it takes no room.
        file.seek(4 * start)
        file.write(np.arange(1, 5, dtype=np.int32).tobytes())
    [(position, ids)] = spool.TokenFile("tokens", start + 4).blocks(1, part=slice(start, None))
    assert (position, ids.tolist()) == (start, [0, 1, 2, 3, 4, 0])
