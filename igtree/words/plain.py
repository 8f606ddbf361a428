"""The paper's word predictor: one IGTree over a window of tokens."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any, NamedTuple, Self

import numpy as np

from corpora.reading.sources import StrPath
from corpora.support.arrays import Array
from corpora.support.errors import InputError, require_integer
from corpora.support.parallel import meanwhile, thread_count
from corpora.support.progress import phase
from corpora.tokens.stream import Corpus
from corpora.tokens.tokenizer import Tokenizer
from corpora.tokens.vocabulary import EDGE, FIRST_WORD, Vocabulary
from igtree.trie.grouping import group_by
from igtree.trie.growing import Growth, grow
from igtree.trie.layout import SHARE_SCALE, Trie, read_trie
from igtree.trie.mirroring import window_weights
from igtree.trie.modelfile import ModelFile, grouped, write_model
from igtree.trie.walking import path_to, walk
from igtree.trie.weights import Weights, feature_order
from igtree.words.query import Prediction, Query, Step, parse_query, require_texts
from windowing.examples import CLASS_OFFSET, MAX_WIDTH, Examples, positions_from, window_offsets
from windowing.muting import rank_in_place, words_of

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
            left=int(left),
            right=int(right),
            mute=int(mute),
            weighting=weighting,
            lowercase=bool(tokenizer.lowercase),
            tokenized=bool(tokenizer.tokenized),
            tokens=tokens,
            examples=examples,
            information_gain=weights.information_gain.tolist(),
            gain_ratio=weights.gain_ratio.tolist(),
        )


@dataclass(frozen=True, eq=False)
class PlainEngine:
    """The workings of a `PlainModel`, for the rest of this project. It trusts its arguments."""

    settings: PlainSettings
    vocabulary: Vocabulary = field(repr=False)
    trie: Trie = field(repr=False)
    next_word_trie: Trie = field(repr=False)  # The same object as `trie`, if that looks one way only.

    @classmethod
    def read(cls, file: ModelFile) -> Self:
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

    def contents(self) -> tuple[str, dict[str, Any], dict[str, Array]]:
        """The kind, the settings and the arrays of the model file."""
        arrays = grouped("vocabulary", self.vocabulary.arrays()) | grouped("trie", self.trie.arrays())
        if self.next_word_trie is not self.trie:
            arrays |= grouped("next_word", self.next_word_trie.arrays())
        return "plain", self.settings._asdict(), arrays

    @property
    def tokenizer(self) -> Tokenizer:
        return Tokenizer(self.settings.lowercase, self.settings.tokenized)

    @property
    def padding(self) -> int:
        """The EDGE ids that a corpus needs around each paragraph."""
        return max(self.settings.left, self.settings.right)

    def predict(self, queries: list[Query]) -> list[Prediction]:
        """The one answer to each query. Those for the same trie are walked together."""
        answers: dict[int, Prediction] = {}
        for left_only in (False, True):
            places = [place for place, query in enumerate(queries) if query.is_left_only == left_only]
            if not places:
                continue
            trie = self.trie_for(left_only)
            nodes = walk(trie, *self._windows([queries[place] for place in places]))
            for place, node in zip(places, nodes.tolist(), strict=True):
                answers[place] = self._answer(trie, node)
        return [answers[place] for place in range(len(queries))]

    def explain(self, query: Query) -> list[Step]:
        trie = self.trie_for(query.is_left_only)
        last_node = int(walk(trie, *self._windows([query]))[0])
        path = path_to(trie, last_node)  # From the root, so that `path[depth]` passed `depth` tests.
        passed = len(path) - 1
        tests = passed + 1 if trie.children(last_node) else passed  # Short of a leaf, one more failed.
        token_at = dict(enumerate(query.before, -len(query.before))) | dict(enumerate(query.after or [], 1))
        steps = [Step(None, None, True, *self._answer(trie, 0))]
        for depth, offset in enumerate(trie.offsets[:tests].tolist(), 1):
            token = token_at.get(offset, self.vocabulary[EDGE])
            answer = self._answer(trie, path[min(depth, passed)])
            steps.append(Step(offset, token, depth <= passed, *answer))
        return steps

    def trie_for(self, left_only: bool) -> Trie:
        if left_only and not self.settings.left:
            raise InputError("this model has no left context, so it cannot predict a next word; mark a ___")
        return self.next_word_trie if left_only else self.trie

    def number(self, corpus: Corpus) -> Array:
        """The corpus in this model's ids."""
        return self.vocabulary.translate(corpus.words)[corpus.ids]

    def hits(self, ids: Array, positions: Array, left_only: bool, threads: int) -> Array:
        """Whether the token at each position is the one that we predict there."""
        trie = self.trie_for(left_only)
        return np.equal(trie.best[walk(trie, ids, positions, threads)], ids[positions])

    def _answer(self, trie: Trie, node: int) -> Prediction:
        return Prediction(self.vocabulary[int(trie.best[node])], int(trie.share[node]) / SHARE_SCALE)

    def _windows(self, queries: list[Query]) -> tuple[Array, Array]:
        """The ids of all the queries' windows, end to end, and the position of each blank among them."""
        left, right = self.settings.left, self.settings.right
        width = left + 1 + right
        words: list[str] = []
        places: list[int] = []
        for row, query in enumerate(queries):
            before = query.before[max(0, len(query.before) - left) :]
            after = (query.after or [])[:right]
            blank = row * width + left
            words += before + after
            places += [*range(blank - len(before), blank), *range(blank + 1, blank + 1 + len(after))]
        cells = np.full(len(queries) * width, EDGE, np.int32)
        cells[places] = self.vocabulary.find_all(words)
        return cells, np.arange(left, len(cells), width)


