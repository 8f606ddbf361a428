"""The rest of the sentence, from the trie and from the writer's own earlier sentences.

The next token is put to a vote. The trie has one vote, which it spreads over its probabilities. Each
earlier sentence that has the last tokens of this one votes for the token that came next there, and
the longer the match, the more it counts.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator
from typing import NamedTuple

from igtree.entry.completion.beam import WIDTH, Guess, best_by_length, choices_above
from igtree.lexicons.context import Context
from igtree.lexicons.main_lexicon import MainLexicon

_MOST_MATCHES = 30  # The latest, for each length of match that is looked for.
_LENGTHS = (1, 2, 3, 5, 8)
_CHARACTERS_BEFORE, _CHARACTERS_AFTER = 400, 1500  # The most that is read around a match.
_WORDS_FOR_CONTEXT = 100  # More than any model looks back.
_BOUNDARY = "\n"  # The token between sentences, as in `Personal.sentences`.
# The vote of an earlier sentence, against 1 for the trie, by how many tokens of it match.
# The start of the sentence counts as one. Chosen on held-out text.
_VOTES = (0.0, 0.005, 0.04, 0.15, 0.4, 0.9, 1.8, 3.5, 6.0, 10.0, 15.0, 20.0)
_DISCOUNT = 0.5  # What was written once may never come again, so this much of a vote goes to the trie.
_NEW_WORD = 1e-6  # The chance of a word that the model lacks, whatever its prefix.


class Completion(NamedTuple):
    text: str
    confidence: float


class _Match(NamedTuple):
    length: int  # How many of our last tokens an earlier sentence has.
    rest: tuple[str, ...]  # How it went on, up to and with _BOUNDARY.


class _Votes(NamedTuple):
    for_token: dict[str, float]  # By the earlier sentences.
    for_trie: float
    total: float


def guesses(
    main: MainLexicon, sentences: str, context: Context, allows: Callable[[str], bool], threshold: float
) -> Iterator[Guess]:
    """The best guess of each length. Its first token starts with the prefix.

    `sentences` is the text that `Personal.sentences` describes.
    """
    matches = _matches(sentences, context)

    def expand(guessed: tuple[str, ...], least: float) -> list[tuple[str, float]]:
        prefix = "" if guessed else context.prefix
        ids = main.context_of([*context.words[-_WORDS_FOR_CONTEXT:], *guessed])
        words, probabilities = main.likeliest(
            ids, prefix, WIDTH if prefix else choices_above(least), marks=True
        )
        # Given a prefix, the words that have it share all of the probability.
        mass = float(probabilities.sum()) + _NEW_WORD if prefix else 1.0
        by_trie = dict(zip(words, probabilities.tolist(), strict=True))
        votes = _count_votes(matches, guessed, prefix)
        if others := [word for word in votes.for_token if word not in by_trie]:
            by_trie.update(zip(others, main.probabilities(ids, main.ids(others)).tolist(), strict=True))
        choices = []
        for word, probability in by_trie.items():
            share = (votes.for_trie * probability / mass + votes.for_token.get(word, 0.0)) / votes.total
            if share >= least and word != _BOUNDARY and allows(word):
                choices.append((word, share))
        return choices

    memory = len(_VOTES) if matches else main.engine.smoothed.depth
    return best_by_length(expand, threshold, memory)


def _count_votes(matches: list[_Match], guessed: tuple[str, ...], prefix: str) -> _Votes:
    """The votes for the token after those `guessed`, from the matches that go on with just those."""
    tokens_gained = len(guessed) + 1 if prefix else len(guessed)  # A prefix counts as a matching token.
    for_token: dict[str, float] = defaultdict(float)
    strongest: dict[str, float] = defaultdict(float)  # The largest single vote for each, up to 1.
    for length, rest in matches:
        if rest[: len(guessed)] == guessed:
            token = rest[len(guessed)]
            vote = _VOTES[min(length + tokens_gained, len(_VOTES) - 1)]
            for_token[token] += vote
            strongest[token] = max(strongest[token], min(vote, 1))
    total = 1 + sum(for_token.values())
    for token, vote in strongest.items():
        for_token[token] -= _DISCOUNT * vote
    return _Votes(for_token, 1 + _DISCOUNT * sum(strongest.values()), total)


def _matches(sentences: str, context: Context) -> list[_Match]:
    """The earlier sentences that go on from the last tokens of this one, and then with its prefix."""
    ours = (_BOUNDARY, *context.history.sentence)
    places: set[int] = set()
    for length in _LENGTHS:
        is_whole = length >= len(ours)
        lead = " ".join(ours[-length:]) + " "
        if not is_whole:
            lead = " " + lead  # So that its first token is not just the end of a longer one.
        found = _latest_places(sentences, lead, context.prefix)
        places.update(found)
        if is_whole or len(found) < _MOST_MATCHES:  # Then the longer matches are among these.
            break
    return [_match_at(sentences, place, ours) for place in sorted(places)]


def _latest_places(sentences: str, lead: str, prefix: str) -> list[int]:
    """Where `prefix` stands after `lead`, from the end of `sentences` back."""
    places: list[int] = []
    end = len(sentences)
    while len(places) < _MOST_MATCHES and (start := sentences.rfind(lead + prefix, 0, end)) >= 0:
        places.append(start + len(lead))
        end = start + len(lead) - 1
    return places


def _match_at(sentences: str, place: int, ours: tuple[str, ...]) -> _Match:
    start = max(sentences.rfind(_BOUNDARY, 0, place), place - _CHARACTERS_BEFORE, 0)
    end = min(sentences.find(_BOUNDARY, place), place + _CHARACTERS_AFTER)
    theirs = sentences[start : place - 1].split(" ")
    length = 0
    for our_token, their_token in zip(reversed(ours), reversed(theirs), strict=False):
        if our_token != their_token:
            break
        length += 1
    return _Match(length, (*sentences[place:end].split(), _BOUNDARY))
