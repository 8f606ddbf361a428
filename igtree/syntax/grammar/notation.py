"""Grammar files. docs/grammars.md describes the notation."""

import re
from collections import defaultdict
from collections.abc import Collection
from pathlib import Path
from typing import NamedTuple

from corpora.reading.sources import StrPath, find_sources
from corpora.support.errors import InputError
from corpora.tokens.tokenizer import Tokenizer
from igtree.syntax.grammar.constraints import WORD, Constraint, imposed

UD_TAGS = (
    *("ADJ", "ADP", "ADV", "AUX", "CCONJ", "DET", "INTJ", "NOUN", "NUM"),
    *("PART", "PRON", "PROPN", "PUNCT", "SCONJ", "SYM", "VERB", "X", "ADP+DET"),
)
_ALIASES = {"gen": "gender", "num": "number", "word": WORD}
# White space and comments, and then a token: values in braces, a name, a number, one mark, or the end.
_TOKEN = re.compile(
    r"(?:\s+|#[^\n]*|/\*.*?\*/)*+(\{[^{}\n]*\}|[^\W\d][\w+-]*|[0-9]+(?:\.[0-9]+)?|.|\Z)", re.DOTALL
)
_VARIABLE = re.compile(r"[A-Z][0-9]*")
_MOST_SYMBOLS = 60

Span = tuple[int, int]  # Of the source.


class Symbol(NamedTuple):
    name: str
    is_tag: bool
    constraints: tuple[Constraint, ...]
    presence: float  # The probability that it appears.
    presence_at: Span | None  # None unless it is optional.
    line: int


class Rule(NamedTuple):
    name: str
    constraints: tuple[Constraint, ...]
    symbols: tuple[Symbol, ...]
    variables: int  # How many.
    probability: float
    probability_at: Span  # Where training writes it. The span is empty if it was left out.
    line: int


class Grammar(NamedTuple):
    source: str
    rules: list[Rule]  # The first defines the start symbol.


def read_grammar(path: StrPath, tags: Collection[str] = ()) -> Grammar:
    bundled = path == "spanish" and not Path(path).is_file()
    source = find_sources(Path(__file__).with_name("spanish.grammar") if bundled else path)[0]
    return parse_grammar("".join(source.read()), source.name, tags)


def parse_grammar(source: str, name: str, tags: Collection[str] = ()) -> Grammar:
    reader = _Reader(source, name)
    rules = reader.rules()
    totals: dict[str, float] = defaultdict(float)
    for rule in rules:
        totals[rule.name] += rule.probability
    for symbol in (symbol for rule in rules for symbol in rule.symbols):
        if symbol.is_tag and symbol.name not in (*UD_TAGS, *tags):
            raise reader.fault(f"{symbol.name.lower()} is not a part of speech", symbol.line)
        if not symbol.is_tag and symbol.name not in totals:
            raise reader.fault(f"{symbol.name} is not defined", symbol.line)
    if endless := _endless(rules):
        raise reader.fault(f"{endless.name} can never end: each of its rules needs it again", endless.line)
    return Grammar(
        source, [rule._replace(probability=rule.probability / totals[rule.name]) for rule in rules]
    )


def _endless(rules: list[Rule]) -> Rule | None:
    """A rule of a symbol that no words can make, if there is one."""
    ending: set[str] = set()
    while more := {
        rule.name
        for rule in rules
        if rule.name not in ending
        and rule.probability > 0
        and all(each.is_tag or each.presence < 1 or each.name in ending for each in rule.symbols)
    }:
        ending |= more
    endless = [rule for rule in rules if rule.name not in ending]
    for rule in endless:
        if any(symbol.name == rule.name for symbol in rule.symbols):
            return rule  # The likeliest cause: the others may only depend on it.
    return endless[0] if endless else None


