import gzip
import lzma
import sys
from pathlib import Path

import pytest

import igtree
from corpora.reading import sources
from corpora.reading.files import Choices, CorpusFile
from corpora.reading.formats.table import PLAIN, format_for
from corpora.reading.formats.unread import unread_structure
from corpora.reading.sources import find_sources
from corpora.support.errors import InputError
from tests.corpora.reading.samples import (
    SENTENCES,
    A,
    B,
    containers,
    jsonl_of,
    read,
    tar_of,
    tokenized,
    zip_of,
)

if sys.version_info >= (3, 14):
    from compression import zstd
else:
    from backports import zstd

pytestmark = pytest.mark.usefixtures("here")
FILES = {name: c.encode() if isinstance(c, str) else c for name, c in containers(SENTENCES).items()}
CHAT = f"1/3/24, 10:00 - Ann: {A} Zorvath Zorvath\n1/3/24, 10:01 - Bo: {B} Quillon Quillon\n"


@pytest.mark.parametrize("name", FILES)
def test_every_container_gives_the_same_tokens_however_it_is_packed_or_named(name, caplog):
    data, expected = FILES[name], tokenized(SENTENCES)
    assert read(name, data) == expected
    assert [record.levelname != "WARNING" and "read as" in record.message for record in caplog.records] == [
        True
    ]
    assert read("nameless", data) == expected
    assert read(f"{name}.zst", zstd.compress(data[:50]) + zstd.compress(data[50:])) == expected
    assert read("a.zip", zip_of({f"in/{name}.gz": gzip.compress(data)})) == expected
    assert read("a.tar.xz", lzma.compress(tar_of({f"./{name}": data}))) == expected


@pytest.mark.parametrize("name", FILES)
def test_the_end_of_a_block_may_fall_anywhere(name, monkeypatch):
    content = containers(SENTENCES * 10)[name]
    for size in range(700, 707):
        monkeypatch.setattr(sources, "BLOCK_SIZE", size)
        assert read(name, content) == tokenized(SENTENCES * 10)


