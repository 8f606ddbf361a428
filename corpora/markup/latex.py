"""LaTeX. The argument of a command is prose only if the command is known to set text."""

import re
import unicodedata

from corpora.markup.masks import COMMENT, Finder, character, hidden, paragraph_break, placeholder

_MARKUP = re.compile(
    r"(?P<comment>%[^\r\n]*+)|(?P<blank>\n[ \t\r]*+(?=\n))"
    r"|(?P<maths>\$\$?|\\[(\[])|\\verb\*?(?P<verbatim>[^\w\s])"
    r"|\\(?P<accent>['`^\"~])(?:\{(?P<braced>[A-Za-z])\}|(?P<bare>[A-Za-z]))"
    r"|\\(?P<edge>begin|end)\s?\{(?P<environment>[\w*]{1,40})\}|\\(?P<command>[A-Za-z@]++)\*?"
    r"|\\(?P<escaped>[\s\S])|(?P<quote>``|'')|[{}~&]"
)
_BRACKETS = re.compile(r"\\[\s\S]|%[^\r\n]*+|[{}\[\]]")
_MATHS_ENDS = {"$": r"(?<!\\)\$", "$$": r"\$\$", r"\(": r"\\\)", r"\[": r"\\\]"}
_ACCENTS = {"'": "\u0301", "`": "\u0300", "^": "\u0302", '"': "\u0308", "~": "\u0303"}
_NOT_PROSE = re.compile(
    r"(?i:verbatim)|lstlisting|minted|alltt|comment|tikzpicture|algorithmic|thebibliography|filecontents"
)
_MATHS = re.compile(r"equation|align(at)?|flalign|gather|multline|eqnarray|(display)?math")
_INLINE = re.compile(
    r"text(bf|it|sc|sf|sl|rm|up|normal)?|emph|underline|mbox|enquote|em|bf|it|\w+(shape|series)"
)
_BLOCK = re.compile(r"(sub)*(section|paragraph)|chapter|part|(frame)?title|caption|footnote|thanks|item|par")
_SILENT = re.compile(r"label|index|[vh]space|noindent|centering|cite[p]?|(new|clear)page|maketitle")


def mask_latex(text: str) -> str:
    finder, closers = Finder(text), _closers(text)
    block_ends: set[int] = set()
    pieces, at = [], 0
    while match := _MARKUP.search(text, at):
        start = match.start()
        if match["command"] or match["edge"]:
            mask = _mask_command(match, finder, closers, block_ends)
        else:
            mask = paragraph_break(1) if start in block_ends else _mask_mark(match, finder)
        pieces += [text[at:start], mask]
        at = start + len(mask)
    return "".join(pieces) + text[at:]


def _closers(text: str) -> dict[int, int]:
    """For each opening brace or bracket that is closed, where that happens."""
    closers: dict[int, int] = {}
    opened: dict[str, list[int]] = {"{": [], "[": []}
    for match in _BRACKETS.finditer(text):
        if match[0] in opened:
            opened[match[0]].append(match.start())
        elif stack := opened.get({"}": "{", "]": "["}.get(match[0], "")):
            closers[stack.pop()] = match.start()
    return closers


def _mask_command(match: re.Match[str], finder: Finder, closers: dict[int, int], block_ends: set[int]) -> str:
    text, (start, end) = match.string, match.span()

    def after(kinds: str, at: int) -> int:
        while at in closers and text[at] in kinds:
            at = closers[at] + 1
        return at

    if match["edge"]:
        name = match["environment"].rstrip("*")
        closing = rf"\\end\s?\{{{re.escape(match['environment'])}\}}"
        if match["edge"] == "begin" and (_MATHS.fullmatch(name) or _NOT_PROSE.fullmatch(name)):
            return (placeholder if _MATHS.fullmatch(name) else paragraph_break)(
                finder.end(closing, end) - start
            )
        return paragraph_break(after("{[", end) - start)
    name = match["command"]
    if _INLINE.fullmatch(name):
        return hidden(end - start)
    if name in ("href", "textcolor") and end in closers:
        return hidden(closers[end] + 1 - start)
    if _BLOCK.fullmatch(name):
        end = after("[", end)
        block_ends.add(closers.get(end, -1))
        return paragraph_break(end - start)
    length = after("{[", end) - start
    return " " * length if _SILENT.fullmatch(name) else placeholder(length)


def _mask_mark(match: re.Match[str], finder: Finder) -> str:
    text, (start, end) = match.string, match.span()
    if match["maths"] or match["verbatim"]:
        closing = finder.span(_MATHS_ENDS.get(match[0]) or re.escape(match["verbatim"]), end)
        in_paragraph = closing and closing[1] <= finder.end(r"\n[ \t\r]*\n", end)
        return placeholder((closing[1] if closing and in_paragraph else end) - start)
    if match["accent"]:
        letter = unicodedata.normalize("NFC", (match["braced"] or match["bare"]) + _ACCENTS[match["accent"]])
        return character(letter, end - start, in_word=text[start - 1 : start].isalpha())
    if match["comment"]:
        return COMMENT * (end - start)
    if match["quote"]:
        return character('"', 2, in_word=False)
    if match["escaped"] and match["escaped"] in "%$&#_{}":
        return character(match["escaped"], 2, in_word=False)
    if match["blank"] or match[0] in ("&", "\\\\"):
        return paragraph_break(end - start)
    return hidden(end - start) if match[0] in ("{", "}", "\\-", "\\/") else " " * (end - start)
