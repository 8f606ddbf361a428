import json
import os
import random
import shutil
import sqlite3
import subprocess
import sys
import time
from contextlib import closing

import pytest

from igtree import InputError, Predictor
from igtree.lexicons.forgetting import digest
from igtree.lexicons.profile import Profile
from tests.support import FIXTURES

LEARNER = """
import sys
from igtree.lexicons.personal import Personal
personal = Personal(sys.argv[1])
for number in range(int(sys.argv[3])):
    personal.learn([[f"{sys.argv[2]}x{number}", *(f"filler{n}" for n in range(200))]])
    print(f"{sys.argv[2]}x{number}", flush=True)
"""


def words(predictor, text):
    return [each.word for each in predictor.suggest(text)]


def learner(folder, name, count):
    return subprocess.Popen(
        [sys.executable, "-c", LEARNER, folder, name, str(count)], stdout=subprocess.PIPE, text=True
    )


def uses(folder):
    with closing(Profile(folder)) as profile:
        return {form: count for form, count, _ in profile.contents().counts.forms}


def test_a_word_used_twice_comes_back_and_suggesting_changes_nothing(english, tmp_path):
    with Predictor(english, tmp_path / "p") as predictor:
        predictor.learn("Zorvath is here. Zorvath left a tpyo.")
    files = {path: path.read_bytes() for path in (tmp_path / "p").iterdir()}
    with Predictor(english, tmp_path / "p") as predictor:
        for _ in range(300):
            assert "Zorvath" in words(predictor, "I saw Zo")
            assert "Zorvath" in words(predictor, "I saw zo")
            assert "tpyo" not in words(predictor, "left a tp")
    assert {path: path.read_bytes() for path in (tmp_path / "p").iterdir()} == files
    assert os.name != "posix" or not any(path.stat().st_mode & 0o077 for path in (tmp_path / "p", *files))


def test_a_forgotten_word_is_erased_until_it_is_learned_anew(english, tmp_path):
    with Predictor(english, tmp_path) as predictor:
        predictor.learn("A secret of Zoërvath. Dear Zoërvath.")
        predictor.forget("ZOËRVATH")
        predictor.forget("much")
    assert b"secret of" not in (tmp_path / "profile.sqlite").read_bytes()
    with Predictor(english, tmp_path) as predictor:
        assert "Zoërvath" not in words(predictor, "Zoërvath, Zoërvath. Dear Zoë")
        assert "much" not in words(predictor, "Thank you very mu")
        assert "much" not in predictor.complete("Thank you very").text
        predictor.learn("So much.")
        assert "much" in words(predictor, "Thank you very mu")


def test_one_predictor_sees_what_another_learns_and_forgets(english, tmp_path):
    with Predictor(english, tmp_path) as one, Predictor(english, tmp_path) as other:
        one.learn("Ask Zorvath.")
        other.learn("Tell Zorvath.")
        assert "Zorvath" in words(one, "Zorv")
        other.forget("Zorvath")
        assert "Zorvath" not in words(one, "Zorv")


def test_a_kill_during_learning_loses_nothing_that_was_learned(tmp_path):
    rng, confirmed = random.Random(0), set()
    for round_ in range(25):
        with learner(tmp_path, f"round{round_}", 10**6) as process:
            confirmed.add(process.stdout.readline().strip())
            time.sleep(rng.random() / 50)
            process.kill()
            confirmed.update(line.strip() for line in process.stdout if line.endswith("\n"))
        found = uses(tmp_path)
        assert confirmed <= found.keys()
        assert found["filler0"] == found["filler199"] == len(found) - 200  # Whole sentences or none.


def test_two_processes_learn_at_once(tmp_path):
    for process in [learner(tmp_path / "new", name, 40) for name in ("one", "other")]:
        process.communicate()
        assert process.returncode == 0
    assert uses(tmp_path / "new")["filler0"] == 80


@pytest.mark.parametrize(
    "damage",
    [
        lambda data: data[:5000],
        lambda data: data[:1],
        lambda data: b"x" * 99,
        lambda data: data[:4096] + b"\xff" * (len(data) - 4096),
    ],
)
def test_a_damaged_profile_is_reported_and_left_alone(english, tmp_path, damage):
    (tmp_path / "profile.sqlite").write_bytes(
        damaged := damage((FIXTURES / "profile-v1.sqlite").read_bytes())
    )
    with pytest.raises(InputError, match=r"profile\.sqlite: the profile is damaged"):
        Predictor(english, tmp_path)
    assert (tmp_path / "profile.sqlite").read_bytes() == damaged


@pytest.mark.parametrize("version", [1, 2])
def test_each_version_opens_whole_and_a_newer_one_is_refused(english, tmp_path, version):
    shutil.copy(FIXTURES / f"profile-v{version}.sqlite", tmp_path / "profile.sqlite")
    with Predictor(english, tmp_path) as predictor:
        assert predictor.complete("We met Zorvath at the", 0.2).text == " old mill."
        assert "much" not in words(predictor, "Thank you very mu")
    with closing(sqlite3.connect(tmp_path / "profile.sqlite")) as db:
        db.execute("PRAGMA user_version = 99")
    with pytest.raises(InputError, match="upgrade igtree"):
        Predictor(english, tmp_path)


def test_version_1_is_upgraded_by_its_first_change(english, tmp_path):
    path = tmp_path / "profile.sqlite"
    shutil.copy(FIXTURES / "profile-v1.sqlite", path)
    before = uses(tmp_path)
    with Predictor(english, tmp_path) as predictor:
        assert path.read_bytes() == (FIXTURES / "profile-v1.sqlite").read_bytes()
        predictor.learn("Hello")
    assert uses(tmp_path) == before | {"Hello": 1}
    assert b"much" not in path.read_bytes()
    with Predictor(english, tmp_path) as predictor:
        assert "much" not in words(predictor, "Thank you very mu")


@pytest.mark.parametrize("version", [1, 2])
def test_export_and_import_carry_everything(igtree_command, here, version):
    export = FIXTURES / f"profile-v{version}.json"
    igtree_command("profile", "import", export, "--profile", "p")
    igtree_command("profile", "export", "--profile", "p", "-o", "out")
    assert json.loads((here / "out").read_bytes()) == json.loads(export.read_bytes()) | {
        "igtree_profile": 2,
        "forgotten": [digest("much")],
    }
    igtree_command("profile", "learn", "-", "--profile", "p", stdin="Zorvath again.")
    igtree_command("profile", "forget", "mill", "--profile", "p")
    shown = json.loads(igtree_command("profile", "show", "--profile", "p", "--json").stdout)
    assert (shown["commonest"]["Zorvath"], shown["forgotten"]) == (3, ["mill", "much"])
    for bad in ("plain text", '{"igtree_profile": 1}', (here / "out").read_text().replace(", 2,", ", -2,")):
        (here / "bad").write_text(bad)
        assert "bad: " in igtree_command("profile", "import", "bad", "--profile", "p", status=2).stderr
    assert "holds no profile" in igtree_command("profile", "show", "--profile", "none", status=2).stderr
