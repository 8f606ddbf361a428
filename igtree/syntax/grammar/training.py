"""A grammar's probabilities, from the likeliest parses of tagged text."""

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from corpora.conllu import Sentence
from corpora.progress import phase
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
    parser, uses, appearances = Parser(grammar), Counter[int](), Counter[tuple[int, int]]()
    whole = read = 0
    with phase("parsing", len(treebank), " sentences") as advance:
        for sentence in treebank:
            parse = [parser.start]
            for form, lemma, tag, features, _ in sentence.tokens:
                column = parser.step(parse, form, [Reading(tag, lemma, features, 1.0)])
                if not (column.expected or column.whole):
                    break
                parse.append(column)
            read += len(parse) - 1
            if len(parse) > len(sentence.tokens) and parse[-1].whole:
                whole += 1
                for step in _steps(parse[-1].whole):
                    appearances[step.rule, step.dot] += 1
                    uses[step.rule] += step.earlier is None
            advance(1)
    coverage = Coverage(100 * whole / len(treebank), 100 * read / sum(len(each.tokens) for each in treebank))
    pieces, at = [], 0
    for (start, end), mark, share in sorted(_shares(grammar, uses, appearances)):
        pieces += [grammar.source[at:start], " " * (start == end), f"{mark} {1000 * share:.4g}"]
        at = end
    return Trained("".join(pieces) + grammar.source[at:], coverage)


def _steps(whole: Trace) -> Iterator[Trace]:
    pending = [whole]
    while pending:
        yield (step := pending.pop())
        pending += [each for each in (step.earlier, step.below) if each]


def _shares(
    grammar: Grammar, uses: Counter[int], appearances: Counter[tuple[int, int]]
) -> Iterator[tuple[Span, str, float]]:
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
