import bz2
import gzip
import lzma

import pytest

from corpora.reading import sources
from corpora.reading.sources import find_sources
from corpora.support.errors import InputError
from tests.support import STORY

POLISH = (
    "Wczoraj poszliśmy do małego sklepu, żeby kupić świeży chleb i mąkę na śniadanie dla całej rodziny.\n"
)
RUSSIAN = "Вчера мы пошли в маленький магазин, чтобы купить свежий хлеб и молоко для всей нашей семьи.\n"
SPANISH = "¿Qué pasó mañana? ¡Él está aquí, señor!\n"


def read(here, data, encoding=None):
    (here / "corpus").write_bytes(data)
    return "".join(find_sources("corpus")[0].read(encoding))


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
@pytest.mark.parametrize("pack", [bytes, gzip.compress, bz2.compress, lzma.compress])
def test_detects_encoding_and_compression(here, encoding, pack):
    assert read(here, pack(STORY.replace("\n", "\r\n").encode(encoding))) == STORY


@pytest.mark.parametrize(("text", "encoding"), [(POLISH, "cp1250"), (RUSSIAN, "cp1251"), (SPANISH, "cp1252")])
def test_detects_code_pages_and_says_so(here, caplog, text, encoding):
    assert read(here, (text * 5).encode(encoding)) == text * 5
    assert "--encoding" in caplog.text


def test_a_borrowed_word_that_is_repeated_leaves_text_western(here):
    text = "The naïve façade of the café is déjà vu for the señor.\n" * 9
    assert read(here, text.encode("cp1252")) == text


@pytest.mark.parametrize("encoding", ["utf-8", "cp1252"])
def test_waits_for_the_first_byte_that_is_not_ascii(here, monkeypatch, encoding):
    monkeypatch.setattr(sources, "BLOCK_SIZE", 64)
    text = "plain text\n" * 50 + STORY
    assert read(here, text.encode(encoding)) == text


def test_a_named_encoding_overrules_and_is_strict(here):
    assert read(here, "é".encode(), "latin-1") == "Ã©"
    with pytest.raises(InputError, match="corpus: byte 3 is not valid utf-8"):
        read(here, "café au".encode("cp1252"), "utf-8")
    for name in ("klingon", "base64"):
        with pytest.raises(InputError, match="not a known text encoding"):
            read(here, b"text", name)


def test_a_stray_byte_in_utf8_is_reported_and_passed(here, caplog):
    assert read(here, STORY.encode() + b"\xff end") == STORY + "\ufffd end"
    assert f"byte {len(STORY.encode())} is not valid utf-8" in caplog.text


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"%PDF-1.7\n1 0 obj", "PDF"),
        (b"\x89PNG\r\n\x1a\n\0\0", "PNG"),
        (bytes(range(256)) * 9, "binary"),
        (bytes(500), "binary"),
        (gzip.compress(STORY.encode())[:-20], "cut short"),
        (lzma.compress(STORY.encode())[:-20], "cut short"),
    ],
)
def test_refuses_what_is_not_text(here, data, cause):
    with pytest.raises(InputError, match=f"corpus: .*{cause}"):
        read(here, data)


def test_folders_are_sorted_and_hide_dot_files(here):
    for name in ("b.txt", "a/z.txt", ".git/config"):
        (here / name).parent.mkdir(exist_ok=True)
        (here / name).write_text("text")
    assert [source.path.as_posix() for source in find_sources(".")] == ["a/z.txt", "b.txt"]
