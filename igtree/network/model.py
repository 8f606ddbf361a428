"""A trained network, and its place in a model file."""

from functools import cached_property
from pathlib import Path
from typing import Any, Self

import numpy as np

from corpora.reading.sources import StrPath
from corpora.support.arrays import Array
from corpora.support.errors import InputError
from corpora.tokens.endings import Alternation
from igtree.network.spelling import Spelling
from igtree.network.weights import SIDES, Lstm, Quantised, Size
from igtree.trie.modelfile import ModelFile, grouped, open_model, write_model

ENGLISH = Path(__file__).with_name("english.model")
GROUP = "network"  # What its arrays' names start with, in any kind of model file.


class Network:
    """It never changes, so threads may share one. Nothing is unpacked until it is used."""

    def __init__(
        self, size: Size, spelling: Spelling, matrices: dict[str, Quantised], priors: Array, tokens: int
    ) -> None:
        self.size, self.spelling, self._matrices = size, spelling, matrices
        self.priors = priors  # (words with their own row,) float32: the log of each one's share of the text
        self.tokens = tokens  # How many it was trained on, repeats included.

    @cached_property
    def weights(self) -> dict[str, Array]:
        """The matrices outside the LSTMs and the table, as (inputs, outputs) float32."""
        names = ("cases", "head_input", "head_bias", "head_output", "forward_output", "backward_output")
        return {name: self._matrices[name].rows().T for name in names}

    @cached_property
    def lstms(self) -> list[Lstm]:
        """The forward one, then the backward one."""
        return [Lstm.of(self._matrices, side) for side in SIDES]

    def unpacked(self) -> dict[str, Array]:
        """Every matrix in the shape that training gives it, as float32."""
        return {name: matrix.rows() for name, matrix in self._matrices.items()}

    def priors_of(self, words: list[str]) -> Array:
        """The log of each word's share of the training text, or NaN if it has no row of its own."""
        return self._priors_then_nan[self.spelling.places_of(words)]

    @cached_property
    def _priors_then_nan(self) -> Array:
        return np.append(self.priors, np.float32(np.nan))

    def vectors(self, words: list[str]) -> Array:
        """(words, embedding) float32, for any words in the form that `spelling.word_of` gives."""
        return self._matrices["table"].sums(self.spelling.rows_of_all(words))

    def arrays(self) -> dict[str, Array]:
        """Its settings are arrays too, so that it can be attached to a model of any kind."""
        arrays = {
            "size": np.array([*self.size, self.tokens], np.int64),
            "words": _packed(self.spelling.words),
            "endings": _packed([ending for each in self.spelling.alternations for ending in each]),
            "priors": self.priors,
        }
        for name, matrix in self._matrices.items():
            arrays |= grouped(name, matrix.arrays())
        return {f"{GROUP}.{name}": array for name, array in arrays.items()}

    def save(self, path: StrPath) -> None:
        write_model(path, "network", {}, self.arrays())

    @classmethod
    def load(cls, path: StrPath) -> Self:
        """From a file of its own, or from the checker or ranked model that carries it."""
        with open_model(path, "network", "confusables", "ranked") as file:
            group = f"attached.{GROUP}" if file.kind == "ranked" else GROUP
            if not file.group(group):
                raise InputError(f"{file.name}: has no network; it was trained without --network")
            return cls.read(file, group)

    @classmethod
    def read(cls, file: ModelFile, group: str = GROUP) -> Self:
        arrays = file.group(group)
        *sizes, tokens = arrays["size"].tolist()
        size, endings = Size(*sizes), _unpacked(arrays["endings"])
        alternations = [Alternation(*pair) for pair in zip(endings[::2], endings[1::2], strict=True)]
        spelling = Spelling(_unpacked(arrays["words"]), alternations)
        shapes = size.matrices() | {"table": (spelling.rows, size.embedding)}
        matrices = {
            name: Quantised.from_arrays(file.group(f"{group}.{name}"), *shape)
            for name, shape in shapes.items()
        }
        file.require(
            min(size) > 0
            and all(each.long for each in alternations)
            and all(each.codes.dtype == np.uint8 for each in matrices.values())
            and all(_are_numbers(each.scales) for each in matrices.values())
            and _are_numbers(arrays["priors"])
            and len(arrays["priors"]) == len(spelling.words),
            "its network is inconsistent",
        )
        return cls(size, spelling, matrices, arrays["priors"], tokens)


def _packed(strings: list[str]) -> Array:
    return np.frombuffer("".join(each + "\n" for each in strings).encode(), np.uint8)


def _unpacked(text: Array) -> list[str]:
    return text.tobytes().decode().split("\n")[:-1]


def _are_numbers(values: Any) -> bool:
    """Whether they are of the right type, and far from overflowing."""
    return bool(values.dtype == np.float32 and (np.abs(values) < 100).all())
