"""Interpolated modified Kneser-Ney, written straight from its definition."""

from collections import Counter, defaultdict


class ReferenceKneserNey:
    def __init__(self, text, order):
        self.order, self.counts = order, defaultdict(Counter)
        for line in filter(str.split, text.splitlines()):
            tokens = ["<s>", *line.split(), "</s>"]
            for at in range(1, len(tokens)):
                self.counts[tuple(tokens[max(0, at - order + 1) : at])][tokens[at]] += 1
        for length in range(order - 1, 0, -1):
            for context in [context for context in self.counts if len(context) == length]:
                self.counts[context[1:]].update(self.counts[context].keys())
        self.discounts = [self.estimate(length) for length in range(order)]

    def estimate(self, length):
        n = Counter(
            c for context, words in self.counts.items() if len(context) == length for c in words.values()
        )
        y = n[1] / (n[1] + 2 * n[2])
        return [0, *(c - (c + 1) * y * n[c + 1] / n[c] for c in (1, 2, 3))]

    def probability(self, word, tokens):
        history = ("<s>", *tokens)
        probability = 1 / (len(self.counts[()]) + 1)
        for length in range(min(self.order, len(history) + 1)):
            if words := self.counts.get(history[len(history) - length :]):
                taken = {other: self.discounts[length][min(count, 3)] for other, count in words.items()}
                probability = (
                    words[word] - taken.get(word, 0) + sum(taken.values()) * probability
                ) / words.total()
        return probability
