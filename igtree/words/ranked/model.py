"""The public face of a ranked model."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import numpy as np

from corpora.reading.sources import Paths, StrPath, Texts, find_sources
from corpora.support.errors import InputError, require_integer
from corpora.support.parallel import thread_count
from corpora.support.progress import phase
from corpora.tokens.stream import Reading, read_corpus
from corpora.tokens.vocabulary import EDGE, FIRST_WORD
from igtree.trie.modelfile import write_model
from igtree.words.query import Prediction, Step, parse_query, require_text, require_texts
from igtree.words.ranked.arpa import write_arpa
from igtree.words.ranked.engine import RankedEngine
from igtree.words.ranked.scoring import probabilities_at
from igtree.words.ranked.sentences import Scored, WordScore
from igtree.words.ranked.stored import Stored
from igtree.words.ranked.training import update_ranked


class RankedModel:
    """Made by `igtree.train(ranked=True)` or `igtree.load`. It never changes, so threads may share it.

    `engine` is for the rest of this project, and is no part of the public API.
    """

    def __init__(self, stored: Stored, name: str = "the model") -> None:
        self.engine = RankedEngine(stored, name)

    @property
    def nodes(self) -> int:
        return self.engine.stored.trie.nodes

    def predict(self, text: str, k: int = 5, *, prefix: str = "") -> list[Prediction]:
        """The `k` likeliest words that start with `prefix`, for the `___` in `text` or else to follow it."""
        query = parse_query(text, self.engine.tokenizer)
        return self.engine.predict(query, require_integer("k", k, 0), require_text(prefix))

    def predict_batch(self, texts: Iterable[str], k: int = 5) -> list[list[Prediction]]:
        """`predict` for each text."""
        return [self.predict(text, k) for text in require_texts(texts)]

    def probability(self, word: str, context: str = "") -> float:
        """The probability that `word`, in any case, follows `context`. An empty word ends the paragraph."""
        engine = self.engine
        tokens = engine.tokenizer.split(require_text(word))
        last_paragraph = require_text(context).rpartition("\n")[2]
        words = engine.context_of(engine.tokenizer.split(last_paragraph) + tokens, extra=len(tokens))
        if tokens:
            first_scored = len(words) - len(tokens)
        else:
            first_scored = len(words)
            words = np.append(words, np.int32(EDGE))
        return float(probabilities_at(engine.smoothed, words, np.arange(first_scored, len(words))).prod())

    def score(
        self, sentence: str, bos: bool = True, eos: bool = True, *, start: bool = True, end: bool = True
    ) -> float:
        """The log10 probability of `sentence`, as the `start` and the `end` of a paragraph or not.

        `bos` and `eos` are KenLM's names for those two.
        """
        scored = self.engine.score([require_text(sentence)], start=bool(bos and start), end=bool(eos and end))
        return float(scored.totals[0])

    def score_batch(
        self, sentences: Iterable[str], bos: bool = True, eos: bool = True, *, threads: int | None = None
    ) -> list[float]:
        """`score` for each sentence, several times faster."""
        batches = self._scored(require_texts(sentences, "score"), bos, eos, threads)
        return [total for scored in batches for total in scored.totals.tolist()]

    def full_scores(self, sentence: str, bos: bool = True, eos: bool = True) -> list[WordScore]:
        """For each token, and with `eos` for the end: (log10 probability, n-gram length, is it unknown)."""
        return self.engine.score([require_text(sentence)], start=bool(bos), end=bool(eos)).by_word()[0]

    def full_scores_batch(
        self, sentences: Iterable[str], bos: bool = True, eos: bool = True, *, threads: int | None = None
    ) -> list[list[WordScore]]:
        """`full_scores` for each sentence."""
        batches = self._scored(require_texts(sentences, "full_scores"), bos, eos, threads)
        return [words for scored in batches for words in scored.by_word()]

    def _scored(
        self, sentences: Iterable[str], bos: bool, eos: bool, threads: int | None
    ) -> Iterator[Scored]:
        texts = list(map(require_text, sentences))
        return self.engine.score_in_tasks(texts, thread_count(threads), start=bool(bos), end=bool(eos))

    def explain(self, text: str) -> list[Step]:
        """How the answer changes with each token of context: leftward first, then rightward."""
        return self.engine.explain(parse_query(text, self.engine.tokenizer))

    def updated(
        self,
        paths: Paths = (),
        *,
        texts: Texts = (),
        encoding: str | None = None,
        lines: str = "auto",
        corpus_format: str | None = None,
        field: str | Sequence[str] | None = None,
        author: str | None = None,
        threads: int | None = None,
    ) -> "RankedModel":
        """A new model, the same as one trained on our text and this text together."""
        if not self.engine.stored.has_all_counts:
            raise InputError(
                "a pruned or muted model has lost counts, so it cannot be updated; train a new one"
            )
        reading = Reading(self.engine.tokenizer, encoding, lines, corpus_format, field, author)
        sources, threads = find_sources(paths, texts), thread_count(threads)
        held = [read_corpus(sources, reading, padding=self.engine.padding, threads=threads)]
        return RankedModel(update_ranked(self.engine.stored, held, threads))

    def info(self) -> dict[str, Any]:
        stored = self.engine.stored
        settings = stored.settings._asdict()
        del settings["capital_rate"]
        first_entry_of_level = stored.trie.first_count[stored.trie.level_bounds()]
        return {
            "kind": "ranked",
            "nodes": self.nodes,
            "vocabulary": len(stored.spellings.words) - FIRST_WORD,
            "left": self.engine.padding,
            "right": 0,
            **settings,
            "tags": "tags" in stored.attached,
            "ngrams": np.diff(first_entry_of_level).tolist(),
        }

    def save(self, path: StrPath) -> None:
        with phase("saving", None):
            write_model(path, *self.engine.stored.contents())

    def export_arpa(self, path: StrPath) -> None:
        """Write the n-grams in lower case, compressed if `path` ends in .gz."""
        write_arpa(path, self.engine.arpa_blocks())
