"""The prose of a wiki page, parsed by mwparserfromhell."""

import re

import mwparserfromhell
from mwparserfromhell import nodes
from mwparserfromhell.parser import ParserError
from mwparserfromhell.wikicode import Wikicode

# Every wiki knows the English names. A dump lists those of its own language.
_NAMESPACES = ("file", "image", "media", "category", "template", "talk", "user", "wikipedia", "help")
_REDIRECT = re.compile(r"\s*#[^\W\d]+\s*:?\s*\[\[[^\[\]]*\]\]\s*(?:$|\{\{|\[\[)")
_LANGUAGE_LINK = re.compile(r"(?:[a-z]{2,3}(?:-[a-z]+)*|simple):")
_MEDIA_FILE = re.compile(r":.*\.(?:jpe?g|png|svg|gif|tiff?|webp|og[gva]|webm|pdf)$", re.IGNORECASE)
_UNSEEN_TAGS = {"ref", "references", "includeonly", "templatestyles", "section", "indicator"}
_NOT_PROSE_TAGS = {
    *("table", "gallery", "imagemap", "timeline", "graph", "mapframe", "score", "hiero", "inputbox"),
    *("math", "chem", "ce", "code", "pre", "source", "syntaxhighlight", "templatedata"),
}
_BLOCK_TAGS = {"li", "dt", "dd", "hr", "p", "div", "blockquote", "center", "poem"}
_ITEM = "\x01"  # Marks the start of an item of a list, until lines are joined. XML cannot hold it.
_EMPHASIS_OR_SWITCH = re.compile(r"'{2,}|__[A-Z_]+__")
_EMPTIED_BRACKETS = re.compile(r"\([ ,;:]*+\)|(?<=\()[ ,;:]++")  # They held only templates.
_UNPARSED_LINE = re.compile(
    r"^[ \t]*(?:[|!]|\{[|{]|\}\}).*", re.MULTILINE
)  # Of a table that a template opens.
_SOFT_BREAK = re.compile(r"(?<=[\w,])[ \t]*\n(?=[^\W\d])")  # A wiki joins lines; here, those in mid-sentence.


class Wikitext:
    def __init__(self) -> None:
        self._namespaces = set(_NAMESPACES)

    def add_namespace(self, name: str) -> None:
        self._namespaces.add(name.strip().lower())

    def has_namespace(self, title: str) -> bool:
        prefix, colon, _ = title.partition(":")
        return bool(colon and prefix) and prefix.strip().lower() in self._namespaces

    def prose(self, page: str) -> str:
        """Without templates, references, tables, pictures, headings and the targets of links."""
        if _REDIRECT.match(page):
            return ""
        try:
            # Unbalanced emphasis is common, and would make the parser give up on what is around it.
            text = self._text(mwparserfromhell.parse(page, skip_style_tags=True))
        except (ParserError, RecursionError):
            return ""
        text = _UNPARSED_LINE.sub("", _EMPHASIS_OR_SWITCH.sub("", text))
        return _EMPTIED_BRACKETS.sub("", "\n".join(map(_joined, text.split("\n\n"))))

    def _text(self, code: Wikicode | None) -> str:
        return "".join(map(self._shown, code.nodes)) if code else ""

    def _shown(self, node: nodes.Node) -> str:
        if isinstance(node, nodes.Text):
            return node.value
        if isinstance(node, nodes.HTMLEntity):
            return node.normalize()
        if isinstance(node, nodes.Wikilink):
            return self._link(node)
        if isinstance(node, nodes.ExternalLink):
            return self._text(node.title)
        if isinstance(node, nodes.Tag):
            return self._tag(node)
        return "\n\n" if isinstance(node, nodes.Heading) else ""

    def _link(self, link: nodes.Wikilink) -> str:
        target = self._text(link.title).strip()
        is_to_translation = link.text is None and _LANGUAGE_LINK.match(target)
        if self.has_namespace(target) or is_to_translation or _MEDIA_FILE.search(target):
            return ""
        return self._text(link.text) or target.lstrip(":")

    def _tag(self, tag: nodes.Tag) -> str:
        name = str(tag.tag).strip().lower()
        if name in _UNSEEN_TAGS:
            return ""
        if name in _NOT_PROSE_TAGS:
            return "\n\n"
        if name in _BLOCK_TAGS:
            return f"\n\n{self._text(tag.contents)}\n\n" if tag.contents else f"\n\n{_ITEM}"
        return " " if name == "br" else self._text(tag.contents)


def _joined(block: str) -> str:
    """The item of a list ends with its line."""
    if block.lstrip("\n").startswith(_ITEM):
        item, _, rest = block.lstrip("\n").removeprefix(_ITEM).partition("\n")
        return f"{item}\n{_SOFT_BREAK.sub(' ', rest)}"
    return _SOFT_BREAK.sub(" ", block)
