"""HTML, alone or inside Markdown."""

import re

from corpora.markup.masks import COMMENT, Finder, character, hidden, paragraph_break, placeholder

# No part of a tag may hold "<", so a tag that never closes is given up at the next one.
TAG = r"""<(?P<closing>/?)(?P<tag>[A-Za-z][\w:-]*+)(?=[\s/>])(?:"[^"<]*+"|'[^'<]*+'|[^<>])*+>"""
MARKUP = rf"(?P<comment><!--)|(?P<declaration><[!?][^<>]*+>)|{TAG}|(?P<entity>&#?\w{{1,32}};)"

_MARKUP = re.compile(MARKUP)
_NOT_PROSE = {"script", "style", "pre", "textarea", "svg", "template"}
_ONE_WORD = {"code", "kbd", "samp", "tt", "var", "math"}
_INLINE = {
    *("a", "abbr", "b", "bdi", "bdo", "cite", "del", "dfn", "em", "font", "i", "ins", "mark"),
    *("q", "s", "small", "span", "strong", "time", "u", "wbr"),
}


def mask_html(text: str) -> str:
    finder, pieces, at = Finder(text), [], 0
    while match := _MARKUP.search(text, at):
        mask = mask_of(match, finder)
        pieces += [text[at : match.start()], mask]
        at = match.start() + len(mask)
    return "".join(pieces) + text[at:]


def mask_of(match: re.Match[str], finder: Finder) -> str:
    """The mask for a match of MARKUP. It goes on past a match that opens something other than prose."""
    start, end = match.span()
    if match["comment"]:
        return COMMENT * (finder.end("-->", end) - start)
    if match["entity"]:
        from html import unescape

        char = unescape(match[0])
        if len(char) != 1:
            return placeholder(end - start)
        return character(char, end - start, in_word=match.string[start - 1 : start].isalnum())
    tag = (match["tag"] or "").lower()
    if not match["closing"] and not match[0].endswith("/>") and tag in _NOT_PROSE | _ONE_WORD:
        closing = rf"(?i)</{tag}\s*>"
        if tag in _NOT_PROSE:
            return paragraph_break(finder.end(closing, end) - start)
        return placeholder((finder.span(closing, end) or (0, end))[1] - start)
    if tag in _INLINE:
        return hidden(end - start)
    if tag in ("br", "sub", "sup"):
        return " " * (end - start)
    return placeholder(end - start) if tag == "img" else paragraph_break(end - start)
