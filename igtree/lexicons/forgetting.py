"""Erasing a word or a phrase, and holding a word back without keeping it."""

import hashlib
from bisect import bisect_right
from collections.abc import Iterable
from functools import lru_cache
from itertools import accumulate, pairwise

import regex

from corpora.support.errors import InputError
from corpora.tokens.sentences import is_word
from corpora.tokens.tokenizer import Tokenizer, is_unspaced
from igtree.lexicons.compounds import whole_words
from igtree.lexicons.contents import Contents, recounted
from igtree.lexicons.lexicon import Counts
from igtree.lexicons.secrets import GAP, without_secrets

DOT_ABOVE = "\u0307"  # In lower case, the Turkish İ is an i and this.
_DIGEST = regex.compile(r"#[0-9a-f]{12}")
_WORD_START = r"(?<!\w)"
_WORD_END = r"(?!\w|'(?!s\b)\w)"  # "Ann" is found in "Ann's", but "don" not in "don't".


def _plain(word: str) -> str:
    return word.lower().replace("i" + DOT_ABOVE, "i")


@lru_cache(maxsize=1 << 14)
def digest(word: str) -> str:
    """What a profile keeps of a forgotten word: enough to know it again, but not to read it."""
    return "#" + hashlib.blake2b(_plain(word).encode(errors="replace"), digest_size=6).hexdigest()


def as_digests(forgotten: Iterable[str]) -> list[str]:
    """Version 1 of the profile kept the words themselves."""
    return sorted({entry if _DIGEST.fullmatch(entry) else digest(entry) for entry in forgotten})


def digests_of(counts: Counts) -> set[str]:
    """Those of the words that are no longer forgotten once these are learned."""
    return {digest(form) for form, _, _ in counts.with_parts().forms}


class Unwanted:
    """A text to forget: a word, a compound, a phrase or several sentences, in any case."""

    def __init__(self, text: str, tokenizer: Tokenizer) -> None:
        words = _trimmed(whole_words(text, tokenizer))
        if not words:
            raise InputError("there is nothing to forget in an empty text")
        cleared = without_secrets(tokenizer.fold(text))
        # A phrase is erased, but its words stay in use. Of a secret not even a digest is kept.
        self._held_back = [digest(words[0])] if len(words) == 1 and GAP not in cleared else []
        spellings = [_trimmed(tokenizer.split(text))]
        as_learned = _trimmed(tokenizer.split(cleared))
        if GAP in cleared and any(map(is_word, as_learned)):
            spellings.append(as_learned)
        self.pattern = regex.compile("|".join(map(_pattern, spellings)), regex.IGNORECASE)

    def erased_from(self, contents: Contents) -> Contents:
        """Its sentences go whole, but their other words keep their counts."""
        blanked = self._blanked(contents.sentences)
        pairs = list(zip(contents.sentences, blanked, strict=True))
        forms, bigrams = contents.counts
        others = Counts(
            forms=[row for row in forms if not self.pattern.search(row[0])],
            bigrams=[row for row in bigrams if not self.pattern.search(f"{row[0]} {row[1]}")],
        )
        return Contents(
            counts=recounted(others, [(old, new) for old, new in pairs if old != new]),
            sentences=[old for old, new in pairs if old == new],
            forgotten=as_digests([*contents.forgotten, *self._held_back]),
        )

    def _blanked(self, sentences: list[str]) -> list[str]:
        """With GAP for each token that it touches. It may run on from one sentence into the next."""
        text = " ".join(sentences)
        tokens = text.split(" ")
        starts = list(accumulate((len(token) + 1 for token in tokens), initial=0))
        for match in self.pattern.finditer(text):
            for place in range(
                bisect_right(starts, match.start()) - 1, bisect_right(starts, match.end() - 1)
            ):
                tokens[place] = GAP
        bounds = accumulate((sentence.count(" ") + 1 for sentence in sentences), initial=0)
        return [" ".join(tokens[start:end]) for start, end in pairwise(bounds)]


def _trimmed(tokens: list[str]) -> list[str]:
    """Without the marks at either end, unless there is nothing else."""
    places = [place for place, token in enumerate(tokens) if is_word(token) or token == GAP]
    return tokens[places[0] : places[-1] + 1] if places else tokens


def _pattern(tokens: list[str]) -> str:
    """It finds the tokens as they are written, and as they are stored: with or without spaces at a mark."""

    def needs_space(token: str) -> bool:
        return is_word(token) and not is_unspaced(token)

    def spelled(token: str) -> str:
        return regex.escape(_plain(token)).replace("i", f"[iİ]{DOT_ABOVE}?")

    pattern = (_WORD_START if needs_space(tokens[0]) else "") + spelled(tokens[0])
    for previous, token in pairwise(tokens):
        pattern += (r"\s+" if needs_space(previous) and needs_space(token) else r"\s*") + spelled(token)
    return pattern + (_WORD_END if needs_space(tokens[-1]) else "")
