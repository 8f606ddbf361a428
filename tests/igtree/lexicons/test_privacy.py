import json
import shutil
import sqlite3
import subprocess
import sys
from contextlib import closing

import pytest

from corpora.tokens.sentences import sentences_of
from corpora.tokens.tokenizer import Tokenizer
from igtree import InputError, Predictor
from igtree.lexicons.contents import Contents
from igtree.lexicons.exchange import exported
from igtree.lexicons.lexicon import Counts
from igtree.lexicons.profile import Profile
from igtree.lexicons.secrets import GAP, without_secrets
from tests.support import FIXTURES

# What leads up to each secret, and the secret.
SECRETS = [
    *(
        ("Please use", secret)
        for secret in (
            "4111111111111111",
            "4929 1735 8846 2291",
            "4929-1735-8846-2291",
            "3782\u00a0822463\u00a010005",
            "٤٩٢٩١٧٣٥٨٨٤٦٢٢٩١",
            "078-05-1120",
            "839201",
            "GB82 WEST 1234 5698 7654 32",
            "sk-proj-Zq81xWm4Tt0pLk93",
            "ghp_aB3dE5fG7hJ9kL1mN3pQ",
            "550e8400-e29b-41d4-a716-446655440000",
            "W269N-WFGWX-YVC9B-4J6C9",
            "wJalrXUtnFEMIbPxRfiCY",
            "Tr0ub4dor&3",
            "xK9#mP2$vL5",
            "Zummer2024",
            "ssw0rd",
            "zunter7",
            "zX9!kQ2w",
            "4929,1735,8846,2291",
            "deadbeefcafebabedeadbeef",
        )
    ),
    ("My password is", "zwordfish"),
    ("The password for the router is", "zunter2"),
    ("Mein Passwort ist", "zeheim"),
    ("My PIN is", "48213"),
    ("passphrase:", "zorrect zorse zattery"),
]
ORDINARY = (
    "In 2024 we paid $1,250,000.50 on 2024-01-15 at 10:30am for COVID-19 tests, B12, mp3s, R2D2, H2SO4, a"
    " 1920x1080 screen, AT&T, McDonald's, JavaScript, getElementsByTagName, 19th-century Angstschweiß,"
    " ann1985@example.org, https://example.org/a.html?page=2 and report2024.pdf. I forgot my password again."
)


def words(predictor, text, n=5):
    return [each.word for each in predictor.suggest(text, n)]


def everything_in(folder):
    """The names and the bytes of its files, and an export, in lower case."""
    with closing(Profile(folder)) as profile:
        data = exported(profile.contents())
    for path in folder.rglob("*"):
        data += path.name.encode() + (path.read_bytes() if path.is_file() else b"")
    return data.decode(errors="replace").lower()


def as_version_1(folder, text):
    """A profile that has learned the text as version 1 did: every token, and compounds in pieces."""
    sentences = list(sentences_of(text, Tokenizer()))
    with closing(Profile(folder)) as profile:
        profile.add(Contents(Counts.of(sentences), list(map(" ".join, sentences)), []), replayable=True)
    with closing(sqlite3.connect(folder / "profile.sqlite")) as db:
        db.execute("PRAGMA user_version = 1")


def pieces(secret):
    return [token for token in Tokenizer().split(secret) if len(token) > 2 and token not in ("WEST", "proj")]


def assert_not_offered(predictor, lead, secret, before=""):
    for piece in pieces(secret):
        offered = predictor.suggest(f"{before}{lead} {piece[:-1]}", 20)
        assert all(each.source == "trie" for each in offered if each.word.lower() == piece.lower())
        assert piece.lower() not in predictor.complete(before + lead, 0.05).text.lower()


@pytest.mark.parametrize(("lead", "secret"), SECRETS)
def test_a_secret_is_neither_stored_nor_offered(english, tmp_path, lead, secret):
    text = f"{lead} {secret}. Tell Zorvath.\n" * 3
    with Predictor(english, tmp_path, new_words="always") as predictor:
        predictor.learn(text)
        assert_not_offered(predictor, lead, secret, before=text)
        assert GAP not in predictor.complete(lead, 0).text
        assert "Zorvath" in words(predictor, "Zorv")
    stored = everything_in(tmp_path)
    assert not [piece for piece in pieces(secret) if piece.lower() in stored]


