"""From sentences to the ids of their lower-cased tokens, without making a string of each token.

A kernel cuts ASCII as the tokenizer does, and finds each token in a hash table. Whatever else stands between
two spaces goes through the tokenizer first, and reaches the kernel as tokens that are marked as ready.
"""

import string
from functools import lru_cache

import numpy as np

from corpora.support.arrays import Array, frozen
from corpora.support.jit import inner_kernel, kernel, wide
from corpora.tokens.tokenizer import Tokenizer
from corpora.tokens.vocabulary import EDGE, FIRST_WORD, UNKNOWN, Vocabulary

# UTF-8 has neither byte. The first starts a token that runs up to the next space.
_READY, _END_OF_SENTENCE = b"\xfe", b"\xff"
# The kinds of bytes. The last two make words.
_SPACE, _END, _STARTS_READY, _MARK, _LETTER, _DIGIT = range(6)
_APOSTROPHE, _IN_NUMBERS = ord("'"), tuple(b".,:")
_LOWER = np.frombuffer(bytes(range(256)).lower(), np.uint8)
_PLACE, _START, _END_OF_TOKEN, _SLOT = range(4)  # The columns of the tokens that wait to be found.
_FOUND_AT_ONCE = 256
_FREE = 0  # A slot of the table. No word has this id.
_HASH_FACTOR, _SPREADING_FACTOR = 0x01000193, 0x9E3779B1  # Primes whose products with a hash fit in an int64.


def _kinds_of_bytes() -> Array:
    kinds = np.full(256, _MARK, np.uint8)
    kinds[[*range(ord(" ") + 1), 0x7F]] = _SPACE
    kinds[list(f"{string.ascii_letters}_".encode())] = _LETTER
    kinds[list(string.digits.encode())] = _DIGIT
    kinds[[ord(_READY), ord(_END_OF_SENTENCE)]] = _STARTS_READY, _END
    return kinds


_KINDS = _kinds_of_bytes()


class Lookup:
    """For a vocabulary in lower case. It never changes, so threads may share it."""

    def __init__(self, vocabulary: Vocabulary, tokenizer: Tokenizer) -> None:
        self._tokenizer = tokenizer
        text, starts = frozen(vocabulary.text), frozen(vocabulary.starts)
        slots = np.full(1 << (2 * len(vocabulary)).bit_length(), _FREE, np.uint32)
        _fill_slots(slots, text, starts)
        self._table = (slots, text, starts)

    def number(self, sentences: list[str], opening: int, *, is_closed: bool) -> tuple[Array, Array]:
        """The ids of all sentences as int32, and where each sentence starts and the last one ends.

        Each sentence begins with the id `opening`, and ends with EDGE if it `is_closed`.
        """
        encoded = [each.encode() if each.isascii() else self._prepared(each) for each in sentences]
        text = np.frombuffer(_END_OF_SENTENCE.join([*encoded, b""]), np.uint8)
        return _number(text, len(sentences), self._tokenizer.tokenized, opening, is_closed, *self._table)

    def _prepared(self, sentence: str) -> bytes:
        chunks = sentence.encode("utf-8", "surrogatepass").split(b" ")
        return b" ".join([each if each.isascii() else _ready(each, self._tokenizer) for each in chunks])


@lru_cache(maxsize=1 << 14)
def _ready(chunk: bytes, tokenizer: Tokenizer) -> bytes:
    tokens = tokenizer.split(chunk.decode("utf-8", "surrogatepass"))
    return b" ".join([_READY + token.lower().encode() for token in tokens])


@inner_kernel
def _hashed(code: int, byte: int) -> int:
    """The hash of a string, from that of all but its last byte. It has 31 bits."""
    return (code * _HASH_FACTOR + wide(_LOWER[byte])) & 0x7FFFFFFF


@inner_kernel
def _first_slot(slots: Array, code: int) -> int:
    return ((code * _SPREADING_FACTOR) >> 32) & (len(slots) - 1)


@inner_kernel
def _fill_slots(slots: Array, words: Array, starts: Array) -> None:
    """A word whose slot is taken goes to the next free one."""
    for word in range(FIRST_WORD, len(starts) - 1):
        code = wide(0)
        for at in range(starts[word], starts[word + 1] - 1):
            code = _hashed(code, words[at])
        slot = _first_slot(slots, code)
        while slots[slot] != _FREE:
            slot = (slot + 1) & (len(slots) - 1)
        slots[slot] = word


