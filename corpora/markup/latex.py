"""LaTeX. A command's argument is prose if the command is known to set text, or if it reads as a sentence."""

import re
import unicodedata

from corpora.markup.directives import holds_prose
from corpora.markup.masks import character, comment, hidden, paragraph_break, placeholder, spacer
from corpora.markup.scanning import BLANK_LINE, Closers, Finder, mask_each, pair_up

_MARKUP = (
    r"(?P<comment>%.*+)|(?P<blank>\n[ \t]*+(?=\n))|(?P<maths>\$\$?|\\[(\[])"
    r"|\\(?:[vV]erb\*?|lstinline(?:\[[^\[\]\n]*+\])?|mint(?:inline)?(?:\[[^\[\]\n]*+\])?\{\w*+\}|url|path)"
    r"(?P<verbatim>[^\w\s\[])"
    r"|\\(?P<accent>['`^\"~]|[cv](?=\{))(?:\{\\?(?P<braced>[A-Za-z])\}|(?P<bare>[A-Za-z]))"
    r"|\\(?P<edge>begin|end)\s?\{(?P<environment>[\w*-]{1,40})\}|\\(?P<command>[A-Za-z@]++)\*?"
    r"|\\(?P<escaped>[\s\S])|(?P<quote>``|'')|(?P<typewriter>\{\s*+\\tt(?:family)?\b)|[{}~&\]]"
)
# Neither a comment nor an escaped brace opens anything.
_NO_BRACKET = r"\\verb\*?(?P<mark>[^\w\s]).{0,200}?(?P=mark)|\\[\s\S]|%.*+"
_ADDRESS = re.compile(r"\\(?:url|href|path)\{[^{}\n]*+\}")  # Its percent signs start no comment.
_BRACES = re.compile(rf"{_NO_BRACKET}|(?P<open>\{{)|(?P<close>\}})")
_BRACKETS = re.compile(rf"{_NO_BRACKET}|(?P<open>\[)|(?P<close>\])")
_MAX_OPTIONS = 1000  # Characters. A longer stretch in brackets is prose between two stray ones.
_END = re.compile(r"\\end\s?\{(?P<name>[\w*-]{1,40})\}")
_BETWEEN_ARGUMENTS = re.compile(r"(?:%.*+\n[ \t]*+)++(?=[{\[])")
_BETWEEN_PARTS_OF_DEFINITION = re.compile(r"(?:[ \t]|\\[A-Za-z@]++|#\d|%.*+\n|\n(?![ \t]*+\n))*+(?=[{\[])")
_MATHS_ENDS = {"$": r"(?<!\\)\$", "$$": r"\$\$", r"\(": r"\\\)", r"\[": r"\\\]"}
_ACCENTS = {
    "'": "\u0301",
    "`": "\u0300",
    "^": "\u0302",
    '"': "\u0308",
    "~": "\u0303",
    "c": "\u0327",
    "v": "\u030c",
}

_CODE_ENVIRONMENT = re.compile(
    r"verbatim|listing|minted|alltt|code|comment|picture|tikz|algorithm(?:ic|2e)|thebibliography|filecontents"
    r"|console|shell|terminal|python|highlighting"
    r"|^(?:s(?:input|output)|sage\w*|asy|axis|forest|syntax|grammar)$",
    re.IGNORECASE,
)
_DECLARED_CODE = re.compile(
    r"\\(?:lstnewenvironment|(?:Define|Custom|Recustom)VerbatimEnvironment|newtcblisting|newminted)"
    r"\s*+[{\[](\w++)"
)
_SHORT_VERB = re.compile(r"\\(?:MakeShortVerb\*?|DefineShortVerb|lstMakeShortInline)\{?\\?([|\"!+@])")
_CLASS_WITH_SHORT_VERB = re.compile(r"\\documentclass(?:\[[^\[\]]*+\])?\{(?:ltxdoc|ltxguide|l3doc)\}")
_MATHS_ENVIRONMENT = re.compile(
    r"equation|(?:x|fl)?align(?:at)?|gather|multline|(?:IEEE)?eqnarray|(?:d|display)?math"
)
_TITLED_ENVIRONMENT = re.compile(r"frame|(?:alert|example)?block")
_NAMED_ENVIRONMENT = re.compile(r"theorem|lemma|corollary|proposition|definition|remark|proof")
_PROSE_ENVIRONMENT = re.compile(r"document|abstract|quot(?:e|ation)|center|flush\w+|itemize|enumerate")

