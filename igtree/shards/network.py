"""Training a network on a spooled corpus, with its checkpoints in the work folder."""

import os
from typing import NamedTuple
from zlib import crc32

import numpy as np

from corpora.reading.sources import StrPath
from corpora.support.errors import InputError, require_integer
from corpora.support.extras import require_extra
from corpora.support.progress import phase
from corpora.tokens.vocabulary import EDGE
from igtree.network.model import GROUP, Network
from igtree.network.training.lesson import Lesson, WeightedText
from igtree.shards.spool import Spool
from igtree.shards.work import Work
from igtree.words.near import near_pairs

DEFAULT_MINUTES, DEFAULT_WORDS = 20.0, 40_000
_LEAST_TOKENS = 1000
_TORCH_BYTES, _BYTES_A_TOKEN, _MOST_TOKEN_BYTES = 400_000_000, 50, 1_000_000_000


class NetworkRecipe(NamedTuple):
    minutes: float = DEFAULT_MINUTES
    words: int = DEFAULT_WORDS  # The most that have a row of their own.
    trained: Network | None = None  # One to take as it is.
    start: Network | None = None  # One to train further.

    @classmethod
    def of(
        cls, wanted: bool, minutes: float | None, words: int | None, model: StrPath | None
    ) -> "NetworkRecipe | None":
        """From the options --network, --network-minutes, --network-words and --network-from."""
        if model is not None and words is not None:
            raise InputError("--network-from keeps the network's words; leave out --network-words")
        if model is not None and minutes is None:
            return cls(trained=Network.load(model))
        if model is None and not wanted:
            for option, value in (("--network-minutes", minutes), ("--network-words", words)):
                if value is not None:
                    raise InputError(f"{option} is for training a network; add --network")
            return None
        if minutes is not None and not (isinstance(minutes, int | float) and 0 < minutes < 1e6):
            raise InputError(f"the network's minutes must be a positive number, not {minutes!r}")
        words = DEFAULT_WORDS if words is None else require_integer("the network's words", words, 1)
        require_extra("network", "training a network")
        return cls(minutes or DEFAULT_MINUTES, words, start=None if model is None else Network.load(model))

    def identity(self) -> tuple[int, int]:
        """What a checkpoint must have been made with. The minutes may change between runs."""
        given = self.trained or self.start
        return self.words, crc32(given.arrays()[f"{GROUP}.table.scales"].tobytes()) if given else 0


class NetworkTraining:
    """`blank` takes as many bytes as the finished network will.

    So the rest of a model can be built around it first, and a mistake there costs no hours of training.
    """

    def __init__(self, recipe: NetworkRecipe, text: Spool, weights: list[float], work: Work) -> None:
        self._recipe, self._threads = recipe, work.threads
        if recipe.trained:
            self.blank = recipe.trained
            return
        from igtree.network.training.course import Course

        if text.examples < _LEAST_TOKENS:
            raise InputError(
                f"a network needs {_LEAST_TOKENS:,} tokens or more; the text has {text.examples:,}"
            )
        needed = _TORCH_BYTES + min(_BYTES_A_TOKEN * text.examples, _MOST_TOKEN_BYTES)
        work.budget.require(len(text.counts), needed, " to train a network")
        with phase("preparing", None):
            weighted = _weighted_text(text, weights, work)
            if recipe.start:
                lesson = Lesson.following(recipe.start, weighted, near_pairs)
            else:
                lesson = Lesson.of(weighted, recipe.words, near_pairs)
            self._course = Course(lesson, work.path("network"), recipe.start)
            self.blank = self._course.network()

    def finished(self) -> Network:
        if self._recipe.trained:
            return self._recipe.trained
        self._course.run(60 * self._recipe.minutes, self._threads)
        return self._course.network()


def _weighted_text(text: Spool, weights: list[float], work: Work) -> WeightedText:
    """A copy of the tokens with one edge between paragraphs, however many the spool has."""
    path, counts = work.path("network-tokens.raw"), np.zeros(len(text.counts))
    size, start, source_ends = 0, 0, []
    with path.open("wb") as file:
        for end, weight in zip(text.source_ends, weights, strict=False):
            for _, ids in text.tokens.blocks(margin=1, part=slice(start, end)):
                own, following = ids[1:-1], ids[2:]
                kept = own[(own != EDGE) | (following != EDGE)]
                file.write(kept.data)
                counts += weight * np.bincount(kept, minlength=len(counts))
                size += len(kept)
            start = end
            source_ends.append(size)
        file.flush()
        os.fsync(file.fileno())
    tokens = np.asarray(np.memmap(path, np.int32, "r"))
    return WeightedText(tokens, text.forms(), counts, source_ends, weights[: len(source_ends)])
