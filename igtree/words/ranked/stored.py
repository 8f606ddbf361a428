"""The parts of a ranked model, and their place in a model file."""

from typing import Any, NamedTuple, Self

import numpy as np

from corpora.support.arrays import Array, all_within, are_bounds
from corpora.support.packed import Packed
from corpora.tokens.tokenizer import Tokenizer
from corpora.tokens.vocabulary import FIRST_WORD, Vocabulary
from igtree.network.model import GROUP, Network
from igtree.trie.layout import PACKABLE, Trie, read_trie
from igtree.trie.modelfile import ModelFile, file_size, grouped
from igtree.words.ranked.smoothing import BLOCK_BITS, DISCOUNTS, STEPS, WIDE_BITS, Smoothing
from igtree.words.ranked.spellings import IRREGULAR, Spellings
from windowing.examples import MAX_WIDTH


class Settings(NamedTuple):
    lowercase: bool
    tokenized: bool
    mute: int
    pruned: bool
    tokens: int
    capital_rate: float

    @property
    def tokenizer(self) -> Tokenizer:
        return Tokenizer(bool(self.lowercase), bool(self.tokenized))


class Stored(NamedTuple):
    settings: Settings
    spellings: Spellings
    trie: Trie
    smoothing: Smoothing
    casing: Trie
    attached: dict[str, Array]  # What the floors above keep with the model.

    def contents(self) -> tuple[str, dict[str, Any], dict[str, Array]]:
        words, irregular, first_form, shape, role = self.spellings
        arrays = {
            # The words are numbered alphabetically, so they need no list in that order.
            **grouped("words", {"text": words.text, "starts": words.starts}),
            **grouped("irregular", irregular.arrays()),
            **grouped("forms", {"first_form": first_form, "shape": shape, "role": role}),
            **grouped("trie", self.trie.arrays()),
            **grouped("smoothing", self.smoothing._asdict()),
            **grouped("casing", self.casing.arrays()),
            **grouped("attached", self.attached),
        }
        return "ranked", self.settings._asdict(), arrays

    def size(self) -> int:
        return file_size(*self.contents())

    @classmethod
    def read(cls, file: ModelFile) -> Self:
        settings = Settings(**file.settings)
        file.require(
            0 <= settings.capital_rate <= 1 and settings.tokens >= 0, "its settings are inconsistent"
        )
        in_order = np.arange(FIRST_WORD, len(file.arrays["words.starts"]) - 1, dtype=np.int32)
        words = Vocabulary(**file.group("words"), alphabetical=in_order)
        spellings = Spellings(words, file.vocabulary("irregular"), **file.group("forms"))
        trie = read_trie(file, "trie", classes=len(words), reach=(-MAX_WIDTH, -1), packable=PACKABLE)
        casing = read_trie(file, "casing", classes=len(spellings.shape), reach=(-1, -1), packable=PACKABLE)
        stored = cls(
            settings, spellings, trie, Smoothing(**file.group("smoothing")), casing, file.group("attached")
        )
        file.require(
            stored._has_sound_sizes()
            and (not file.verify or (stored._has_sound_ids(file) and stored._has_sound_counts(file))),
            "its counts are inconsistent",
        )
        if file.verify and stored.has_network:
            Network.read(file, f"attached.{GROUP}")  # So that damage is reported when the file is opened.
        return stored

    @property
    def has_all_counts(self) -> bool:
        return not self.settings.pruned and self.settings.mute == 1

    @property
    def has_network(self) -> bool:
        return f"{GROUP}.size" in self.attached

    def _has_sound_sizes(self) -> bool:
        trie, smoothing, spellings = self.trie, self.smoothing, self.spellings
        levels, last_entry = len(trie.offsets) + 1, len(trie.tally) - 1
        integers = (
            spellings.first_form,
            spellings.shape,
            spellings.role,
            smoothing.block_max,
            smoothing.wide_max,
        )
        return (
            2 <= levels <= MAX_WIDTH + 1
            and all(len(part.first_count) and len(part.tally) for part in (trie, self.casing))
            and all(array.dtype.kind in "iu" for array in integers)
            and smoothing.kept.dtype == smoothing.passed.dtype == smoothing.crowded_sums.dtype == np.float64
            and smoothing.rest.dtype == np.uint8
            and smoothing.crowded.dtype == np.int64
            and (len(smoothing.kept), len(smoothing.passed)) == (levels * STEPS, levels * DISCOUNTS)
            and len(smoothing.rest) in (0, trie.nodes)
            and len(smoothing.crowded_sums) == 2 * len(smoothing.crowded)
            and len(smoothing.block_max) == (last_entry >> BLOCK_BITS) + 1
            and len(smoothing.wide_max) == (last_entry >> WIDE_BITS) + 1
            and len(spellings.first_form) - 1 == len(spellings.role) == len(spellings.words)
        )

    def _has_sound_ids(self, file: ModelFile) -> bool:
        words, irregular, first_form, shape, _ = self.spellings
        return (
            words.is_sound()
            and all(file.all_within(part.value, 0, len(words)) for part in (self.trie, self.casing))
            and are_bounds(first_form, 0, len(shape))
            and bool(np.diff(first_form).all())
            and all_within(shape, 0, IRREGULAR + len(irregular) - FIRST_WORD)
        )

    def _has_sound_counts(self, file: ModelFile) -> bool:
        """Otherwise a search could end without a word."""
        smoothing = self.smoothing
        shares = (smoothing.kept, smoothing.passed, smoothing.crowded_sums)
        tallies = (self.trie.tally, self.casing.tally, smoothing.block_max, smoothing.wide_max)
        signed = [array for array in tallies if not isinstance(array, Packed)]
        return (
            all(np.isfinite(piece).all() for array in shares for piece in file.pieces(array))
            and all(piece.min() >= 0 for array in (*shares, *signed) for piece in file.pieces(array))
            and all(totals.all() for totals in file.pieces(smoothing.crowded_sums[::2]))
        )
