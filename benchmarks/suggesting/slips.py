"""Keystrokes saved by a writer who slips, beside Presage."""

import ctypes
import os
from collections.abc import Sequence
from ctypes import POINTER, byref, c_char_p, c_void_p
from ctypes.util import find_library
from pathlib import Path

import igtree
from benchmarks.harness import header, require, row, workspace
from benchmarks.suggesting.beside_presage import train_presage, training_files
from igtree.evaluation.keystrokes import Menu, read_lines, simulate, type_words, words_in_context
from igtree.evaluation.typist import Typist

RATES = (0, 5, 10)  # Percent of the letters.
_GetText = ctypes.CFUNCTYPE(c_void_p, c_void_p)


class Presage:
    """Presage through its C library, because its own simulator never slips."""

    def __init__(self, settings: Path) -> None:
        self._library = ctypes.CDLL(find_library("presage"))
        self._before, self._after = ctypes.create_string_buffer(b""), ctypes.create_string_buffer(b"")
        self._get_before = _GetText(lambda _: ctypes.addressof(self._before))
        self._get_after = _GetText(lambda _: ctypes.addressof(self._after))
        self._presage = c_void_p()
        if self._library.presage_new_with_config(
            self._get_before, None, self._get_after, None, bytes(settings), byref(self._presage)
        ):
            raise SystemExit("Presage did not start")

    def menu(self, text: str, dropped: Sequence[str]) -> list[str]:
        self._before = ctypes.create_string_buffer(text[-200:].replace("’", "'").encode())
        found = POINTER(c_char_p)()
        if self._library.presage_predict(self._presage, byref(found)):
            raise SystemExit(f"Presage failed after {text[-40:]!r}")
        words: list[str] = []
        while word := found[len(words)]:
            words.append(word.decode(errors="replace"))
        self._library.presage_free_string_array(found)
        return words


def saved_by_menus(menu: Menu, words: list[tuple[str, str]], rate: int) -> str:
    return f"{type_words(menu, words, 0, Typist(rate / 100)).savings().savings:.1f}"


def saved(predictor: igtree.Predictor, lines: list[str], rate: int) -> str:
    return f"{simulate(predictor, lines, typist=Typist(rate / 100)).savings().savings:.1f}"


if __name__ == "__main__":
    with workspace(__doc__) as data:
        require("text2ngram", "apt-get install presage")
        os.environ["HOME"] = str(Path.cwd())  # Presage keeps files there.
        lines = read_lines(data / "typing/textbook.txt")
        model = igtree.train(training_files(data), ranked=True)
        header("keystrokes saved, %", *(f"{rate}% slips" for rate in RATES))
        for name, predictor in {
            "igtree": igtree.Predictor(model),
            "igtree, forgiving": igtree.Predictor(model, forgiving=True),
            "the bundled model, forgiving": igtree.Predictor(forgiving=True),
        }.items():
            row(name, *(saved(predictor, lines, rate) for rate in RATES))
        presage = Presage(train_presage(training_files(data)))
        words = list(words_in_context(igtree.Predictor(model), lines, learn=False))
        row("Presage", *(saved_by_menus(presage.menu, words, rate) for rate in RATES))
