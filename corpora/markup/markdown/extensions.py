"""What the parser takes for text and a site's generator does not: tags, templates, maths, wiki links.

Openings are looked for in the parser's mask, so that none inside code counts. What they open is read
from the original, because the parser may have taken some of it for markup.
"""

import re
from functools import cached_property

from corpora.markup.html import ENTITY, Elements, mask_entity
from corpora.markup.masks import BREAK, HIDDEN, PLACEHOLDER, comment, hidden, paragraph_break, placeholder
from corpora.markup.scanning import BLANK_LINE, Closers, Finder, mask_each, pair_up

_OPENING = re.compile(r"[<&{\[\]$(\\%+:]")
_LINES_OF_MARKUP = re.compile(
    r"\n(?:(?P<comment>%[ \t].*)"  # MyST
    r"|(?P<unused_link>\[[^\]\n]*+\]: ++(?:#|<>) .*)"  # A comment in plain CommonMark: [//]: # (text)
    r"|(?P<module>(?:import|export)\b.*)"
    r"|[ \t]*+(?:\*\[[^\]\n]++\]:.*|-++8<-++.*|\([\w:./-]++\)=|\[TOC\]|\+\+\+.*)(?=\n|$))"
)
_JAVASCRIPT = re.compile(r"import .*[;'\"{]\s*$|export (?:const|let|default|function|\{)")

_TAG_NAME = re.compile(r"</?(?P<name>[A-Za-z][\w:.-]*+(?=[\s/>])|(?=>))")
_ATTRIBUTE = re.compile(
    r"""\s*+[\w:@#.-]++(?:\s*+=\s*+(?:"[^"]*+"|'[^']*+'|(?=\{)|[^\s"'<>`]++))?|\s++(?=\{)"""
)
_TAG_END = re.compile(r"\s*+/?>")
_MAX_ATTRIBUTES = 100
_AUTOLINK = re.compile(r"<[\w.+-]++[:@][^<>\s]*+>")
_ENTITY = re.compile(ENTITY)

_BRACES = re.compile(r"""(?P<open>\{)|(?P<close>\})|"[^"\n]{0,200}+"|(?<!\w)'[^'\n]{0,200}+'""")
_TEMPLATE_ENDS = {"{{": r"\}\}+", "{%": r"%\}"}
_TEMPLATE_NAME = re.compile(r"\{(?:\{[<%]|%-?)\s*+(?P<name>[\w-]++)")
_TEMPLATE_CLOSER = re.compile(r"\{(?:\{[<%]\s*+/\s*+|%-?\s*+end)(?P<name>[\w-]++)\s*+-?[>%]?\}\}?")
_CODE_TEMPLATE = re.compile(r"highlight|code|mermaid|math|[kl]atex|uml|graphviz|terminal|console|^comment$")
_ROLE = re.compile(rf"\{{[\w:+-]++\}}{PLACEHOLDER}{HIDDEN}*+")
_ATTRIBUTE_LIST = re.compile(r"\{(?::|\s*+(?:[#.][\w-]|[\w-]++=))[^{}\n]*+\}")

_LABEL = r"[^\[\]]{0,999}+"
_DEFINED_LABEL = re.compile(rf"\[({_LABEL})\]:")
_WIKI_LINK = re.compile(r"\[\[[^\[\]|\n]++(?:\|(?P<text>[^\[\]\n]++))?\]\]")
_SILENT_BRACKETS = re.compile(r"\[(?:\^[^\[\]\s]++|[ xX]|![A-Za-z]++)\](?![(\[])")
_BRACKETS = re.compile(rf"\[(?P<label>{_LABEL})\](?P<collapsed>\[\])?")
_TARGET = re.compile(rf"\]\[{_LABEL}\]|\]\((?:[^()\[\n]|\([^()\n]*+\))*+\)")

_INLINE_MATHS = re.compile(rf"\$[^\s$][^${BREAK}]*+(?<!\s)\$(?!\d)")
_ENDS_BLOCK = re.compile(r"[ \t]*+(?:\n[ \t]*+(?:\n|$)|$)")
_PLAIN_WORDS = re.compile(r"(?=.*[A-Za-z]{3})[^\\^_=+<>]*+")
_ENVIRONMENT = re.compile(r"\\begin\{(?P<name>\w+\*?)\}")
_ENVIRONMENT_END = re.compile(r"\\end\{(?P<name>\w+\*?)\}")
_KEY = r'(?:[\w-]++|"[^"\n]{1,40}")'
_KEYS_OR_EMOJI = re.compile(rf"(?<!\w)(?:\+\+{_KEY}(?:\+{_KEY}){{0,9}}\+\+|:[a-z][\w+-]*+:(?!\w))")


