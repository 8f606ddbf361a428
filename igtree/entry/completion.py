"""The rest of the sentence, from the trie and from the writer's own earlier sentences."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from typing import NamedTuple

from igtree.entry.beam import WIDTH, Guess, best_by_length, choices_above
from igtree.entry.context import Context
from igtree.entry.main_lexicon import MainLexicon

_MATCHES = 30  # The latest, for each length of match that is looked for.
_LENGTHS = (1, 2, 3, 5, 8)
# The vote of an earlier sentence, against 1 for the trie, by how many tokens of it match.
# The start of the sentence counts as one. Chosen on held-out text.
_VOTES = (0.0, 0.005, 0.04, 0.15, 0.4, 0.9, 1.8, 3.5, 6.0, 10.0, 15.0, 20.0)
_DISCOUNT = 0.5  # What was written once may never come again, so this much of a vote goes to the trie.
_NEW_WORD = 1e-6  # The chance of a word that the model lacks, whatever its prefix.


class Completion(NamedTuple):
    text: str
    confidence: float


class _Match(NamedTuple):
    length: int
    rest: tuple[str, ...]


def guesses(
    main: MainLexicon, sentences: str, context: Context, allows: Callable[[str], bool], threshold: float
) -> Iterator[Guess]:
    """The first token of each starts with the prefix. `sentences` is as in `Personal`."""
    matches = _matches(sentences, context)

    def expand(tokens: tuple[str, ...], least: float) -> list[tuple[str, float]]:
        ids, prefix = main.context_of([*context.words[-100:], *tokens]), "" if tokens else context.prefix
        words, shares = main.likeliest(ids, prefix, WIDTH if prefix else choices_above(least), marks=True)
        mass = float(shares.sum()) + _NEW_WORD if prefix else 1.0
        votes: dict[str, float] = defaultdict(float)
        strongest: dict[str, float] = defaultdict(float)
        for length, rest in matches:
            if rest[: len(tokens)] == tokens:
                word, vote = (
                    rest[len(tokens)],
                    _VOTES[min(length + len(tokens) + bool(prefix), len(_VOTES) - 1)],
                )
                votes[word] += vote
                strongest[word] = max(strongest[word], min(vote, 1))
        total, rest_of_vote = 1 + sum(votes.values()), 1 + _DISCOUNT * sum(strongest.values())
        for word, vote in strongest.items():
            votes[word] -= _DISCOUNT * vote
        trie = dict(zip(words, shares.tolist(), strict=True))
        if others := [word for word in votes if word not in trie]:
            trie.update(zip(others, main.probabilities(ids, main.ids(others)).tolist(), strict=True))
        mixed = ((word, (rest_of_vote * share / mass + votes[word]) / total) for word, share in trie.items())
        return [(word, share) for word, share in mixed if share >= least and word != "\n" and allows(word)]

    return best_by_length(expand, threshold, len(_VOTES) if matches else main.model._smoothed.depth)


def _matches(sentences: str, context: Context) -> list[_Match]:
    """Places where earlier sentences go on from the last tokens of this one."""
    ours, places = ("\n", *context.history.sentence), set()
    for length in _LENGTHS:
        lead = " " * (length < len(ours)) + " ".join(ours[-length:]) + " "
        found, end = 0, len(sentences)
        while found < _MATCHES and (start := sentences.rfind(lead + context.prefix, 0, end)) >= 0:
            places.add(start + len(lead))
            found, end = found + 1, start + len(lead) - 1
        if found < _MATCHES or length >= len(ours):  # Then the longer matches are among these.
            break
    matches = []
    for place in sorted(places):
        start, end = max(sentences.rfind("\n", 0, place), place - 400, 0), sentences.find("\n", place)
        theirs = sentences[start : place - 1].split(" ")
        pairs = enumerate(zip(reversed(ours), reversed(theirs), strict=False))
        length = next((at for at, (one, other) in pairs if one != other), min(len(ours), len(theirs)))
        matches.append(_Match(length, (*sentences[place : min(end, place + 1500)].split(), "\n")))
    return matches
