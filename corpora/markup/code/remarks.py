"""The text of a comment or a commit message, which borrows from Markdown, reST, Javadoc and Doxygen."""

import re

from corpora.markup.code.likeness import is_code
from corpora.markup.directives import holds_prose, opens_with_prose, opens_with_version
from corpora.markup.html import ENTITY, Elements, mask_entity
from corpora.markup.lines import Lines
from corpora.markup.masks import BREAK, comment, hidden, placeholder
from corpora.markup.scanning import Closers, Finder, mask_each, pair_up, showing

_OPENER = re.compile(r"(?P<fence>```|~~~)[`~]*+[^`]*+$|[@\\](?P<command>code|verbatim|dot)\b(?!:|.*[@\\]end)")
_CLOSER = re.compile(r"(?m)(?:^[ \t]*+(?=[`~]++[ \t]*+$)|[@\\]end)(?P<name>```|~~~|code|verbatim|dot)")
_PRE = re.compile(r"(?i)<pre\b")
_PRE_END = re.compile(r"(?i)</(?P<name>pre)>")
_DIRECTIVE = re.compile(r"\.\. (?P<name>[\w:-]+?)::(?: |$)")
_SESSION = re.compile(r">>>(?: |$)|[$%] \S|In \[\d*\]:")
_NO_PROSE = re.compile(
    r"[\W_]*+$|\[[^\]]++\]: \S++$|:r?type\b|\.\. _|[@\\](?:type|typedef|default|defaultValue)\b"
)
_TYPE = r"(?:\{(?:[^{}]|\{[^{}]*+\})*+\} *+)?"
_LEAD = re.compile(
    r"\s*+(?:(?:[-+*•]|\d{1,3}[.)]|#{1,6}|:\w++(?: [^:`]*+)?:)(?:\s++|$)"
    rf"|[@\\](?:t?param|arg|argument|prop|property|retval|template)\b"
    rf"(?:\[[\w, ]++\])? *+{_TYPE}\S*+(?: -)?"
    r"|[@\\](?:throws?|exception) ++[^\s{]++"
    rf"|[@\\](?!(?:[acep]|ref|link)\b)[A-Za-z]++(?:\s++|$){_TYPE}"
    r"|@\w++:\s"  # A member, in the Linux kernel's style.
    r"|(?:TODO|FIXME|XXX|NOTE|SAFETY)(?:\([^()]*+\))?:)"
)
_LABEL = re.compile(r"(?:[\w*]++(?: \([^()]*+\))? ?|(?:Keyword|Other|See) \w++):(?: |$)")
_EXAMPLES = re.compile(r"(?:(?:For )?example|usage|synopsis|sample|code|output)s?:", re.IGNORECASE)
_ENDS_SENTENCE = (".", ":", "!", "?")
_CODE_INDENT = 2

_SPANS = re.compile(
    r"(?P<directive>confusables:[ \t]*+ignore-[\w-]++)"
    r"|(?<![\w:])(?::[\w.+-]++){0,3}:?(?P<ticks>`{1,3}+)|(?P<inline_tag>\{@)"
    r"|(?P<element><(?P<tag>/?[A-Za-z][\w-]*+)(?:\s++[\w-]++=[^<>]*+)?\s*+/?>)"
    rf"|(?P<entity>{ENTITY})|\[(?P<text>[^\[\]`{BREAK}]++)\](?:\([^\s()]*+\)|\[[^\[\]{BREAK}]++\])"
    r"|[@\\](?:[acp]|ref) \S++|\\[A-Za-z]"
    rf"|(?<![\w.])[A-Za-z_][\w.]*+\((?!e?s\))(?:[^(){BREAK}]|\([^(){BREAK}]*+\))*+\)"
    r"|(?P<emphasis>(?<![\w*])\*{1,2}+(?=\w)|(?<=\w)\*{1,2}+(?![\w*]))"
)
_BRACES = re.compile(r"(?P<open>\{)|(?P<close>\})")


def mask_remark(text: str) -> str:
    blocks = _Blocks(text)
    masked = blocks.lines.mask_by(blocks.read)
    return mask_each(masked, _SPANS, _Spans(masked).mask_of)


