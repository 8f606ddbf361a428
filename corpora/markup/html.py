"""HTML, alone or inside Markdown and comments. Tags end where the standard's tokenizer ends them."""

import re

from corpora.markup.masks import character, comment, hidden, paragraph_break, placeholder, spacer
from corpora.markup.scanning import BLANK_LINE, Finder, mask_each, pair_up

ENTITY = r"&#?\w{1,32};"

# Outside a quoted value a tag holds no "<", so one that never closes is given up at the next.
_ATTRIBUTES = r"""[^<>=]*+(?:=\s*+(?:"[^"]*+"|'[^']*+')?+[^<>=]*+){0,200}+"""
_MARKUP = re.compile(
    rf"<(?P<closing>/?)(?P<tag>[A-Za-z][\w:.-]*+)(?=[\s/>]){_ATTRIBUTES}>"
    rf"|<(?P<special>[!?%])|{ENTITY}|\{{[{{%#]|\\[(\[]"
)
_DECLARATION = re.compile(r"<[!?][^<>]*+>")
_TEMPLATE_ENDS = {"{{": r"\}\}", "{%": r"%\}", "\\(": r"\\\)", "\\[": r"\\\]"}
_SPECIAL_ENDS = {"<![CDATA[": r"\]\]>", "<?": r"\?>", "<%": "%>"}
_NEXT_BLOCK = rf"(?i){BLANK_LINE}|(?=</?(?:p|div|li|td|h\d|body)[\s>])"

_RAW_TEXT = {"script", "style", "textarea", "xmp"}  # In these, only the end tag is markup.
_NOT_PROSE = {*_RAW_TEXT, "pre", "listing", "svg", "template", "codeblock", "syntaxhighlight"}
_ONE_WORD = {"code", "kbd", "samp", "tt", "var", "math"}
_INLINE = {
    *("a", "abbr", "acronym", "b", "bdi", "bdo", "big", "cite", "data", "del", "dfn", "em", "font", "i"),
    *("ins", "mark", "nobr", "q", "s", "small", "span", "strike", "strong", "time", "u", "wbr"),
}


def mask_html(text: str) -> str:
    elements, finder = Elements(text), Finder(text)

    def mask_of(match: re.Match[str]) -> str:
        start, end = match.span()
        if match["tag"]:
            return elements.mask_tag(match["tag"], start, end)
        if match["special"]:
            return elements.mask_special(start)
        if match[0][0] == "&":
            return mask_entity(match)
        if match[0] == "{#":
            return comment((finder.end(r"#\}", end) or end) - start)
        return placeholder(
            (finder.end_in_paragraph(_TEMPLATE_ENDS[match[0]], end, BLANK_LINE) or end) - start
        )

    return mask_each(text, _MARKUP, mask_of)


def mask_entity(match: re.Match[str]) -> str:
    from html import unescape

    char, before = unescape(match[0]), match.string[match.start() - 1 : match.start()]
    if len(char) != 1:
        return placeholder(len(match[0]))
    return character(char, len(match[0]), in_word=before.isalnum() or before == ";")


class Elements:
    """Masks for the tags of one text, asked for from left to right.

    Where a `limit` is given, what closes only after it counts as never opened.
    """

    def __init__(self, text: str) -> None:
        self._text, self._finder = text, Finder(text)
        self._ends: dict[str, dict[int, int]] = {}

    def mask_tag(self, name: str, start: int, end: int, limit: int | None = None) -> str:
        """The mask goes on past a tag that opens something other than prose."""
        name = name.lower()
        if name in _INLINE:
            return hidden(end - start)
        opens = self._text[start + 1] != "/" and self._text[end - 2] != "/"
        if opens and (name in _ONE_WORD or name in _NOT_PROSE):
            closed = _within(self._element_end(name, start), limit)
            if name in _ONE_WORD or (limit and not closed):
                return placeholder((closed or end) - start)
            return paragraph_break((closed or self._finder.end_or_last(_NEXT_BLOCK, end)) - start)
        if name in ("br", "sub", "sup"):
            return spacer(end - start)
        return placeholder(end - start) if name == "img" else paragraph_break(end - start)

    def mask_special(self, start: int, limit: int | None = None) -> str:
        """For what begins with `<!`, `<?` or `<%`. If that never closes, only its mark is hidden."""
        if self._text.startswith("<!--", start):
            # The dashes that open a comment may close it too: <!--> is a whole one.
            end = _within(self._finder.end("--!?>", start + 2), limit)
            return comment(end - start) if end else placeholder(len("<!--"))
        for opening, closing in _SPECIAL_ENDS.items():
            if self._text.startswith(opening, start):
                end = _within(self._finder.end(closing, start + 2), limit)
                if end:
                    return placeholder(end - start)
        declaration = _DECLARATION.match(self._text, start)
        return paragraph_break(len(declaration[0])) if declaration else "<"

    def _element_end(self, name: str, start: int) -> int | None:
        if name in _RAW_TEXT:
            return self._finder.end(rf"(?i)</{name}(?:[\s/][^<>]*+)?>", start)
        if name not in self._ends:
            tags = rf"(?i)<(?:(?P<open>{name})(?=[\s>])|(?P<close>/{name})\s*+>)"
            self._ends[name] = pair_up(re.finditer(tags, self._text))
        return self._ends[name].get(start)


def _within(end: int | None, limit: int | None) -> int | None:
    return None if end and limit and end > limit else end