@inner_kernel
def _find_all(slots: Array, words: Array, starts: Array, text: Array, tokens: Array, ids: Array) -> None:
    """Fill in the ids of `tokens`, whose rows are a place in `ids`, a start, an end and a first slot."""
    # A slot whose word starts with another byte is passed over. This loop has no jumps, so the processor
    # fetches many of the table's words at once, and the next loop finds them in its cache.
    for row in range(len(tokens)):
        slot = tokens[row, _SLOT]
        is_other = words[starts[slots[slot]]] != _LOWER[text[tokens[row, _START]]]
        tokens[row, _SLOT] = slot + 1 if is_other & (slots[slot] != _FREE) else slot
    for row in range(len(tokens)):
        start, length = tokens[row, _START], tokens[row, _END_OF_TOKEN] - tokens[row, _START]
        slot, found = tokens[row, _SLOT] & (len(slots) - 1), UNKNOWN
        while found == UNKNOWN and slots[slot] != _FREE:
            word = slots[slot]
            if starts[word + 1] - 1 - starts[word] == length and _are_same(
                words, starts[word], text, start, length
            ):
                found = word
            slot = (slot + 1) & (len(slots) - 1)
        ids[tokens[row, _PLACE]] = found


@inner_kernel
def _are_same(words: Array, own: int, text: Array, start: int, length: int) -> bool:
    differences = 0
    for step in range(length):
        differences |= words[np.uint64(own + step)] ^ _LOWER[text[np.uint64(start + step)]]
    return differences == 0


@inner_kernel
def _joins(text: Array, at: int) -> bool:
    """Whether this byte holds a word together, as in "don't", "3.5", "1,000" and "12:30"."""
    if text[at] == _APOSTROPHE:
        return _KINDS[text[at + 1]] >= _LETTER
    return text[at] in _IN_NUMBERS and _KINDS[text[at - 1]] == _DIGIT and _KINDS[text[at + 1]] == _DIGIT


@inner_kernel
def _after_spaces(text: Array, at: int) -> int:
    while _KINDS[text[at]] == _SPACE:
        at += 1
    return at


@inner_kernel
def _cut_token(text: Array, start: int, runs_to_space: bool) -> tuple[int, int]:
    """Where the token ends, and its hash."""
    end, code = start + 1, _hashed(wide(0), text[start])
    if runs_to_space or _KINDS[text[start]] >= _LETTER:
        least_kind = _MARK if runs_to_space else _LETTER
        while True:
            byte = text[np.uint64(end)]  # An unsigned index spares numba's test for a negative one.
            if _KINDS[byte] < least_kind and (_KINDS[byte] != _MARK or not _joins(text, end)):
                break
            end, code = end + 1, _hashed(code, byte)
    return end, code


@kernel
def _number(
    text: Array,
    sentences: int,
    tokenized: bool,
    opening: int,
    is_closed: bool,
    slots: Array,
    words: Array,
    starts: Array,
) -> tuple[Array, Array]:
    """Every sentence of `text` has its end byte, which stops any token."""
    ids, bounds = np.empty(len(text) + sentences, np.int32), np.empty(sentences + 1, np.int64)
    tokens = np.empty((_FOUND_AT_ONCE, 4), np.int64)
    at = count = waiting = wide(0)
    for sentence in range(sentences):
        bounds[sentence] = count
        ids[count] = opening
        count += 1
        at = _after_spaces(text, at)
        while _KINDS[text[at]] != _END:
            is_ready = _KINDS[text[at]] == _STARTS_READY
            start = at + 1 if is_ready else at
            end, code = _cut_token(text, start, tokenized or is_ready)
            tokens[waiting, _PLACE], tokens[waiting, _SLOT] = count, _first_slot(slots, code)
            tokens[waiting, _START], tokens[waiting, _END_OF_TOKEN] = start, end
            count, waiting = count + 1, waiting + 1
            if waiting == len(tokens):
                _find_all(slots, words, starts, text, tokens, ids)
                waiting = 0
            at = _after_spaces(text, end)
        at += 1
        if is_closed:
            ids[count] = EDGE
            count += 1
    _find_all(slots, words, starts, text, tokens[:waiting], ids)
    bounds[sentences] = count
    return ids[:count], bounds
