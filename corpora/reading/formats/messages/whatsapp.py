"""WhatsApp's exported chats, from Android and iOS, with dates and times as any locale writes them."""

import re
from collections.abc import Iterator

from corpora.reading.files import CorpusFile, Message

_DATE = r"\d{1,4}[-./] ?\d{1,2}[-./] ?\d{1,4}\.?"
_CLOCK = r"\d{1,2}[:.]\d\d(?:[:.]\d\d)?"
_WORDS = r"[^\d\[\]:\n]{0,16}?"  # Around the clock: a comma, "à", "klo", "PM", "p. m.", "오전".
_WHEN = rf"(?:{_DATE}{_WORDS}{_CLOCK}{_WORDS}|{_CLOCK}{_WORDS}{_DATE})"
_STAMP = re.compile(
    rf"(?:\[{_WHEN}\] |{_WHEN} [-–] |{_DATE},? {_CLOCK}(?:\s[AP]M)?: )"
)  # iOS, Android, old iOS.
_AUTHOR = re.compile(
    r"(?P<name>[^:\"“”„«]{1,80}):(?: |$)"
)  # A notice may quote a group's name, colon and all.
_DIRECTION_MARKS = dict.fromkeys(map(ord, "\u200e\u200f\u202a\u202b\u202c\ufeff"))
_NOTICE_MARK = "\u200e"  # iOS puts this before all that it writes itself, in every language.
# After a caption, or an edited message.
_TRAILING_NOTICE = re.compile(
    r"\u200e<[^<>]*>$| <[^<>]*(?:edit|bearbeit|modifi|bewerkt)[^<>]*>$|\u200e\w+ \w+$"
)
_NOTICE = re.compile(
    r"<[^<>]*>|null"  # "<Media omitted>", in any language.
    r"|.{1,200}\.\w{2,5} \([^()]{3,30}\)"  # "IMG-1.jpg (file attached)"
    r"|[^:]{1,30}: https://maps\.google\.com/\S*|live location shared"
    r"|(?:image|video|audio|sticker|GIF|document|Contact card) omitted|Missed (?:voice|video) call"
    r"|Messages and calls are end-to-end encrypted\..*|Waiting for this message.*"
    r"|(?:This message was deleted|You deleted this message"
    r"|Se eliminó este mensaje|Este mensaje fue eliminado|Eliminaste este mensaje"
    r"|Diese Nachricht wurde gelöscht|Du hast diese Nachricht gelöscht"
    r"|Ce message a été supprimé|Vous avez supprimé ce message"
    r"|Mensagem apagada|Es[st]a mensagem foi apagada|Você apagou es[st]a mensagem"
    r"|Questo messaggio è stato eliminato|Hai eliminato questo messaggio"
    r"|Dit bericht is verwijderd|(?:U|Je) hebt dit bericht verwijderd"
    r"|Данное сообщение удалено|Вы удалили данное сообщение)\.?"
)
_POLL = re.compile(r"(?:POLL|ENCUESTA|UMFRAGE|SONDAGE|ENQUETE|SONDAGGIO):")
_MENTIONED_NUMBER = re.compile(r"@\d{7,}")


def recognises(file: CorpusFile) -> bool:
    lines = [line.translate(_DIRECTION_MARKS) for line in file.opening_lines[:50]]
    stamps = [_STAMP.match(line) for line in lines]
    has_author = any(_AUTHOR.match(stamp.string, stamp.end()) for stamp in stamps if stamp)
    is_mostly_stamped = sum(1 for stamp in stamps if stamp) > len(lines) / 2  # Perhaps under a title.
    return has_author and (stamps[0] is not None or is_mostly_stamped)


def read(file: CorpusFile) -> Iterator[Message]:
    """Each line of a message comes by itself."""
    author = None  # Of the message that a line without a stamp would continue.
    has_stamps = False
    for line in file.lines():
        bare = line.translate(_DIRECTION_MARKS)
        if stamp := _STAMP.match(bare):
            has_stamps = True
            named = _AUTHOR.match(bare, stamp.end())
            line = _after(line, bare, named.end()) if named else ""
            is_own_words = not line.startswith(_NOTICE_MARK) and not _POLL.fullmatch(line)
            author = named["name"] if named and is_own_words else None
        text = _TRAILING_NOTICE.sub("", line).translate(_DIRECTION_MARKS).strip()
        if author and text and not _NOTICE.fullmatch(text):
            yield Message(_MENTIONED_NUMBER.sub("", text), (author,))
    if not has_stamps:
        raise file.misread("no line starts with a date and a time, as those of a WhatsApp export do")


def _after(line: str, bare: str, count: int) -> str:
    """The line after its first `count` visible characters. `bare` is the line with only those."""
    if len(line) == len(bare):
        return line[count:]
    visible = [at for at, char in enumerate(line) if ord(char) not in _DIRECTION_MARKS]
    return line[visible[count - 1] + 1 :]