class _Reader:
    """A recursive-descent parser, with one token of look-ahead."""

    def __init__(self, source: str, name: str) -> None:
        self._source, self._name = source, name
        self._token = ""  # The next one. It is empty at the end of the source.
        self._start = self._end = 0  # Its span.
        self._line = 1
        self._last_end = 0  # Of the token before it.
        self._variables: dict[str, int] = {}  # The number of each, in the current symbol's rules.
        self._take()

    def fault(self, problem: str, line: int | None = None) -> InputError:
        return InputError(f"{self._name}: line {line or self._line}: {problem}")

    def rules(self) -> list[Rule]:
        rules: list[Rule] = []
        while self._token or not rules:
            if not self._token[:1].isupper():
                raise self._expected("a name that starts with a capital")
            self._variables = {}
            name, constraints = self._take(), self._constraints()
            self._require(":")
            rules.append(self._rule(name, constraints))
            while self._token == "|":
                self._take()
                rules.append(self._rule(name, constraints))
            self._require(";")
        return rules

    def _rule(self, name: str, constraints: tuple[Constraint, ...]) -> Rule:
        line = self._line
        symbols = []
        while self._token[:1].isalpha():
            symbols.append(self._symbol())
        if not symbols:
            raise self._expected("a symbol")
        if not any(symbol.presence == 1 for symbol in symbols):
            raise self.fault("a rule needs a symbol that is not optional")
        if len(symbols) > _MOST_SYMBOLS:
            raise self.fault(f"a rule may have at most {_MOST_SYMBOLS} symbols", line)
        probability, at = self._share("&") if self._token == "&" else (1.0, (self._last_end, self._last_end))
        return Rule(name, constraints, tuple(symbols), len(self._variables), probability, at, line)

    def _symbol(self) -> Symbol:
        line = self._line
        written = self._take()
        constraints = self._constraints()
        presence, span = self._share("?") if self._token == "?" else (1.0, None)
        is_tag = not written[0].isupper()
        return Symbol(written.upper() if is_tag else written, is_tag, constraints, presence, span, line)

    def _share(self, mark: str) -> tuple[float, Span]:
        """Read a mark and a number of thousandths, as in `& 250`."""
        start = self._start
        self._take()
        if not self._token[:1].isascii() or not self._token[:1].isdigit() or float(self._token) > 1000:
            raise self._expected(f"a number from 0 to 1000 after {mark}")
        return float(self._take()) / 1000, (start, self._last_end)

    def _constraints(self) -> tuple[Constraint, ...]:
        if self._token != "[":
            return ()
        self._take()
        items: dict[str, list[str]] = defaultdict(list)
        while self._token[:1].isalpha():
            feature = self._take().lower()
            if len(self._token) < 3 or self._token[0] != "{" or self._token[1:-1].isspace():
                raise self._expected(f"values in braces after {feature}")
            items[_ALIASES.get(feature, feature)] += self._take()[1:-1].replace("~ ", "~").split()
        self._require("]")
        return tuple(self._constraint(*each) for each in sorted(items.items()))

    def _constraint(self, feature: str, items: list[str]) -> Constraint:
        named = [item for item in items if _VARIABLE.fullmatch(item)]
        values = [Tokenizer(lowercase=True).fold(item) for item in items if item not in named]
        variables = tuple(self._variables.setdefault(name, len(self._variables)) for name in named)
        allowed = {value for value in values if not value.startswith("~")}
        banned = {value.removeprefix("~") for value in values if value.startswith("~")}
        return Constraint(feature, variables, imposed(feature, allowed, banned))

    def _take(self) -> str:
        """Move past the next token, and give it."""
        taken, match = self._token, _TOKEN.match(self._source, self._end)
        assert match
        self._token = match[1]
        if self._token:  # A fault at the end is reported on the line of the last token.
            self._line += self._source.count("\n", self._start, match.start(1))
        self._last_end = self._end
        self._start, self._end = match.span(1)
        return taken

    def _require(self, mark: str) -> None:
        if self._token != mark:
            raise self._expected(repr(mark))
        self._take()

    def _expected(self, what: str) -> InputError:
        return self.fault(
            f"expected {what}, but found {repr(self._token[:30]) if self._token else 'the end'}"
        )