def mask_extensions(text: str, masked: str, *, is_mdx: bool) -> str:
    extensions = _Extensions(text, is_mdx)
    return mask_each(extensions.mask_lines(masked), _OPENING, extensions.mask_of)


class _Extensions:
    def __init__(self, text: str, is_mdx: bool) -> None:
        self._text, self._is_mdx = text, is_mdx
        self._finder, self._elements = Finder(text), Elements(text)
        self._maskers = {
            "<": self._mask_angle,
            "&": self._mask_entity,
            "{": self._mask_brace,
            "[": self._mask_bracket,
            "]": self._mask_target,
            "$": self._mask_dollar,
            "%": self._mask_percent,
            "\\": self._mask_environment,
            "+": self._mask_keys_or_emoji,
            ":": self._mask_keys_or_emoji,
        }

    def mask_lines(self, masked: str) -> str:
        """Hide the lines that are all markup: comments, abbreviations, labels, and MDX's imports."""
        pieces, at = [], 0
        for match in _LINES_OF_MARKUP.finditer("\n" + self._text):
            start, end = match.start(), match.end() - 1  # In the text, which lacks the first line end.
            is_code = masked[start:end].isspace() or masked[start] == HIDDEN
            if start < at or (is_code and not match["unused_link"]):
                continue
            if match["module"]:
                opens_block = start == 0 or masked[start - 1] != "\n"
                if not (opens_block and (self._is_mdx or _JAVASCRIPT.match(match["module"]))):
                    continue
                end = self._module_end(start)
            hide = comment if match["comment"] or match["unused_link"] else paragraph_break
            pieces += [masked[at:start], hide(end - start)]
            at = end
        return "".join(pieces) + masked[at:]

    def mask_of(self, opening: re.Match[str]) -> str:
        char, start, masked = opening[0], opening.start(), opening.string
        if self._text[start - 1 : start] == "\\" and masked[start - 1] != "\\":
            return self._mask_escaped(start) or char
        masker = self._maskers.get(char)
        return (masker(start, masked) if masker else None) or char

    def _module_end(self, start: int) -> int:
        """A statement ends at a blank line outside its brackets."""
        for match in re.compile(rf"[{{(\[]|{BLANK_LINE}").finditer(self._text, start):
            if match.start() >= start:
                if match[0] == "\n":
                    return match.start()
                start = self._code_brackets.get(match.start(), start)
        return len(self._text)

    def _mask_angle(self, start: int, masked: str) -> str | None:
        if self._text[start + 1 : start + 2] in ("!", "?"):
            return self._elements.mask_special(start, self._limit_for(start))
        if (tag := _TAG_NAME.match(self._text, start)) and (end := self._tag_end(tag.end())):
            return self._elements.mask_tag(tag["name"], start, end, self._limit_for(start))
        link = _AUTOLINK.match(self._text, start)
        return placeholder(len(link[0])) if link else None

    def _limit_for(self, start: int) -> int | None:
        """What opens in mid-sentence must close in that paragraph. Otherwise it was only mentioned."""
        before = self._text[max(0, start - 80) : start].rpartition("\n")[2].rstrip()
        in_sentence = not before.endswith(">") and any(map(str.isalpha, before))
        return self._finder.end_or_last(BLANK_LINE, start) if in_sentence else None

    def _tag_end(self, at: int) -> int | None:
        """An attribute may be an expression in braces, which may hold anything."""
        for _ in range(_MAX_ATTRIBUTES):
            if end := _TAG_END.match(self._text, at):
                return end.end()
            attribute = _ATTRIBUTE.match(self._text, at)
            if not attribute:
                return None
            at = attribute.end()
            if self._text.startswith("{", at):
                at = self._braces.get(at, at)
        return None

    def _mask_entity(self, start: int, masked: str) -> str | None:
        entity = _ENTITY.match(self._text, start)
        return mask_entity(entity) if entity else None

    def _mask_brace(self, start: int, masked: str) -> str | None:
        opening = self._text[start : start + 2]
        if opening == "{/" and self._text.startswith("{/*", start):
            end = self._finder.end(r"\*/\s*+\}", start)
            return comment(end - start) if end else None
        if role := _ROLE.match(masked, start):
            return placeholder(len(role[0]))
        if opening == "{#" and (end := self._end_in_paragraph(r"#\}", start + 2)):
            return comment(end - start)
        if attributes := _ATTRIBUTE_LIST.match(self._text, start):
            return hidden(len(attributes[0]))
        if opening in _TEMPLATE_ENDS:
            return self._mask_template(start, _TEMPLATE_ENDS[opening])
        return placeholder(self._braces[start] - start) if self._is_mdx and start in self._braces else None

    def _mask_template(self, start: int, closing: str) -> str | None:
        """Hugo's shortcodes, and the tags of Liquid and Jinja. Some of them enclose code."""
        named = _TEMPLATE_NAME.match(self._text, start)
        if named and _CODE_TEMPLATE.search(named["name"]):
            end = self._template_closers.end(named["name"], start)
            if end or named["name"] == "highlight":
                end = end or self._finder.end_or_last(BLANK_LINE, start)
                return (
                    BREAK + comment(end - start - 1)
                    if named["name"] == "comment"
                    else paragraph_break(end - start)
                )
        end = self._end_in_paragraph(closing, start + 2)
        if not end:
            return None
        is_whole_line = self._text[start - 1 : start] in ("", "\n") and self._text[end : end + 1] in (
            "",
            "\n",
        )
        return paragraph_break(end - start) if is_whole_line else placeholder(end - start)

    def _mask_bracket(self, start: int, masked: str) -> str | None:
        if link := _WIKI_LINK.match(self._text, start):
            if not link["text"]:
                return placeholder(len(link[0]))
            return (
                hidden(link.start("text") - start) + masked[link.start("text") : link.end("text")] + hidden(2)
            )
        if silent := _SILENT_BRACKETS.match(self._text, start):
            return hidden(len(silent[0]))
        brackets = _BRACKETS.match(self._text, start)
        if not brackets or BREAK in masked[start : brackets.end()]:
            return None
        if not brackets["collapsed"] and _TARGET.match(self._text, brackets.end() - 1):
            return HIDDEN
        is_link = brackets["collapsed"] or _normal_label(brackets["label"]) in self._labels
        return placeholder(len(brackets[0])) if is_link else None

    def _mask_target(self, start: int, masked: str) -> str | None:
        """The parser leaves those that hold a template, or whose label is defined in another file."""
        target = _TARGET.match(self._text, start)
        return hidden(len(target[0])) if target else None

    def _mask_dollar(self, start: int, masked: str) -> str | None:
        if not self._text.startswith("$$", start):
            maths = _INLINE_MATHS.match(masked, start)
            return placeholder(len(maths[0])) if maths else None
        end = self._end_in_paragraph(r"\$\$", start + 2)
        if not end and self._text[start + 2 : start + 3] == "\n":  # A display may hold blank lines.
            end = self._finder.end(r"\$\$", start + 2)
            if not end or not _ENDS_BLOCK.match(self._text, end):
                end = self._finder.end_or_last(BLANK_LINE, start) - 1
        return placeholder(max(end or 0, start + 2) - start)

    def _mask_escaped(self, start: int) -> str | None:
        r"""`\(x^2\)` is maths, but `\(as here\)` is only an aside whose brackets were escaped."""
        closing = {"(": r"\\\)", "[": r"\\\]"}.get(self._text[start])
        end = self._end_in_paragraph(closing, start) if closing else None
        if not end or _PLAIN_WORDS.fullmatch(self._text, start + 1, min(end - 2, start + 200)):
            return None
        return placeholder(end - start)

    def _mask_percent(self, start: int, masked: str) -> str | None:
        """Obsidian's comments."""
        end = self._end_in_paragraph("%%", start + 2) if self._text.startswith("%%", start) else None
        return comment(end - start) if end else None

    def _mask_environment(self, start: int, masked: str) -> str | None:
        begin = _ENVIRONMENT.match(self._text, start)
        end = self._environment_closers.end(begin["name"], start) if begin else None
        return placeholder(end - start) if end else None

    def _mask_keys_or_emoji(self, start: int, masked: str) -> str | None:
        word = _KEYS_OR_EMOJI.match(self._text, start)
        return placeholder(len(word[0])) if word else None

    def _end_in_paragraph(self, closing: str, start: int) -> int | None:
        return self._finder.end_in_paragraph(closing, start, BLANK_LINE)

    @cached_property
    def _braces(self) -> dict[int, int]:
        return pair_up(_BRACES.finditer(self._text))

    @cached_property
    def _code_brackets(self) -> dict[int, int]:
        return pair_up(re.finditer(r"(?P<open>[(\[])|(?P<close>[)\]])", self._text)) | self._braces

    @cached_property
    def _labels(self) -> set[str]:
        return set(map(_normal_label, _DEFINED_LABEL.findall(self._text)))

    @cached_property
    def _template_closers(self) -> Closers:
        return Closers(self._text, _TEMPLATE_CLOSER)

    @cached_property
    def _environment_closers(self) -> Closers:
        return Closers(self._text, _ENVIRONMENT_END)


def _normal_label(label: str) -> str:
    return " ".join(label.casefold().split())
