import io
import zipfile

import pytest

from corpora.markup import docx
from corpora.markup.docx import docx_text
from corpora.markup.masks import PLACEHOLDER
from corpora.support.errors import InputError
from tests.support import docx_of

SCHEMAS = "http://schemas.openxmlformats.org"
NAMESPACES = (
    f'xmlns="{SCHEMAS}/wordprocessingml/2006/main" xmlns:m="{SCHEMAS}/officeDocument/2006/math"'
    f' xmlns:mc="{SCHEMAS}/markup-compatibility/2006"'
)


def package(body, notes=""):
    def refers_to(kind, target):
        return f'<Relationships><Relationship Type="{SCHEMAS}/{kind}" Target="{target}"/></Relationships>'

    with zipfile.ZipFile(data := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("_rels/.rels", refers_to("officeDocument", "/text/Main.xml"))
        archive.writestr("text/_rels/main.xml.rels", refers_to("footnotes", "../notes.xml"))
        archive.writestr("text/main.xml", f"<document {NAMESPACES}>{body}</document>")
        archive.writestr("notes.xml", f"<footnotes {NAMESPACES}>{notes}</footnotes>")
    return data.getvalue()


def run(text):
    return f"<r><t>{text}</t></r>"


BOX = f"<txbxContent><p>{run('box')}</p></txbxContent>"
BOX_TWICE = (
    f"<mc:AlternateContent><mc:Choice>{BOX}</mc:Choice><mc:Fallback>{BOX}</mc:Fallback></mc:AlternateContent>"
)


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        (f"<p>{run('o')}<r>{BOX_TWICE}</r>{run('ne')}</p>", "one\n\nbox\n\n"),
        (f"<p><moveFrom>{run('a')}</moveFrom>{run('b')}<moveTo>{run('a')}</moveTo></p>", "ba\n\n"),
        (f"<p><del><r><tab/><delText>a</delText></r></del><ins>{run('b')}</ins></p>", "b\n\n"),
        (f"<p><pPr><rPr><del/></rPr></pPr>{run('a ')}</p><p>{run('b')}</p>", "a b\n\n"),
        (f"<p>{run('a ')}<m:oMath><m:r><m:t>x</m:t></m:r></m:oMath></p>", f"a {PLACEHOLDER}\n\n"),
        ("<p><pPr><tabs><tab/></tabs></pPr><r><instrText>PAGE</instrText><tab/></r></p>", "\t\n\n"),
    ],
)
def test_reads_each_word_once(body, expected):
    assert docx_text("a.docx", package(body)) == expected


def test_notes_follow_the_body():
    data = package(f"<p>{run('a')}</p>", notes=f"<footnote><p>{run('b')}</p></footnote>")
    assert docx_text("a.docx", data) == "a\n\nb\n\n"


def test_the_usual_body_needs_no_relationship():
    assert docx_text("a.docx", docx_of(["more th", "en"], ["two"])) == "more then\n\ntwo\n\n"


def test_refuses_what_is_damaged():
    with zipfile.ZipFile(empty := io.BytesIO(), "w"):
        pass
    for data in (b"text", empty.getvalue(), docx_of(["<"]), package("<p>" * 2000 + "</p>" * 2000)):
        with pytest.raises(InputError, match=r"a\.docx: is not a readable Word document"):
            docx_text("a.docx", data)


def test_the_limit_counts_all_parts(monkeypatch):
    monkeypatch.setattr(docx, "MAX_UNPACKED_SIZE", 10**6)
    with pytest.raises(InputError, match=r"a\.docx: is too large.* 1 MB"):
        docx_text("a.docx", package(" " * 600_000, notes=" " * 600_000))
