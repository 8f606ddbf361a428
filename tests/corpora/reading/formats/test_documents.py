import random

import pytest

from corpora.markup.formats import prose_lines
from corpora.reading.formats.documents import markup
from corpora.support.errors import InputError
from tests.corpora.reading.samples import (
    A,
    B,
    C,
    D,
    cues_of,
    epub_of,
    odt_of,
    page_of,
    read,
    tokenized,
    wiki_of,
)

pytestmark = pytest.mark.usefixtures("here")


def test_subtitles_keep_only_speech():
    cues = [
        '{\\an8}<font color="red">The ferry leaves</font>\nat six,',
        "and Zoë isn’t ready.",
        "[horn blows]\n(wind howling)",
        "- No.\n-CAPTAIN: Yes. (LAUGHS)",
        "Stop!",
        "Stop!",
        "♪ 1984 ♪",
        "42",
    ]
    assert read("a.srt", cues_of(cues)) == tokenized([A, "No.", "Yes.", "Stop!", "Stop!", "1984 42"])


def test_webvtt_without_notes_styles_and_voices():
    captions = (
        "WEBVTT - A film\nKind: captions\n\nSTYLE\n::cue { color: red }\n\n"
        f"first cue\n00:01.000 --> 00:02.000 line:0\n<v Ann Lee>{A}</v>\n\nNOTE check this\n\n"
        f"second\n00:02.000 --> 00:03.000\n<v.loud Bo><c.red>{B.replace('&', '&amp;')}</c>\n"
    )
    assert read("a.vtt", captions) == tokenized([A, B])


@pytest.mark.parametrize(
    "cues",
    [
        [" \nso<00:00:01.200><c> we</c>", "so we\n ", "so we\nwent to", "went to\n ", "went to\nthe sea"],
        ["so we", "so we\nwent to", "went to\nthe sea"],
        ["so", "so we", "so we went to", "so we went to\nthe sea"],
    ],
)
def test_rolling_captions_say_each_word_once(cues):
    assert read("a.vtt", "WEBVTT\n\n" + cues_of(cues, ".")) == ["so we went to the sea"]


def test_a_wiki_dump_gives_the_last_revision_of_its_articles():
    site = '<namespaces><namespace key="0"/><namespace key="14">Kategorie</namespace></namespaces>'
    dump = wiki_of(
        page_of(B, f"{A}\n[[Kategorie:Boats]]"),
        page_of(B, head="<title>Talk:Ferry</title><ns>1</ns>"),
        page_of(B, head="<title>Kategorie:Boats</title>"),
        page_of("#REDIRECT [[Ferry]] too", head='<title>Boat</title><ns>0</ns><redirect title="Ferry"/>'),
        page_of("#WEITERLEITUNG [[Ferry]]"),
        page_of(C),
        site=site,
    )
    assert read("dump.xml", dump) == tokenized([A, C])


def test_wikitext_keeps_only_prose():
    page = """{{Infobox|a={{b|c}}
|d=e}}__NOTOC__
[[File:Ferry.jpg|thumb|A [[boat]] at sea]]
The '''''ferry''''' ({{IPA|x}}) links [[island]]s and
[[Port (town)|ports]].<ref name="a">{{cite|title=Boats}} p. 4</ref><ref name=a /><!-- check -->
== History ==
{| class="wikitable"
! Year !! Boats
|-
| 1900 || two
|}
It runs&nbsp;[https://example.org all year].[https://example.org/b]
* One item
** Another item
After the list.
<gallery>
a.jpg|A picture
</gallery>
[[Category:Boats]] [[de:Fähre]]"""
    expected = ["The ferry links islands and ports.", "It runs all year.", "One item", "Another item"]
    assert read("a.xml", wiki_of(page_of(page))) == tokenized([*expected, "After the list."])


@pytest.mark.parametrize("dump", [wiki_of(page_of(A))[:-9], '<!DOCTYPE a [<!ENTITY b "c">]><mediawiki/>'])
def test_a_dump_that_is_cut_short_or_declares_entities_is_refused(dump):
    with pytest.raises(InputError, match=r"a.xml: its XML is damaged"):
        read("a.xml", dump, corpus_format="mediawiki")


