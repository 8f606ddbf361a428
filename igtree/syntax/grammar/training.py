"""A grammar's probabilities, from the likeliest parses of tagged text."""

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from corpora.support.progress import phase
from corpora.tokens.conllu import Sentence
from igtree.syntax.grammar.earley import Parser, Trace
from igtree.syntax.grammar.notation import Grammar, Span
from igtree.syntax.readings import Reading

_PRIOR = 2.0  # The old probabilities count as this many uses, so that a rule is never ruled out.


class Coverage(NamedTuple):
    sentences: float  # Percent that parse whole.
    tokens: float  # Percent that are read before the parse dies.


class Trained(NamedTuple):
    source: str  # The grammar as it was written, with new numbers.
    coverage: Coverage


def train_grammar(grammar: Grammar, treebank: list[Sentence]) -> Trained:
    """Count the rules and the optional symbols in the likeliest parse of each sentence that has one."""
    parser = Parser(grammar)
    uses = Counter[int]()  # By rule.
    appearances = Counter[tuple[int, int]]()  # By rule and dot.
    whole_sentences = tokens_read = 0
    with phase("parsing", len(treebank), " sentences") as advance:
        for sentence in treebank:
            read, derivation = _parse(parser, sentence)
            tokens_read += read
            if derivation:
                whole_sentences += 1
                for step in _steps(derivation):
                    appearances[step.rule, step.dot] += 1
                    if step.earlier is None:  # Its rule's first symbol.
                        uses[step.rule] += 1
            advance(1)
    tokens = sum(len(sentence.tokens) for sentence in treebank)
    coverage = Coverage(100 * whole_sentences / len(treebank), 100 * tokens_read / tokens)
    return Trained(_rewritten(grammar.source, _shares(grammar, uses, appearances)), coverage)


def _parse(parser: Parser, sentence: Sentence) -> tuple[int, Trace | None]:
    """How many tokens were read before the parse died, and the derivation if it never did and is whole."""
    parse = [parser.start]
    for read, token in enumerate(sentence.tokens):
        column = parser.step(parse, token.form, [Reading(token.tag, token.lemma, token.features, 1.0)])
        if not (column.expected or column.whole):
            return read, None
        parse.append(column)
    return len(sentence.tokens), parse[-1].whole


def _rewritten(source: str, shares: Iterator[tuple[Span, str, float]]) -> str:
    pieces = []
    copied = 0
    for (start, end), mark, share in sorted(shares):
        gap = " " if start == end else ""  # The rule had no number.
        pieces += [source[copied:start], f"{gap}{mark} {1000 * share:.4g}"]
        copied = end
    return "".join(pieces) + source[copied:]


def _steps(whole: Trace) -> Iterator[Trace]:
    pending = [whole]
    while pending:
        step = pending.pop()
        yield step
        pending += [each for each in (step.earlier, step.below) if each]


def _shares(
    grammar: Grammar, uses: Counter[int], appearances: Counter[tuple[int, int]]
) -> Iterator[tuple[Span, str, float]]:
    """Each new probability, with its place in the source and the mark that goes before it."""
    totals = Counter[str]()
    for number, rule in enumerate(grammar.rules):
        totals[rule.name] += uses[number]
    for number, rule in enumerate(grammar.rules):
        share = (uses[number] + _PRIOR * rule.probability) / (totals[rule.name] + _PRIOR)
        yield rule.probability_at, "&", max(share, 1e-5)
        for dot, symbol in enumerate(rule.symbols):
            if symbol.presence_at and symbol.presence < 1:
                share = (appearances[number, dot] + _PRIOR * symbol.presence) / (uses[number] + _PRIOR)
                yield symbol.presence_at, "?", min(max(share, 1e-3), 0.999)