@dataclass(frozen=True, eq=False)
class PlainModel:
    """Made by `igtree.train` or `igtree.load`. It never changes, so threads may share it.

    `engine` is for the rest of this project, and is no part of the public API.
    """

    engine: PlainEngine

    @property
    def nodes(self) -> int:
        return self.engine.trie.nodes

    def predict(self, text: str, k: int = 5, *, prefix: str = "") -> list[Prediction]:
        """The word for the `___` in `text`, or else the next word, if it starts with `prefix`.

        A plain tree has one guess.
        """
        start = self.engine.tokenizer.fold(prefix).lower()
        return [guess for guess in self.predict_batch([text], k)[0] if guess.word.lower().startswith(start)]

    def predict_batch(self, texts: Iterable[str], k: int = 5) -> list[list[Prediction]]:
        """`predict` for each text."""
        k = require_integer("k", k, 0)
        queries = [parse_query(text, self.engine.tokenizer) for text in require_texts(texts)]
        return [[answer] if k else [] for answer in self.engine.predict(queries)]

    def explain(self, text: str) -> list[Step]:
        """The path that `predict` takes. It ends at a leaf or with the test that failed."""
        return self.engine.explain(parse_query(text, self.engine.tokenizer))

    def info(self) -> dict[str, Any]:
        engine = self.engine
        settings = engine.settings._asdict()
        gains, ratios = settings.pop("information_gain"), settings.pop("gain_ratio")
        offsets = window_offsets(engine.settings.left, engine.settings.right).tolist()
        features = {
            offset: {"offset": offset, "information_gain": gain, "gain_ratio": ratio}
            for offset, gain, ratio in zip(offsets, gains, ratios, strict=True)
        }
        return {
            "kind": "plain",
            "nodes": self.nodes,
            "vocabulary": len(engine.vocabulary) - FIRST_WORD,
            **settings,
            "features": [features[offset] for offset in engine.trie.offsets.tolist()],
        }

    def save(self, path: StrPath) -> None:
        with phase("saving", None):
            write_model(path, *self.engine.contents())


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
        kept = rank_in_place(corpus, mute, threads)
        tokens = int(np.count_nonzero(corpus.ids))
        positions = positions_from(corpus.ids, FIRST_WORD, threads)
        examples = Examples(corpus.ids, positions, offsets, symbols=FIRST_WORD + len(kept))
        del positions
    with meanwhile(lambda: Vocabulary.from_words(words_of(kept, corpus.words)), threads) as vocabulary:
        by_class = group_by(examples, CLASS_OFFSET, threads)
        examples = examples._replace(positions=by_class.positions)
        weights = window_weights(examples, by_class, FIRST_WORD, threads)
    weightiest_first = offsets[feature_order(getattr(weights, weighting))]
    trie = next_word = grow(examples, by_class, weightiest_first, Growth(), threads)
    if left and right:
        next_word = grow(examples, by_class, NEXT_WORD_OFFSETS[:left], Growth(), threads)
    settings = PlainSettings.of(
        left, right, mute, weighting, tokenizer, tokens, len(examples.positions), weights
    )
    return PlainModel(PlainEngine(settings, vocabulary.result(), trie, next_word))