def test_an_epub_without_note_numbers_and_one_with_drm():
    assert read("a.epub", epub_of([f'<p>{A}<a epub:type="noteref" href="#n">1</a></p>'])) == tokenized([A])
    locked = {
        "META-INF/encryption.xml": '<encryption><CipherReference URI="book/part%201.xhtml"/></encryption>'
    }
    with pytest.raises(InputError, match="DRM"):
        read("a.epub", epub_of([A], **locked))


def test_odt_with_notes_comments_and_changes():
    body = (
        "<text:tracked-changes><text:deletion><text:p>Gone</text:p></text:deletion></text:tracked-changes>"
        "<text:h>The<text:s/>trip</text:h><text:p>The <text:span>fer</text:span>ry<text:note>"
        f"<text:note-citation>1</text:note-citation><text:note-body><text:p>{D}</text:p></text:note-body>"
        "</text:note><office:annotation><dc:creator>Bo</dc:creator><text:p>Why?</text:p></office:annotation>"
        "<text:line-break/>left.</text:p>"
    )
    assert read("a.odt", odt_of(body)) == tokenized(["The trip", "The ferry left.", D])


def test_rtf_as_word_processors_write_it():
    rtf = (
        r"{\rtf1\ansi\ansicpg1252\deff0{\fonttbl{\f0 A;}{\f1\fcharset204 B;}{\f2\fcharset128 Mincho;}}"
        r"{\colortbl;\red0;}{\*\generator Writer}{\info{\author Ann}}{\header Page 1\par}"
        r"\pard Caf\'e9 {\b isn}\rquote t {\f1 \'e4\'e0} {\f2 \'93\'fa} \uc1\u-10179?\u-8704?\par"
        r'{\pict\bin4 }}{{ 89504e}{\field{\*\fldinst HYPERLINK "https://example.org"}{\fldrslt A link}} '
        r"{\v hidden}{\deleted gone}\{x\} \u233\'e9t\u233e\cell Next\row}"
    )
    assert read("a.rtf", rtf) == tokenized(["Café isn’t да 日 😀", "A link {x} été", "Next"])


BLOCKS = {
    "markdown": [
        f"{A}\n*{D}* [a link](https://example.org)\n\n",
        "# A title\n\n",
        "```\ncode here\n\nmore code\n```\n\n",
        f"- {A}\n\n    {D}\n- Next\n\n",
        "<!-- a comment\n\nthat goes on -->\n\n",
        f"> {A}\n> {D}\n\n",
        "| one | two |\n| --- | --- |\n| three | four |\n\n",
    ],
    "html": [
        f"<p>{A} <b>{D}</b></p>",
        "<script>\nlet a = '<p>';\n\n" + "call(it);\n" * 300 + "</script>",
        "<!-- <p>old text</p> -->",
        "<pre>\nsome <b>code</b>\n</pre>\n",
        f"<ul><li>{C}<li>{D}</ul>",
    ],
    "latex": [
        f"{A}\n\\emph{{{D}}} $x$\n\n",
        "\\begin{verbatim}\nab\n\ncd\n\\end{verbatim}\n\n",
        "% no\n",
    ],
    "rst": [f"{A}\n{D}\n\n", "Title\n=====\n\n", "Code::\n\n    one\n\n    two\n\n"],
}


@pytest.mark.parametrize("kind", BLOCKS)
def test_markup_in_windows_gives_what_it_gives_whole(kind, monkeypatch):
    monkeypatch.setattr(markup, "WINDOW", 1500)
    text = "".join(random.Random(1).choices(BLOCKS[kind], k=400))
    pieces = list(markup.prose_in_windows([text], kind))
    assert len(pieces) > 10
    assert tokenized("".join(pieces).split("\n")) == tokenized(prose_lines(text, kind).split("\n"))


@pytest.mark.parametrize(("kind", "start"), [("markdown", ""), ("html", "<p>")])
def test_one_long_paragraph_is_cut_between_words(kind, start, monkeypatch):
    monkeypatch.setattr(markup, "WINDOW", 500)
    pieces = list(markup.prose_in_windows([start + f"{D} " * 200], kind))
    assert max(map(len, pieces)) <= 501
    assert tokenized("".join(pieces).split("\n")) == tokenized([f"{D} " * 200])
