import json

import pytest

from tests.corpora.reading.samples import A, B, C, D, mail_of, mbox_of, read, tokenized

pytestmark = pytest.mark.usefixtures("here")


@pytest.mark.parametrize(
    "stamp",
    [
        "01/03/2024, 10:00 - ",
        "3/1/24, 9:05\u202fPM - ",
        "1/3/24 9:05 p.\u00a0m. - ",
        "01.03.24, 10:00 - ",
        "01-03-2024 10:00 - ",
        "01/03/2024 à 10:00 - ",
        "1.3.2024 klo 10.00 - ",
        "2024/3/1 下午9:05 - ",
        "2024. 3. 1. 오전 10:00 - ",
        "١\u200f/٣\u200f/٢٠٢٤، ١٠:٠٠ ص - ",
        "[01/03/2024, 10:00:59] ",
        "\u200e[3/1/24, 9:05:01\u202fAM] ",
        "[01.03.24 10:00:00] ",
        "[10:00, 01/03/2024] ",
    ],
)
def test_whatsapp_in_any_locale(stamp):
    lines = [
        "Messages and calls are end-to-end encrypted. Tap to learn more.",
        'Ann changed the subject to "Trip: June"',
        "Trip: \u200eAnn added you",
        f"Ann: {A}\nNote: {B}",
        "Bo: <Medien ausgeschlossen>",
        "Bo: \u200eimage absente",
        "Bo: This message was deleted",
        "Bo: POLL:\nWhen?\nOPTION: Six (1 vote)",
        f"\u202a+44 7700\u00a0900000\u202c: IMG-1.jpg (archivo adjunto)\n{C}",
        f"Ann: {D} <This message was edited>",
    ]
    chat = "".join(f"{stamp}{line}\r\n" for line in lines)
    assert read("_chat.txt", chat) == tokenized([A, f"Note: {B}", C, D])
    assert read("_chat.txt", chat, author="ann") == tokenized([A, f"Note: {B}", D])
    assert read("_chat.txt", chat, author="+44 7700 900000") == tokenized([C])


def test_a_whole_telegram_account():
    styled = [A[:4], {"type": "bold", "text": A[4:9]}, A[9:], {"type": "pre", "text": "x = 1"}]
    first = [
        {"type": "service", "actor": "Ann", "action": "create_group", "title": "Our trip", "text": ""},
        {"type": "message", "from": "Ann", "text": styled, "text_entities": [{"type": "plain", "text": A}]},
        {"type": "message", "from": None, "from_id": "user7", "text": B},
    ]
    second = [
        {"type": "message", "from": "Ann", "forwarded_from": "News", "text": C},
        {"type": "message", "from": "Ann", "photo": "photos/1.jpg", "text": ""},
    ]
    chats = {"about": "This page lists all chats.", "list": [{"messages": first}, {"messages": second}]}
    left = {"list": [{"messages": [{"type": "message", "from": "Ann", "text": D}]}]}
    export = json.dumps({"about": "Here is the data you requested.", "chats": chats, "left_chats": left})
    assert read("result.json", export) == tokenized([A, B, C, D])
    assert read("result.json", export, author="Ann") == tokenized([A, D])
    assert read("result.json", export, author="user7") == tokenized([B])


def test_telegram_in_html():
    message = '<div class="message default" id="message1"><div class="date">10:00</div>{}</div>'
    bodies = [
        f'<div class="from_name">\nAnn\n</div><div class="text">{A}<br><b>{C}</b></div>',
        f'<div class="text">{D}</div>',
        f'<div class="from_name">Bo</div><div class="text">{B}</div>',
    ]
    page = '<!DOCTYPE html><div class="text bold">Trip</div><div class="history">'
    page += "".join(map(message.format, bodies))
    assert read("messages.html", page) == tokenized([A, C, D, B])
    assert read("messages.html", page, author="Ann") == tokenized([A, C, D])


