"""What a model knows of the words that its lexicon had no room for."""

from collections.abc import Sequence
from typing import Any, NamedTuple, Self

import numpy as np
import xxhash

from corpora.support.arrays import Array
from igtree.trie.modelfile import ModelFile

_HASHES = 5  # With a byte for each word, this mistakes about 2% of other words for listed ones.


class RareWords(NamedTuple):
    """A Bloom filter of those words. It cannot spell them, but can tell that one is no misspelling."""

    bits: Array  # (bytes,) uint8
    uses: float  # Of one of them, on average.
    unseen_share: float  # Of the tokens of new text, those expected to be in neither it nor the lexicon.

    @classmethod
    def of(cls, words: Sequence[str], uses: float, unseen_share: float) -> Self:
        is_set = np.zeros(8 * len(words), bool)
        if words:
            is_set[_places(words, len(is_set))] = True
        return cls(np.packbits(is_set), uses, unseen_share)

    def has(self, words: Sequence[str]) -> Array:
        if not len(self.bits):
            return np.zeros(len(words), bool)
        byte, bit = np.divmod(_places(words, 8 * len(self.bits)), 8)
        return (self.bits[byte] & (0x80 >> bit) > 0).all(axis=1)

    def settings(self) -> dict[str, Any]:
        return {"uses": self.uses, "unseen_share": self.unseen_share}

    @classmethod
    def read(cls, file: ModelFile, settings: dict[str, Any]) -> Self:
        self = cls(file.arrays["rare_words"], float(settings["uses"]), float(settings["unseen_share"]))
        file.require(
            self.bits.dtype == np.uint8 and self.uses >= 0 and 0 <= self.unseen_share <= 1,
            "its rare words are inconsistent",
        )
        return self


def _places(words: Sequence[str], size: int) -> Array:
    """(words, _HASHES) bits. The two halves of one hash give them all (Kirsch and Mitzenmacher, 2006)."""
    hashes = [xxhash.xxh3_64_intdigest(word.encode(errors="surrogatepass")) for word in words]
    step, start = np.divmod(np.array(hashes, np.uint64), np.uint64(2**32))
    return (start.astype(np.int64)[:, None] + step.astype(np.int64)[:, None] * np.arange(_HASHES)) % size