_INLINE = re.compile(
    r"text(?:bf|it|sc|sf|sl|rm|up|md|normal)?|emph|u(?:nder)?line|[mf]box|enquote|alert|structure|hl"
    r"|only|uncover|visible|em|bf|it|sl|sc|rm|sf|\w+(?:shape|series)|(?:rm|sf)family|normalfont"
    r"|tiny|small|(?:script|footnote|normal)size|[lL]arge|LARGE|[hH]uge|protect|relax|xspace"
)
_BLOCK = re.compile(
    r"(?:sub)*(?:section|paragraph|caption)|chapter|part|add(?:chap|sec)|(?:frame|short)?(?:sub)?title"
    r"|foot(?:note|notetext)|(?:end|side|margin|table|title|author)?note|marginpar|thanks|todo|fixme"
    r"|twocolumn|abstract|keywords|dedication|epigraph|blockquote|author|institute|frame|item|par"
)
_OPTION_IS_PROSE = re.compile(r"item|twocolumn|(?:sub)*section|chapter|caption")
_ARGUMENTS_BEFORE_TEXT = {
    **dict.fromkeys(("href", "textcolor", "colorbox", "foreignlanguage", "hyperlink", "hypertarget"), 1),
    **dict.fromkeys(("parbox", "raisebox", "scalebox", "rotatebox", "captionof"), 1),
    **dict.fromkeys(("multicolumn", "multirow", "resizebox", "fcolorbox"), 2),
    **dict.fromkeys(("hyperref", "makebox", "framebox"), 0),
}
_SILENT = re.compile(r"label|index|[vh]space|noindent|centering|citep?|(?:new|clear)page|maketitle|color")
_DEFINITION = re.compile(r"[egx]?def|(?:re)?new\w+|provide\w+|(?:New|Renew|Provide|Declare)\w+")
_NOT_PROSE_UNTIL = {
    "iffalse": r"\\(?:fi|else)\b",
    "makeatletter": r"\\makeatother",
    "ExplSyntaxOn": r"\\ExplSyntaxOff",
}
_OVERLAY = re.compile(r"<[\d+,.|-][^<>\n]*+>")


def mask_latex(text: str) -> str:
    short_verbs = {*_SHORT_VERB.findall(text), *("|" if _CLASS_WITH_SHORT_VERB.search(text) else "")}
    marks = "".join(f"|{re.escape(mark)}" for mark in sorted(short_verbs))
    return mask_each(text, re.compile(_MARKUP + marks), _Scanner(text, short_verbs).mask_of)


