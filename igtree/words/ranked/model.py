"""The public face of a ranked model."""

from collections.abc import Callable, Iterable, Iterator
from typing import Any, NamedTuple

import numpy as np

from corpora.arrays import Array
from corpora.errors import InputError, require_integer
from corpora.parallel import run_tasks, slices, thread_count
from corpora.progress import phase
from corpora.sources import Paths, StrPath, Texts, find_sources
from corpora.stream import Corpus, Reading
from corpora.tokenizer import Tokenizer
from corpora.vocabulary import EDGE, FIRST_WORD, UNKNOWN
from igtree.trie.layout import Trie
from igtree.trie.modelfile import write_model
from igtree.trie.walking import walk
from igtree.words.query import Prediction, Query, Step, parse_query, require_text, require_texts
from igtree.words.ranked.arpa import arpa_blocks, write_arpa
from igtree.words.ranked.casing import Casing
from igtree.words.ranked.filling import CANDIDATES, fill, fill_at, shapes_at
from igtree.words.ranked.scoring import ALL_WORDS, best_at, best_next, next_probabilities, probabilities_at
from igtree.words.ranked.smoothing import Smoothed
from igtree.words.ranked.spellings import LETTER, NO_CASE, Spellings, as_typed
from igtree.words.ranked.stored import Stored
from igtree.words.ranked.training import update_ranked

_SEARCH_MOST = 500  # For a longer list, scoring every word is quicker than searching.
_POSITIONS_PER_TASK = 1000


class _Numbered(NamedTuple):
    words: Array
    shapes: Array


