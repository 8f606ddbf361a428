"""The same sentences in every container."""

import csv
import io
import json
import tarfile
import zipfile
from email.message import EmailMessage
from pathlib import Path
from xml.sax.saxutils import escape

from corpora.reading.files import Choices
from corpora.reading.prose import whole_texts
from corpora.reading.sources import find_sources
from corpora.tokens.tokenizer import Tokenizer

SENTENCES = [
    "The ferry leaves at six, and Zoë isn’t ready.",
    'She said "wait for me" & ran for her coat.',
    "We had crêpes; they cost 4.50 each.",
    "Nobody minded the rain that evening.",
]
A, B, C, D = SENTENCES


def tokenized(paragraphs):
    return [" ".join(tokens) for tokens in map(Tokenizer().split, paragraphs) if tokens]


def read(name, content, **choices):
    """Saves the file in the current folder, and gives its paragraphs as tokens with spaces between."""
    Path(name).write_bytes(content.encode() if isinstance(content, str) else content)
    return tokenized("\n".join(whole_texts(find_sources(name), Choices(**choices))).split("\n"))


def zip_of(members):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return packed.getvalue()


def tar_of(members, mode="w"):
    packed = io.BytesIO()
    with tarfile.open(fileobj=packed, mode=mode) as archive:
        for name, content in members.items():
            data = content.encode() if isinstance(content, str) else content
            entry = tarfile.TarInfo(name)
            entry.size = len(data)
            archive.addfile(entry, io.BytesIO(data))
    return packed.getvalue()


def table_of(rows, **dialect):
    text = io.StringIO()
    csv.writer(text, **dialect).writerows(rows)
    return text.getvalue()


def records_of(sentences, key="text"):
    return [{"id": n, "url": f"https://example.org/{n}", key: each} for n, each in enumerate(sentences)]


def jsonl_of(records):
    return "".join(json.dumps(record) + "\n" for record in records)


def mail_of(body, sender="Ann Lee <ann@example.org>", **content):
    mail = EmailMessage()
    mail["From"], mail["To"], mail["Subject"] = sender, "bo@example.org", "The trip"
    mail.set_content(body, **content)
    return mail


def mbox_of(mails):
    return b"".join(b"From someone Fri Mar  1 10:00:00 2024\n" + bytes(mail) + b"\n" for mail in mails)


def wiki_of(*pages, site=""):
    return f'<mediawiki xmlns="http://www.mediawiki.org/xml/export-0.11/">{site}{"".join(pages)}</mediawiki>'


def page_of(*revisions, head="<title>Ferry</title><ns>0</ns>"):
    texts = (
        f"<revision><comment>a fix</comment><text>{escape(each)}</text></revision>" for each in revisions
    )
    return f"<page>{head}{''.join(texts)}</page>"


def epub_of(chapters, **others):
    """The chapters are stored in the opposite of their reading order, after a table of contents."""
    names = [f"part {len(chapters) - n}" for n in range(len(chapters))]
    items = "".join(
        f'<item id="{name}" href="{name.replace(" ", "%20")}.xhtml" media-type="application/xhtml+xml"/>'
        for name in names
    )
    items += '<item id="nav" href="nav.xhtml" properties="nav"/>'
    spine = "".join(f'<itemref idref="{name}"/>' for name in ["nav", *names])
    page = "<!DOCTYPE html><html><head><title>A Book</title></head><body>{}</body></html>"
    return zip_of(
        {
            "mimetype": "application/epub+zip",
            "META-INF/container.xml": '<container><rootfile full-path="book/a.opf"/></container>',
            "book/a.opf": f"<package>{items}{spine}</package>",
            "book/nav.xhtml": page.format("Contents"),
            **{f"book/{name}.xhtml": page.format(body) for name, body in zip(names, chapters, strict=True)},
            **others,
        }
    )


def odt_of(body):
    content = f"<office:document-content><office:text>{body}</office:text></office:document-content>"
    return zip_of({"mimetype": "application/vnd.oasis.opendocument.text", "content.xml": content})


def cues_of(texts, mark=","):
    return "".join(
        f"{n}\n00:00:{n:02}{mark}000 --> 00:00:{n + 1:02}{mark}000\n{text}\n\n"
        for n, text in enumerate(texts, 1)
    )


def containers(sentences):
    """By file name."""
    rows = [[n, "2024-03-01", each] for n, each in enumerate(sentences)]
    messages = [{"id": 1, "type": "message", "from": "Ann", "text": each} for each in sentences]
    rtf = "\\par\n".join(sentences)
    return {
        "a.jsonl": jsonl_of(records_of(sentences)),
        "a.json": json.dumps({"version": "1.0", "data": records_of(sentences, "review")}, indent=1),
        "a.csv": table_of([["id", "date", "text"], *rows]),
        "a.tsv": "".join(f"{n}\teng\t{each}\n" for n, each in enumerate(sentences)),
        "a.xml": wiki_of(*map(page_of, sentences)),
        "a.srt": cues_of(sentences),
        "a.vtt": "WEBVTT\n\n" + cues_of(map(escape, sentences), "."),
        "a.eml": bytes(mail_of("\n\n".join(sentences), cte="quoted-printable")),
        "a.mbox": mbox_of(map(mail_of, sentences)),
        "chat.txt": "".join(f"01/03/2024, 10:00 - Ann: {each}\n" for each in sentences),
        "result.json": json.dumps({"name": "Family", "messages": messages}),
        "a.epub": epub_of([f"<p>{escape(each)}</p>" for each in sentences]),
        "a.odt": odt_of("".join(f"<text:p>{escape(each)}</text:p>" for each in sentences)),
        "a.rtf": "{\\rtf1\\ansi " + "".join(c if c.isascii() else f"\\u{ord(c)}?" for c in rtf) + "}",
        "kenlm.txt": "".join(f"<s> {each} </s>\n" for each in sentences),
    }
