"""The paper's word predictor: one IGTree over a window of tokens."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any, NamedTuple, Self

import numpy as np

from corpora.arrays import Array
from corpora.errors import InputError, require_integer
from corpora.parallel import thread_count
from corpora.progress import phase
from corpora.sources import StrPath
from corpora.stream import Corpus
from corpora.tokenizer import Tokenizer
from corpora.vocabulary import EDGE, FIRST_WORD, Vocabulary
from igtree.trie.grouping import group_by
from igtree.trie.growing import Growth, grow
from igtree.trie.layout import SHARE_SCALE, Trie, read_trie
from igtree.trie.modelfile import ModelFile, grouped, write_model
from igtree.trie.walking import path_to, walk
from igtree.trie.weights import Weights, feature_order, feature_weights
from igtree.words.query import Prediction, Query, Step, parse_query, require_texts
from windowing.examples import MAX_WIDTH, Examples, positions_from, window_offsets
from windowing.muting import mute_and_rank

WEIGHTINGS = ("information_gain", "gain_ratio")
# A two-sided tree stops at its first feature on the right, often the very first, when only the
# left is known. A small left-only tree beside it answers those questions.
NEXT_WORD_OFFSETS = np.array([-1, -2], np.int64)


class PlainSettings(NamedTuple):
    left: int
    right: int
    mute: int
    weighting: str
    lowercase: bool
    tokenized: bool
    tokens: int
    examples: int
    information_gain: list[float]
    gain_ratio: list[float]

    @classmethod
    def of(
        cls,
        left: int,
        right: int,
        mute: int,
        weighting: str,
        tokenizer: Tokenizer,
        tokens: int,
        examples: int,
        weights: Weights,
    ) -> Self:
        return cls(
            int(left), int(right), int(mute), weighting, bool(tokenizer.lowercase), bool(tokenizer.tokenized),
            tokens, examples, weights.information_gain.tolist(), weights.gain_ratio.tolist(),
        )  # fmt: skip


@dataclass(frozen=True, eq=False)
class PlainModel:
    """Made by `igtree.train` or `igtree.load`. It never changes, so threads may share it."""

    _settings: PlainSettings
    _vocabulary: Vocabulary = field(repr=False)
    _trie: Trie = field(repr=False)
    _next_word_trie: Trie = field(repr=False)

    @property
    def nodes(self) -> int:
        return self._trie.nodes

    def predict(self, text: str, k: int = 5, *, prefix: str = "") -> list[Prediction]:
        """The word for the `___` in `text`, or else the next word, if it starts with `prefix`.

        A plain tree has one guess.
        """
        start = self._tokenizer.fold(prefix).lower()
        return [guess for guess in self.predict_batch([text], k)[0] if guess.word.lower().startswith(start)]

    def predict_batch(self, texts: Iterable[str], k: int = 5) -> list[list[Prediction]]:
        """`predict` for each text."""
        k = require_integer("k", k, 0)
        queries = [parse_query(text, self._tokenizer) for text in require_texts(texts)]
        return [[answer][:k] for answer in self._predict(queries)]

    def explain(self, text: str) -> list[Step]:
        """The path that `predict` takes. It ends at a leaf or with the test that failed."""
        query = parse_query(text, self._tokenizer)
        trie = self._trie_for(query.after is None)
        path = path_to(trie, int(walk(trie, *self._windows([query]))[0]))
        tokens = dict(enumerate(query.before, -len(query.before))) | dict(enumerate(query.after or [], 1))
        steps = [Step(None, None, True, *self._answer(trie, 0))]
        for depth, offset in enumerate(trie.offsets[: len(path) - (not trie.children(path[-1]))].tolist(), 1):
            answer = self._answer(trie, path[min(depth, len(path) - 1)])
            steps.append(Step(offset, tokens.get(offset, self._vocabulary[EDGE]), depth < len(path), *answer))
        return steps

    def info(self) -> dict[str, Any]:
        settings = self._settings._asdict()
        gains, ratios = settings.pop("information_gain"), settings.pop("gain_ratio")
        offsets = window_offsets(self._settings.left, self._settings.right).tolist()
        features = {
            offset: {"offset": offset, "information_gain": gain, "gain_ratio": ratio}
            for offset, gain, ratio in zip(offsets, gains, ratios, strict=True)
        }
        return {
            "kind": "plain",
            "nodes": self.nodes,
            "vocabulary": len(self._vocabulary) - FIRST_WORD,
            **settings,
            "features": [features[offset] for offset in self._trie.offsets.tolist()],
        }

    def save(self, path: StrPath) -> None:
        with phase("saving", None):
            write_model(path, *self._contents())

    def _contents(self) -> tuple[str, dict[str, Any], dict[str, Array]]:
        arrays = grouped("vocabulary", self._vocabulary.arrays()) | grouped("trie", self._trie.arrays())
        if self._next_word_trie is not self._trie:
            arrays |= grouped("next_word", self._next_word_trie.arrays())
        return "plain", self._settings._asdict(), arrays

    @classmethod
    def _read(cls, file: ModelFile) -> Self:
        settings = PlainSettings(**file.settings)
        left, right = settings.left, settings.right
        file.require(
            all(type(width) is int and 0 <= width <= MAX_WIDTH for width in (left, right))
            and len(settings.information_gain) == len(settings.gain_ratio) == left + right > 0,
            "its window is inconsistent",
        )
        vocabulary = file.vocabulary("vocabulary")
        trie = next_word = read_trie(file, "trie", classes=len(vocabulary), reach=(-left, right))
        if left and right:
            next_word = read_trie(file, "next_word", classes=len(vocabulary), reach=(-left, -1))
        file.require(len(trie.best) and len(next_word.best) and trie.offsets.all(), "its trie is incomplete")
        return cls(settings, vocabulary, trie, next_word)

    @property
    def _tokenizer(self) -> Tokenizer:
        return Tokenizer(self._settings.lowercase, self._settings.tokenized)

    @property
    def _padding(self) -> int:
        return max(self._settings.left, self._settings.right)

    def _predict(self, queries: list[Query]) -> list[Prediction]:
        answers: dict[int, Prediction] = {}
        for left_only in (False, True):
            if chosen := [i for i, query in enumerate(queries) if (query.after is None) == left_only]:
                trie = self._trie_for(left_only)
                nodes = walk(trie, *self._windows([queries[i] for i in chosen]))
                answers |= {
                    i: self._answer(trie, node) for i, node in zip(chosen, nodes.tolist(), strict=True)
                }
        return [answers[i] for i in range(len(queries))]

    def _trie_for(self, left_only: bool) -> Trie:
        if left_only and not self._settings.left:
            raise InputError("this model has no left context, so it cannot predict a next word; mark a ___")
        return self._next_word_trie if left_only else self._trie

    def _number(self, corpus: Corpus) -> Array:
        return self._vocabulary.translate(corpus.words)[corpus.ids]

    def _hits(self, ids: Array, positions: Array, left_only: bool, threads: int) -> Array:
        """Whether the token at each position is the one that we predict there."""
        trie = self._trie_for(left_only)
        return np.equal(trie.best[walk(trie, ids, positions, threads)], ids[positions])

    def _answer(self, trie: Trie, node: int) -> Prediction:
        return Prediction(self._vocabulary[int(trie.best[node])], int(trie.share[node]) / SHARE_SCALE)

    def _windows(self, queries: list[Query]) -> tuple[Array, Array]:
        left, right = self._settings.left, self._settings.right
        width = left + 1 + right
        words: list[str] = []
        places: list[int] = []
        for row, query in enumerate(queries):
            before, after = query.before[max(0, len(query.before) - left) :], (query.after or [])[:right]
            blank = row * width + left
            words += before + after
            places += [*range(blank - len(before), blank), *range(blank + 1, blank + 1 + len(after))]
        cells = np.full(len(queries) * width, EDGE, np.int32)
        cells[places] = self._vocabulary.find_all(words)
        return cells, np.arange(left, len(cells), width)


def train_plain(
    corpus: Corpus,
    tokenizer: Tokenizer,
    *,
    left: int,
    right: int,
    mute: int,
    weighting: str,
    threads: int | None,
) -> PlainModel:
    """Train on a corpus padded by at least `left` and `right`. Its ids are overwritten."""
    threads = thread_count(threads)
    offsets = window_offsets(left, right)
    with phase("numbering", None):
        tokens = int(np.count_nonzero(corpus.ids))
        corpus = mute_and_rank(corpus, mute)
        vocabulary = Vocabulary.from_words(corpus.words)
        examples = Examples(corpus.ids, positions_from(corpus.ids, FIRST_WORD), offsets, len(vocabulary))
    by_class = group_by(examples, 0, threads)
    examples = examples._replace(positions=by_class.positions)
    weights = feature_weights(examples, by_class, threads)
    trie = next_word = grow(
        examples, by_class, offsets[feature_order(getattr(weights, weighting))], Growth(), threads
    )
    if left and right:
        next_word = grow(examples, by_class, NEXT_WORD_OFFSETS[:left], Growth(), threads)
    settings = PlainSettings.of(
        left, right, mute, weighting, tokenizer, tokens, len(examples.positions), weights
    )
    return PlainModel(settings, vocabulary, trie, next_word)
