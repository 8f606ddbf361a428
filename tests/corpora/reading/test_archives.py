import gzip
import json
from pathlib import Path

import pytest

from corpora.reading import archives
from corpora.support.errors import InputError
from tests.corpora.reading.samples import A, B, C, epub_of, read, tar_of, tokenized, zip_of
from tests.support import docx_of

pytestmark = pytest.mark.usefixtures("here")


@pytest.mark.parametrize("pack", [zip_of, tar_of])
def test_an_archive_is_read_as_a_folder_is(pack, igtree_command):
    members = {
        "a.txt": A,
        "b/c.json": json.dumps([{"text": B}]),
        "b/d.docx": docx_of(C),
        "e.png": b"\x89PNG\r\n\x1a\n",
        "empty.txt": "",
        ".git/config": "hidden",
        "__MACOSX/a.txt": "hidden",
    }
    Path("packed").write_bytes(pack(members))
    result = igtree_command("tokenize", "packed")
    assert result.stdout.splitlines() == tokenized([A, B, C])
    assert "skipped packed/e.png: is a PNG" in result.stderr
    assert [path.name for path in Path().iterdir()] == ["packed"]


def test_nesting_is_limited():
    three_deep = zip_of({"b.tgz": tar_of({"c.zip": zip_of({"d.txt": A})}, "w:gz")})
    assert read("a.zip", three_deep) == tokenized([A])
    with pytest.raises(InputError, match="nested too deeply: the limit is 3"):
        read("a.zip", zip_of({"a.zip": three_deep}))


@pytest.mark.parametrize(
    "pack",
    [
        lambda text: zip_of({"a.txt": text}),
        lambda text: tar_of({"a.txt": text}, "w:gz"),
        lambda text: zip_of({"a.txt.gz": gzip.compress(text.encode())}),
        lambda text: zip_of({"a.zip": zip_of({f"{n}.txt": text[:90_000] for n in range(40)})}),
        lambda text: epub_of([text]),
    ],
)
def test_expansion_is_limited(pack, monkeypatch):
    monkeypatch.setattr(archives, "FREE_BYTES", 100_000)
    with pytest.raises(InputError, match=r"bomb: unpacks to too much.* 200 times its size"):
        read("bomb", pack("a " * 2_000_000))


@pytest.mark.parametrize(
    "data", [zip_of({"a.txt": A * 99}), tar_of({"a.txt": A * 999}), tar_of({"a": A}, "w:gz")]
)
def test_an_archive_that_is_cut_short_is_refused(data):
    with pytest.raises(InputError, match=r"packed.*(cut short|not a whole)"):
        read("packed", data[: len(data) // 2])


def test_a_spreadsheet_is_not_taken_for_an_archive_of_text():
    with pytest.raises(InputError, match="save it as CSV"):
        read("a.xlsx", zip_of({"[Content_Types].xml": "<Types/>", "xl/workbook.xml": "<workbook/>"}))