@pytest.mark.parametrize(
    "rest",
    [
        f"On Fri, 1 Mar 2024 at 10:00, Bo <bo@example.org> wrote:\n> {B}\n>\n>> {C}",
        f"On Fri, 1 Mar 2024 at 10:00, Bo Smith <\nbo@example.org> wrote:\n\n> {B}",
        f"Am 01.03.2024 um 10:00 schrieb Bo:\n> {B}",
        f"-----Original Message-----\nFrom: Bo\n\n{B}",
        f"________________________________\nVon: Bo\nGesendet: Freitag\nAn: Ann\n\n{B}",
        f"---------- Forwarded message ---------\n{B}",
        "-- \nAnn Lee\nFerry Office",
        "Sent from my iPhone",
    ],
)
def test_mail_leaves_out_what_the_sender_did_not_write(rest):
    assert read("a.eml", bytes(mail_of(f"{A}\n\n{rest}\n"))) == tokenized([A])


def test_answers_between_quotations_are_kept():
    body = f"Bo wrote:\n> {B}\n{A}\n\nAs for this:\n> {C}\n\n{D}\n"
    assert read("a.eml", bytes(mail_of(body))) == tokenized([A, "As for this:", D])


def test_wrapped_and_flowed_mail_is_joined():
    wrapped = f"Hi Bo,\n\n{A} {D[:17]}\n{D[18:]}\nAnn\n"
    assert read("a.eml", bytes(mail_of(wrapped))) == tokenized(["Hi Bo,", f"{A} {D}", "Ann"])
    flowed = mail_of("The fer \nry is  \nlate.\nSorry.\n", params={"format": "flowed", "delsp": "yes"})
    assert read("a.eml", bytes(flowed)) == ["The ferry is late .", "Sorry ."]


@pytest.mark.parametrize(
    "quotation",
    [
        f'<div class="gmail_quote"><div>On Friday Bo wrote:</div><blockquote>{B}</blockquote></div>',
        f"<div>On 1 Mar 2024, Bo wrote:</div><blockquote><blockquote>{B}</blockquote>{C}</blockquote>",
        f'<hr><div id="divRplyFwdMsg"><b>From:</b> Bo</div><div>{B}</div>',
    ],
)
def test_mail_in_html_alone(quotation):
    html = f"<html><head><style>p {{}}</style></head><body><p>{A[:9]}\n<i>{A[10:]}</i><br>{D}</p>{quotation}"
    assert read("a.eml", bytes(mail_of(html, subtype="html", cte="base64"))) == tokenized([A, D])


def test_a_mail_of_many_parts_is_read_once_and_without_attachments():
    mail = mail_of(C, charset="iso-8859-1")
    mail.add_alternative(f"<p>{C}</p>", subtype="html")
    mail.add_attachment(B, filename="notes.txt")
    mail.add_attachment(b"\x89PNG", maintype="image", subtype="png")
    mail.add_attachment(mail_of(D))
    assert read("a.eml", bytes(mail)) == tokenized([C])


@pytest.mark.parametrize("charset", ["us-ascii", "no-such-charset", "utf-8"])
def test_a_wrong_charset_is_survived(charset):
    mail = f"From: a@example.org\r\nContent-Type: text/plain; charset={charset}\r\n\r\n{A}"
    assert read("a.eml", mail.encode("cp1252")) == tokenized([A])


def test_mail_that_an_editor_has_saved():
    mailbox = f"From ann\nFrom: ann@example.org\n\n{A}\n\nFrom bo\nFrom: bo@example.org\n\n{B}\n"
    assert read("a.mbox", mailbox.encode("utf-16")) == tokenized([A, B])


@pytest.mark.parametrize("author", ["Zoë Lee", "ZOE@example.org"])
def test_a_mailbox_by_one_author(author):
    zoe = "Zoë Lee <zoe@example.org>"
    mails = [mail_of(f"{A}\n\n>From here we walk.\n\nFrom there we swim.", zoe), mail_of(B), mail_of(C, zoe)]
    expected = tokenized([A, "From here we walk.", "From there we swim.", C])
    assert read("Sent", mbox_of(mails), author=author) == expected