@pytest.mark.parametrize("name", FILES)
def test_a_damaged_file_is_read_or_refused_by_name(name):
    data = FILES[name]
    for at in range(1, len(data), len(data) // 25):
        for damaged in (data[:at], data[:at] + b'"\xff<' + data[at + 3 :]):
            try:
                read(name, damaged)
            except InputError as error:
                assert name in str(error)


def test_every_container_gives_the_same_model(igtree_command):
    Path("plain.txt").write_text("\n".join(SENTENCES), "utf-8")
    igtree.train("plain.txt", output="expected")
    for name, data in FILES.items():
        igtree_command("train", "-", "-o", "model", stdin=data)
        assert Path("model").read_bytes() == Path("expected").read_bytes(), name


@pytest.mark.parametrize("name", ["a.jsonl", "a.csv", "chat.txt", "kenlm.txt", "a.srt"])
def test_anything_can_still_be_read_as_plain_text(name, caplog):
    assert read(name, FILES[name], corpus_format="plain") == tokenized(FILES[name].decode().split("\n"))
    assert not caplog.records


def test_a_format_can_be_named_and_an_unknown_one_lists_the_rest():
    assert read("a.txt", "<b>Hello</b> there", corpus_format="html") == ["Hello there"]
    assert read("a.txt", f"x,{A[:9]}\n", corpus_format="csv", field="2") == [A[:9]]
    with pytest.raises(InputError, match=r"one of csv, .*whatsapp.* not 'yaml'"):
        read("a.txt", A, corpus_format="yaml")


@pytest.mark.parametrize(
    "text",
    [
        "Well, yes.\nNo, thanks.\nOh, dear.\nYes, sir.\nWhy, no.\nAh, well.\n",
        "\tAn indented line.\n\tAnother one.\n\tAnd a third.\n",
        "Chapter 1\nChapter 2\nChapter 3\n",
        "1,000 people came.\n2,000 stayed away.\n",
        '["Hello," he said.]\nShe did not answer.\n',
        "[1] A note.\n[2] Another.\n",
        "{Aside} He lies.\n",
        "From here to the sea is a mile.\nNote: it is steep.\n",
        "From: the editor\nTo: all readers\n\nThank you.\n",
        "1\nIt was a dark night.\n2\nThe sun rose.\n",
        "the\ncat\nsat\n",
        "a b c\nd e f\n",
    ],
)
def test_prose_that_resembles_a_format_stays_plain(text, caplog):
    assert read("a.txt", text) == tokenized(text.split("\n"))
    assert not caplog.records


def test_the_real_text_files_stay_plain(data):
    for source in find_sources([*data.rglob("*.txt"), *data.rglob("*.txt.xz")]):
        file = CorpusFile(source.name, source.blocks(), Choices(), set())
        assert (format_for(file, None), unread_structure(file)) == (PLAIN, None), source.name


@pytest.mark.parametrize(
    ("text", "kind"),
    [
        ('<?xml version="1.0"?>\n<tei><p>Hello</p></tei>', "XML"),
        ("<!DOCTYPE html>\n<p>Hello", "HTML"),
        ("{'text': 'Hello'}\n{'text': 'Bye'}\n", "JSON"),
        ("[10:00] <ann> hello\n[10:01] <bo> hi\n[10:02] <ann> bye\n", "a log or a chat"),
        ("# text = Hi\n" + "1\tHi\thi\tINTJ\t_\t_\t0\troot\t_\t_\n" * 30, "a treebank"),
        ("BEGIN:VCARD\nFN:Ann\nEND:VCARD\n", "address book"),
    ],
)
def test_an_unknown_structure_is_never_read_in_silence(text, kind, caplog):
    assert read("a.txt", text) == tokenized(text.split("\n"))
    assert kind in caplog.text and "--corpus-format" in caplog.text
    assert read("a.zip", zip_of({"a.txt": text, "b.txt": A})) == tokenized([A])
    assert "skipped a.zip/a.txt" in caplog.text


def test_a_folder_of_shards_gets_one_note(igtree_command):
    Path("shards").mkdir()
    for number in range(3):
        Path(f"shards/{number}.jsonl").write_bytes(FILES["a.jsonl"])
    said = igtree_command("tokenize", "shards").stderr
    assert said == f"note: {Path('shards/0.jsonl')}: read as JSON Lines, taking the field 'text'\n"


def test_strings_are_plain_unless_a_format_is_asked_for():
    assert igtree.Subject(texts=CHAT).lexicon.words.total > 25
    chosen = igtree.Subject(texts=CHAT, corpus_format="auto", author="Bo").lexicon.words.total
    assert chosen == igtree.Subject(texts=f"{B} Quillon Quillon").lexicon.words.total


def test_a_profile_learns_only_its_owners_words(igtree_command):
    Path("chat.txt").write_text(CHAT, "utf-8")
    igtree_command("profile", "learn", "chat.txt", "--author", "ann", "--profile", "mine")
    shown = igtree_command("profile", "show", "--profile", "mine").stdout.lower()
    assert "zorvath" in shown and "quillon" not in shown


def test_an_author_must_exist_but_need_not_be_in_every_file(igtree_command):
    Path("chat.txt").write_text(CHAT, "utf-8")
    Path("other.txt").write_text("1/3/24, 10:00 - Cy: Hello.\n")
    Path("notes.txt").write_text("Hello.")
    assert igtree_command("tokenize", "chat.txt", "other.txt", "--author", "Cy").stdout == "Hello .\n"
    assert "'Ann', 'Bo'" in igtree_command("tokenize", "chat.txt", "--author", "Cy", status=2).stderr
    assert "--author cannot" in igtree_command("tokenize", "notes.txt", "--author", "Cy", status=2).stderr


@pytest.mark.parametrize(
    "command",
    [
        "train a.jsonl -o out",
        "update model a.jsonl -o out",
        "evaluate a.jsonl -m model",
        "window a.jsonl",
        "curve a.jsonl -t a.jsonl --sizes 10",
        "simulate a.jsonl -m model",
        "keypad-evaluate a.jsonl -m model",
        "keypad-rules a.jsonl -o out",
        "profile learn a.jsonl --profile mine",
        "suggest The -m model --subject a.jsonl",
    ],
)
def test_every_command_takes_a_field(igtree_command, command):
    Path("a.jsonl").write_text(jsonl_of([{"question": A, "answer": B}] * 3))
    igtree.train(texts=SENTENCES, ranked=True, output="model")
    assert "'question', 'answer'; choose with --field" in igtree_command(*command.split(), status=2).stderr
    assert "taking the field 'answer'" in igtree_command(*command.split(), "--field", "answer").stderr


def test_the_checker_trains_on_records_and_checks_them_as_text(confusables_command):
    records = [{"question": "It is larger than that one.", "answer": "And then we all left."}] * 60
    Path("a.jsonl").write_text(jsonl_of(records))
    Path("sets").write_text("then/than\n")
    both = "--field", "question", "--field", "answer"
    assert "1 sets" in confusables_command("train", "a.jsonl", "--sets", "sets", "-o", "model", *both).stderr
    assert "then/than" in confusables_command("evaluate", "a.jsonl", "-m", "model", *both).stdout
    assert "note:" not in confusables_command("check", "a.jsonl", "-m", "model").stderr