class _Scanner:
    def __init__(self, text: str, short_verbs: set[str]) -> None:
        self._text, self._short_verbs = text, short_verbs
        self._finder, self._closers = Finder(text), Closers(text, _END)
        self._code_environments = set(_DECLARED_CODE.findall(text))
        bracketed = _ADDRESS.sub(lambda address: address[0].replace("%", "_"), text)
        options = pair_up(_BRACKETS.finditer(bracketed))
        self._group_ends = pair_up(_BRACES.finditer(bracketed))
        self._group_ends |= {start: end for start, end in options.items() if end - start <= _MAX_OPTIONS}
        self._block_ends: set[int] = set()  # Where the titles, captions and notes that are open will end.

    def mask_of(self, match: re.Match[str]) -> str:
        start, end = match.span()
        if match["command"]:
            return self._mask_command(match["command"], start, end)
        if match["edge"] == "begin":
            return self._mask_environment(match["environment"], start, end)
        if match["edge"] or match["blank"] or match[0] == "&" or end in self._block_ends:
            return paragraph_break(end - start)
        if match["maths"]:
            closed = self._finder.end_in_paragraph(_MATHS_ENDS[match[0]], end, BLANK_LINE)
            return placeholder((closed or end) - start)
        if match["verbatim"] or match[0] in self._short_verbs:
            return placeholder(self._verbatim_end(match[0][-1], end) - start)
        if match["typewriter"]:
            return placeholder(self._group_ends.get(start, end) - start)
        if match[0] == "\\\\":
            return paragraph_break(self._after("[", end) - start)
        return _mask_mark(match)

    def _verbatim_end(self, mark: str, start: int) -> int:
        if mark == "{" and start - 1 in self._group_ends:
            return self._group_ends[start - 1]
        return self._finder.end_in_paragraph(re.escape("}" if mark == "{" else mark), start, r"\n") or start

    def _mask_environment(self, name: str, start: int, end: int) -> str:
        plain_name = name.rstrip("*")
        is_maths = _MATHS_ENVIRONMENT.fullmatch(plain_name)
        if is_maths or _CODE_ENVIRONMENT.search(plain_name) or plain_name in self._code_environments:
            end = self._closers.end(name, end) or self._finder.end_or_last(BLANK_LINE, end) - 1
            if name == "comment":
                return comment(end - start)
            return placeholder(end - start) if is_maths else paragraph_break(end - start)
        end = self._after_overlay(end)
        if _TITLED_ENVIRONMENT.fullmatch(plain_name):
            end = self._after("[", end)
            self._end_block_with(self._end_block_with(end))  # A title and a subtitle.
        elif _NAMED_ENVIRONMENT.fullmatch(plain_name) and self._text.startswith("[", end):
            self._end_block_with(end)
            end += 1
        elif self._text.startswith("[", end) or not _PROSE_ENVIRONMENT.fullmatch(plain_name):
            end = self._after("{[", end)
        return paragraph_break(end - start)

    def _mask_command(self, name: str, start: int, end: int) -> str:
        end = self._after_overlay(end)
        if _INLINE.fullmatch(name):
            return hidden(end - start)
        if name in _ARGUMENTS_BEFORE_TEXT:
            end = self._after("[", end)
            for _ in range(_ARGUMENTS_BEFORE_TEXT[name]):
                end = self._after("[", self._group_ends.get(end, end))
            return hidden(end - start)
        if _BLOCK.fullmatch(name):
            if _OPTION_IS_PROSE.fullmatch(name) and self._text.startswith("[", end):
                self._end_block_with(self._end_block_with(end))
                return paragraph_break(end + 1 - start)
            end = self._after("[", end)
            self._end_block_with(end)
            return paragraph_break(end - start)
        if name in _NOT_PROSE_UNTIL:
            return spacer((self._finder.end(_NOT_PROSE_UNTIL[name], end) or end) - start)
        if _SILENT.fullmatch(name):
            return spacer(self._after("{[", end) - start)
        if _DEFINITION.fullmatch(name):
            return paragraph_break(self._after("{[", end, _BETWEEN_PARTS_OF_DEFINITION) - start)
        return self._mask_unknown(name, start, end)

    def _mask_unknown(self, name: str, start: int, end: int) -> str:
        if self._text.startswith(" {", end) and not self._text.startswith(" {\\", end):
            end += 1  # TeX skips a space after a command's name.
        while end in self._group_ends:
            group_end = self._group_ends[end]
            if self._text[end] == "{" and holds_prose(
                name, self._text[end + 1 : min(group_end - 1, end + 400)]
            ):
                self._end_block_with(end)
                return paragraph_break(end - start)
            gap = _BETWEEN_ARGUMENTS.match(self._text, group_end)
            end = gap.end() if gap else group_end
        return placeholder(end - start)

    def _after(self, openers: str, at: int, between: re.Pattern[str] | None = None) -> int:
        """Where the groups that start at `at` end."""
        while True:
            gap = between.match(self._text, at, at + _MAX_OPTIONS) if between else None
            start = gap.end() if gap else at
            if start not in self._group_ends or self._text[start] not in openers:
                return at
            at = self._group_ends[start]

    def _after_overlay(self, at: int) -> int:
        overlay = _OVERLAY.match(self._text, at)
        return overlay.end() if overlay else at

    def _end_block_with(self, group: int) -> int:
        """Have the paragraph end where the group that starts here does, and return that place."""
        if group in self._group_ends:
            self._block_ends.add(self._group_ends[group])
        return self._group_ends.get(group, group)


def _mask_mark(match: re.Match[str]) -> str:
    start, end = match.span()
    if match["accent"]:
        letter = unicodedata.normalize("NFC", (match["braced"] or match["bare"]) + _ACCENTS[match["accent"]])
        return character(letter, end - start, in_word=match.string[start - 1 : start].isalpha())
    if match["comment"]:
        return comment(end - start)
    if match["quote"]:
        return character('"', 2, in_word=False)
    if match["escaped"] and match["escaped"] in "%$&#_{}":
        return character(match["escaped"], 2, in_word=False)
    if match[0] == "]":
        return "]"
    return hidden(end - start) if match[0] in ("{", "}", "\\-", "\\/", "\\@") else " " * (end - start)