@pytest.mark.parametrize(("lead", "secret"), SECRETS)
def test_a_secret_in_a_version_1_profile_is_not_offered_and_can_be_erased(english, tmp_path, lead, secret):
    as_version_1(tmp_path, f"{lead} {secret}. Tell Zorvath.\n" * 3)
    with Predictor(english, tmp_path) as predictor:
        assert_not_offered(predictor, lead, secret)
        assert "Zorvath" in words(predictor, "Zorv")
        predictor.forget(secret)
    stored = everything_in(tmp_path)
    assert not [piece for piece in pieces(secret) if piece.lower() in stored]


@pytest.mark.parametrize(
    "secret",
    [
        "p@ssword!x",
        "p@ss1",
        "Blue-Otter-42",
        "https://ann:opensesame@example.org",
        "https://example.org/?token=opensesame",
    ],
)
def test_a_secret_made_of_words_and_symbols_goes_whole(secret):
    assert without_secrets(f"用 {secret}, then.") == f"用 {GAP}, then."


def test_ordinary_numbers_and_names_are_no_secrets():
    assert without_secrets(ORDINARY) == ORDINARY


@pytest.mark.parametrize("is_version_1", [False, True])
@pytest.mark.parametrize(
    ("written", "forgotten", "traces"),
    [
        ("Zorvath's dog and Zorvath-Quill", "zorvath", ["zorvath"]),
        ("Annick-Sophie", "Annick-Sophie", ["annick", "sophie"]),
        ("annick@zexample.org", "annick@zexample.org", ["annick", "zexample"]),
        ("https://zexample.org/quill.html", "https://zexample.org/quill.html", ["zexample", "quill"]),
        ("Zorvath van Quill", "“Zorvath van Quill.”", ["zorvath", "quill"]),
        ("Zorvath left. Quill stayed", "Zorvath left. Quill stayed", ["zorvath", "quill"]),
        ("İzmirli", "izmirli", ["zmirli"]),
        ("O’Quill", "o'quill", ["quill"]),
        ("张三丰", "张三丰", ["张", "丰"]),
    ],
)
def test_forgetting_any_text_leaves_no_trace(english, tmp_path, is_version_1, written, forgotten, traces):
    text = f"Ask Brindlow about {written} today.\n" * 3 + "".join(
        f"Filler{n % 9} x{n}.\n" for n in range(300)
    )
    if is_version_1:
        as_version_1(tmp_path, text)
    with Predictor(english, tmp_path) as predictor:
        if not is_version_1:
            predictor.learn(text)
        predictor.forget(forgotten)
        assert "Brindlow" in words(predictor, "Brindl")
    stored = everything_in(tmp_path)
    assert not [trace for trace in traces if trace in stored]


def test_forgetting_a_compound_or_a_phrase_spares_other_uses_of_its_words(english):
    predictor = Predictor(english)
    predictor.learn("Zorvath-Quill is in New York. Zorvath is new. " * 2)
    predictor.forget("Zorvath-Quill")
    predictor.forget("New York")
    assert words(predictor, "Zorv") == ["Zorvath"]
    assert "new" in words(predictor, "a brand ne")
    with pytest.raises(InputError, match="nothing to forget"):
        predictor.forget(" ")


def test_forgetting_reaches_the_pads_files_but_for_the_draft(english, tmp_path):
    shutil.copy(FIXTURES / "pad-v1.json", tmp_path / "pad.json")
    (tmp_path / "subjects").mkdir()
    (tmp_path / "subjects" / "ask quillon about.txt").write_text("Ask Quillon about the mainsheet.")
    with Predictor(english, tmp_path) as predictor:
        predictor.forget("Quillon")
    assert "quillon" not in everything_in(tmp_path)
    assert "mainsheet" in (tmp_path / "subjects" / "ask about the.txt").read_text()
    kept = json.loads((tmp_path / "pad.json").read_text())
    assert (kept["text"], kept["subjects"]) == ("We met Zorvath. And then", ["ask about the"])


def test_an_import_leaves_secrets_out(igtree_command, here):
    as_version_1(here / "old", "My card is 4111111111111111, Zorvath.")
    igtree_command("profile", "export", "--profile", "old", "-o", "out")
    igtree_command("profile", "import", "out", "--profile", "new")
    assert "zorvath" in everything_in(here / "new")
    assert "4111" not in everything_in(here / "new")


def test_a_second_predictor_does_not_drop_the_first_ones_lock(english, tmp_path):
    write = "import sqlite3, sys; sqlite3.connect(sys.argv[1], timeout=0).execute('BEGIN IMMEDIATE')"
    with Predictor(english, tmp_path) as first, first.engine.personal.profile._transaction("IMMEDIATE"):
        Predictor(english, tmp_path).close()
        other = subprocess.run(
            [sys.executable, "-c", write, tmp_path / "profile.sqlite"], capture_output=True
        )
    assert b"database is locked" in other.stderr