class _Blocks:
    """Each method reads the block that starts at line `at`, and returns the line after it."""

    def __init__(self, text: str) -> None:
        self.lines = Lines(text)
        self._closers, self._pre_ends = Closers(text, _CLOSER), Closers(text, _PRE_END)
        self._margin: int | None = None  # Text that is indented past this is code. None: any may follow.

    def read(self, at: int) -> int:
        lines, line = self.lines, self.lines[at].lstrip()
        if line.startswith("confusables:"):
            lines.keep(at)
            return at + 1
        if end := self._marked_code(at, line):
            return end
        if directive := _DIRECTIVE.match(line):
            return self._directive(at, directive["name"], len(lines[at]) - len(line) + directive.end())
        if _NO_PROSE.match(line):
            return at + 1
        lead = _LEAD.match(lines[at])
        if not lead and self._margin is not None and lines.indent(at) >= self._margin + _CODE_INDENT:
            return lines.next_outdented(at, self._margin + _CODE_INDENT - 1)
        if is_code(line, mid_sentence=False):
            return lines.next_outdented(at + 1, lines.indent(at))
        return self._paragraph(at, lead.end() if lead else 0)

    def _marked_code(self, at: int, line: str) -> int | None:
        if opener := _OPENER.match(line):
            return self.lines.after_block(at, self._closers, opener["fence"] or opener["command"])
        if _PRE.search(line) and not _PRE_END.search(line):
            return self.lines.after_block(at, self._pre_ends, "pre")
        if _SESSION.match(line):
            return self.lines.next_blank(at)
        if line.startswith("@example"):
            return self._next_starting_with("@", at + 1)
        if line == "{@code" or (line.startswith("{@snippet") and "}" not in line):
            return self._next_starting_with("}", at + 1)
        return None

    def _next_starting_with(self, mark: str, at: int) -> int:
        while at < len(self.lines) and not self.lines[at].lstrip().startswith(mark):
            at += 1
        return at

    def _directive(self, at: int, name: str, start: int) -> int:
        if not holds_prose(name, ""):
            return self.lines.next_outdented(at + 1, self.lines.indent(at))
        has_text = start < len(self.lines[at]) and (opens_with_prose(name) or opens_with_version(name))
        end = self._paragraph(at, start) if has_text else at + 1
        self._margin = None
        return end

    def _paragraph(self, at: int, start: int) -> int:
        lines, end = self.lines, at + 1
        lines.keep(at, start)
        while self._goes_on(end):
            lines.keep(end, continues=True)
            end += 1
        last = lines[end - 1].lstrip()
        self._margin = lines.indent(end - 1)
        if last.endswith("::") or _EXAMPLES.fullmatch(last):
            return lines.next_outdented(end, self._margin)
        if start and end == at + 1:  # An item's further paragraphs line up with its text.
            self._margin += 4
        elif _LABEL.fullmatch(last):  # Such as "Args:", below which prose is indented.
            self._margin = None
        return end

    def _goes_on(self, at: int) -> bool:
        """Whether a line belongs to the paragraph of the line above."""
        lines = self.lines
        line, above = lines[at].lstrip(), lines[at - 1]
        if _NO_PROSE.match(line) or _LEAD.match(line) or _OPENER.match(line) or _SESSION.match(line):
            return False
        if _DIRECTIVE.match(line) or _PRE.search(line) or line.startswith("{@snippet"):
            return False
        if above.lstrip().startswith("# "):  # A heading.
            return False
        step = lines.indent(at) - lines.indent(at - 1)
        if above.endswith(":") and step > 0:
            return False
        if _LABEL.match(line) and (step < 0 or above.endswith(".")):
            return False
        return not is_code(line, mid_sentence=not above.endswith(_ENDS_SENTENCE))


class _Spans:
    def __init__(self, text: str) -> None:
        self._finder, self._elements = Finder(text), Elements(text)
        self._braces = pair_up(_BRACES.finditer(text)) if "{@" in text else {}

    def mask_of(self, match: re.Match[str]) -> str:
        start, end = match.span()
        if match["directive"]:
            return comment(end - start)
        if ticks := match["ticks"]:
            # GNU's style of quoting closes with an apostrophe: `name'.
            closing = rf"(?<!`){ticks}(?!`)_{{0,2}}"
            closed = self._finder.end_in_paragraph(closing, end) or self._finder.end_in_paragraph("'", end)
            return placeholder((closed or end) - start)
        if match["inline_tag"]:
            return placeholder(self._braces.get(start, end) - start)
        if match["element"]:
            return self._elements.mask_tag(match["tag"].lstrip("/"), start, end)
        if match["entity"]:
            return mask_entity(match)
        if match["text"]:
            return showing(match, "text")
        return hidden(end - start) if match["emphasis"] else placeholder(end - start)
