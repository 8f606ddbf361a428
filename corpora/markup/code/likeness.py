"""Whether a line of a comment is code. No grammar can say: it may be any fragment, in any language."""

import re

_NAME = r"[A-Za-z_$@*&][\w$]*+(?:(?:\??\.|::|->)[\w$]++|\[[^\[\]]*+\])*+"
_ASSIGN = r"(?:[-+*/|&:]|<<|>>)?=(?!=)"
_STRING = r"""[bfr]?(?:".*"|'.*')"""
_DECLARING = r"let|var|const|mut|final|static|auto|local|export|int|char|String"
_BEFORE_A_VALUE = r"return|await|raise|throw|new|yield|defer|go|assert"
_OPENS_A_STATEMENT = (
    rf"{_DECLARING}|{_BEFORE_A_VALUE}|break|continue|goto|import|using|use|package|typedef|extern"
    r"|public|private|protected|void|long|bool|unsigned|struct|delete|case"
)
_COMMAND = r"echo|printf|sudo|cd|rm|mv|cp|mkdir|chmod|grep|sed|awk|curl|wget|pip3?|npm|apt(?:-get)?"
_LONGEST = 300  # Characters that are looked at, at each end of a line.

# What no sentence looks like, not even a piece of one that was wrapped.
_ANYWHERE = re.compile(
    rf"""
      (?:(?:{_DECLARING})\ +)*+ {_NAME} (?:,\ {_NAME})*+ (?::\ [\w\[\]<>&|.,\ ]+?)?      # an assignment
        \ ?{_ASSIGN}\ ? (?:["'`\[{{(] | \S++$ | [\w.:]++[(\[!] | .*;$)
    | (?:(?:{_BEFORE_A_VALUE})\ +)*+ {_NAME} !?\( (?:.*[);{{,] | \s*+["'].* | )$ (?<![a-z],)  # a call
    | .* (?:\{{ | [\]}}"']; | \w\([^()]*+\)++; | \+\+; | \s\\ | =>)$                    # how code lines end
    | [}})\]]++ (?:[;,]?$ | \ ?(?:else|catch|finally|while)\b)                           # a block's end
    | \#\ ?(?:include\ ?[<"] | define\ \w | ifn?def\  | endif | pragma\ ) | \#!?\[ | \#!/
    | (?:async\ )?(?:def|fn|func|function)\ [\w.]++\ ?[(<] | from\ [\w.]++\ import\b
    | (?:[\w.]++:\ )? {_STRING} \)*+[,;:]$ | ["'][^"']*+["']:\s                          # an item of data
    """,
    re.VERBOSE,
)
# What could be the middle of a sentence, but not the beginning of one.
_AT_THE_START = re.compile(
    rf"""
      {_NAME} (?:\ {_NAME})? \ {_ASSIGN}\s | {_NAME}=\S                                   # an assignment
    | (?:.*\w\(.* | [\w.$\[\]*&<>:,]++ (?:\ \S++)? | (?:{_OPENS_A_STATEMENT})\b.*) ;$     # a statement
    | (?:if|elif|while|for|with|except|class|case)\b .* (?:[=<>(\[_.].*: | ;\ ?(?:then|do))$
    | if\ \[ | (?:else|try|finally):$ | import\ [\w.]++$
    | (?:return|yield|raise|assert|print|puts)
        (?:\ [bfr]?["'(\[{{] | \ \S++$ | \ .*\ [=!]=\s | \ .*,\ {_STRING}$)
    | (?:{_COMMAND})\ (?!(?:is|the|to|a|does|will)\b) | \.{{1,2}}/ | [a-z][\w.-]*+\ --?[a-z]  # a command
    | (?:git|cargo|docker)\ (?:commit|checkout|clone|push|run|build|add|log|tag)\b
    | {_STRING}$ | <[A-Z]\w*+\ \w++= | @[\w.]++\(                                 # a string, tag or decorator
    """,
    re.VERBOSE,
)
_FOR_A_TOOL = re.compile(
    r"(?:type|pyright|mypy|pylint|ruff|flake8|fmt|isort|pragma|go|lint|nolint|coding): ?[\w\[(]|-\*-|vim?:"
    r"|noqa\b|NOLINT|\+build |eslint[- ]|prettier-|biome-|istanbul |@ts-|shellcheck |clang-format |SPDX-"
)


def is_code(line: str, *, mid_sentence: bool) -> bool:
    """`line` is stripped. It is `mid_sentence` if the line above is prose that has not come to a stop."""
    if len(line) > 2 * _LONGEST:
        line = line[:_LONGEST] + line[-_LONGEST:]
    if _FOR_A_TOOL.match(line) or _ANYWHERE.match(line):
        return True
    return not mid_sentence and bool(_AT_THE_START.match(line))