class RankedModel:
    """Made by `igtree.train(ranked=True)` or `igtree.load`. It never changes, so threads may share it."""

    def __init__(self, stored: Stored, name: str = "the model") -> None:
        self._stored, self._name = stored, name
        self._spellings: Spellings = stored.spellings
        self._tokenizer = Tokenizer(bool(stored.settings.lowercase), bool(stored.settings.tokenized))
        self._smoothed = Smoothed.of(stored.trie, stored.smoothing, len(stored.spellings.words))
        self._casing = Casing.of(stored.casing, stored.spellings, stored.settings.capital_rate)
        self._padding = self._smoothed.depth

    @property
    def nodes(self) -> int:
        return self._stored.trie.nodes

    def predict(self, text: str, k: int = 5, *, prefix: str = "") -> list[Prediction]:
        """The `k` likeliest words that start with `prefix`, for the `___` in `text` or else to follow it."""
        return self._predict(parse_query(text, self._tokenizer), require_integer("k", k, 0), prefix)

    def predict_batch(self, texts: Iterable[str], k: int = 5) -> list[list[Prediction]]:
        """`predict` for each text."""
        return [self.predict(text, k) for text in require_texts(texts)]

    def probability(self, word: str, context: str = "") -> float:
        """The probability that `word`, in any case, follows `context`. An empty word ends the paragraph."""
        tokens = self._tokenizer.split(require_text(word))
        before = self._tokenizer.split(require_text(context).rpartition("\n")[2])
        words = self._context(before + tokens, len(tokens))
        if not tokens:
            words = np.append(words, np.int32(EDGE))
        positions = np.arange(len(words) - max(len(tokens), 1), len(words))
        return float(probabilities_at(self._smoothed, words, positions).prod())

    def score(self, sentence: str, *, start: bool = True, end: bool = True) -> float:
        """The log10 probability of `sentence`, as the `start` and the `end` of a paragraph or not."""
        words = self._spellings.words.find_all(
            token.lower() for token in self._tokenizer.split(require_text(sentence))
        )
        words = np.array([*[EDGE] * bool(start), *words, *[EDGE] * bool(end)], np.int32)
        return float(
            np.log10(probabilities_at(self._smoothed, words, np.arange(bool(start), len(words)))).sum()
        )

    def explain(self, text: str) -> list[Step]:
        """How the answer changes with each token of context: leftward first, then rightward."""
        before, after = parse_query(text, self._tokenizer)
        context = self._context(before)
        padded = np.concatenate([np.full(self._padding, -1, np.int32), context])
        node = walk(self._stored.trie, padded, np.array([len(padded)]))[0]
        matched = int(np.searchsorted(self._stored.trie.level_bounds(), node, "right")) - 1
        steps = []
        for length in range(min(matched + 1, self._padding, len(context)) + 1):
            words, probabilities = self._next(
                context[len(context) - length :], FIRST_WORD, self._smoothed.words, 1
            )
            token = before[-length] if 0 < length <= len(before) else self._spellings.words[EDGE]
            answer = self._written(context, words)[0], float(probabilities[0])
            steps.append(Step(-length or None, token if length else None, length <= matched, *answer))
        for length, token in enumerate((after or [])[: self._padding], 1):
            known = self._spellings.words.find(token.lower()) != UNKNOWN
            steps.append(
                Step(length, token, known, *self._predict(Query(before, (after or [])[:length]), 1, "")[0])
            )
        return steps

    def updated(
        self, paths: Paths = (), *, texts: Texts = (),
        encoding: str | None = None, lines: str = "auto", threads: int | None = None,
    ) -> "RankedModel":  # fmt: skip
        """A new model, the same as one trained on our text and this text together."""
        if not self._has_all_counts:
            raise InputError(
                "a pruned or muted model has lost counts, so it cannot be updated; train a new one"
            )
        reading = Reading(self._tokenizer, encoding, lines)
        return RankedModel(
            update_ranked(self._stored, find_sources(paths, texts), reading, thread_count(threads))
        )

    def info(self) -> dict[str, Any]:
        trie = self._stored.trie
        settings = self._stored.settings._asdict()
        del settings["capital_rate"]
        return {
            "kind": "ranked",
            "nodes": self.nodes,
            "vocabulary": self._smoothed.words - FIRST_WORD,
            "left": self._padding,
            "right": 0,
            **settings,
            "tags": "tags" in self._stored.attached,
            "ngrams": np.diff(trie.first_count[trie.level_bounds()]).tolist(),
        }

    def save(self, path: StrPath) -> None:
        with phase("saving", None):
            write_model(path, *self._stored.contents())

    def export_arpa(self, path: StrPath) -> None:
        """Write the n-grams in lower case, compressed if `path` ends in .gz."""
        write_arpa(path, self._arpa())

    def _arpa(self) -> Iterator[bytes]:
        return arpa_blocks(self._stored.trie, self._smoothed, self._spellings.words)

    @property
    def _has_all_counts(self) -> bool:
        return not self._stored.settings.pruned and self._stored.settings.mute == 1

    def _context(self, tokens: list[str], extra: int = 0) -> Array:
        """The last words of a paragraph, as many as the trie and the rule for capitals look at."""
        find = self._spellings.words.find
        most = max(self._padding, 4) + extra
        return np.array([EDGE, *(find(token.lower()) for token in tokens[-most:])][-most:], np.int32)

    def _word_range(self, prefix: str) -> tuple[int, int]:
        folded = self._tokenizer.fold_prefix(prefix)
        low, high = (
            self._spellings.words.starting_with(folded) if prefix else (0, self._smoothed.words - FIRST_WORD)
        )
        return low + FIRST_WORD, high + FIRST_WORD

    def _predict(self, query: Query, k: int, prefix: str) -> list[Prediction]:
        low, high = self._word_range(require_text(prefix))
        if not (k := min(k, high - low)):
            return []
        context = self._context(query.before)
        if query.after:
            words, probabilities = self._fill(context, query.after, low, high, k)
        else:
            words, probabilities = self._next(context, low, high, k)
        written = as_typed(self._written(context, words), query.before, prefix)
        return list(map(Prediction, written, probabilities.tolist()))

    def _next(self, context: Array, low: int, high: int, k: int) -> tuple[Array, Array]:
        if k <= _SEARCH_MOST:
            return best_next(self._smoothed, context, low, high, ALL_WORDS, k)
        probabilities = next_probabilities(self._smoothed, context, np.arange(low, high))
        best = np.argsort(-probabilities, kind="stable")[:k]
        return best + low, probabilities[best]

    def _fill(self, context: Array, after: list[str], low: int, high: int, k: int) -> tuple[Array, Array]:
        following, shapes = self._spellings.number(after[: self._padding])
        window = np.array([*context, UNKNOWN, *following], np.int32)
        each = min(max(k, CANDIDATES), _SEARCH_MOST)
        words, scores = fill(
            self._smoothed, self._casing, window, len(context), int(shapes[0]), low, high, each
        )
        shares = np.exp(scores - scores.max(initial=-np.inf))
        best = np.argsort(-shares, kind="stable")[:k]
        return words[best], shares[best] / shares.sum()

    def _written(self, context: Array, words: Array) -> list[str]:
        shapes = shapes_at(self._casing, context, np.full(len(words), len(context)), words)
        return list(map(self._spellings.written, words.tolist(), shapes.tolist()))

    def _trie_for(self, left_only: bool) -> Trie:
        return self._stored.trie

    def _number(self, corpus: Corpus) -> _Numbered:
        words, shapes = self._spellings.number(corpus.words)
        words[:FIRST_WORD], shapes[:FIRST_WORD] = (EDGE, UNKNOWN), NO_CASE
        return _Numbered(words[corpus.ids], shapes[corpus.ids])

    def _hits(self, text: _Numbered, positions: Array, left_only: bool, threads: int) -> Array:
        """Whether the token at each position is the one that we predict there, case included."""

        def guess(part: Array) -> Array:
            if left_only:
                return best_at(self._smoothed, text.words, part)
            return fill_at(self._smoothed, self._casing, text.words, text.shapes, part)

        positions = positions.astype(np.int64)
        guesses = _in_tasks("predicting", guess, positions, threads)
        shapes = text.shapes[positions]
        uncased = self._casing.role[guesses] > LETTER
        right_case = (shapes_at(self._casing, text.words, positions, guesses) == shapes) | uncased
        return np.logical_and(guesses == text.words[positions], right_case)

    def _probabilities(self, text: _Numbered, positions: Array, threads: int) -> Array:
        positions = positions.astype(np.int64)
        return _in_tasks(
            "scoring", lambda part: probabilities_at(self._smoothed, text.words, part), positions, threads
        )


def _in_tasks(name: str, work: Callable[[Array], Array], positions: Array, threads: int) -> Array:
    results = []
    with phase(name, len(positions)) as advance:
        for result in run_tasks(
            work, [positions[part] for part in slices(len(positions), _POSITIONS_PER_TASK)], threads
        ):
            results.append(result)
            advance(len(result))
    return np.concatenate(results)
