"""What is one word to a writer and several tokens to a model: "Anne-Sophie", "ann@example.org".

And the reverse: "l'homme" is one token, with a word inside it.
"""

from collections.abc import Iterator

import regex

from corpora.tokens.sentences import split_sentences
from corpora.tokens.tokenizer import UNSPACED_SCRIPTS, Tokenizer

_HYPHENS = "-‐‑"
# Scripts without spaces are left out, or a whole clause would be one part.
_LETTER = rf"[\w--[{UNSPACED_SCRIPTS}]]"
_PART = rf"{_LETTER}++(?:'{_LETTER}++)*+"
_LABEL = rf"{_LETTER}++(?:-{_LETTER}++){{0,9}}+"
_PATH = rf"(?:{_LETTER}|[!#$%&*+,\-./:;=?@~])*(?:{_LETTER}|/)"
_MAIL = rf"{_LABEL}(?:[.+]{_LABEL}){{0,9}}+@{_LABEL}(?:\.{_LABEL})++"
_WEB = rf"(?:[A-Za-z]{{2,12}}://|www\.){_PATH}"
_HOST_OR_FILE = rf"(?:{_LABEL}\.){{1,9}}[a-z][a-z\d]{{1,3}}(?!{_LETTER})(?:/{_PATH})?"
_ADDRESS = f"{_MAIL}|{_WEB}|{_HOST_OR_FILE}"
_HYPHENATED = rf"(?=[\d{_HYPHENS}]{{0,40}}\p{{L}}){_PART}(?:[{_HYPHENS}]{_PART})++"

ADDRESS = regex.compile(_ADDRESS, regex.VERSION1)
_COMPOUND = regex.compile(rf"(?<!{_LETTER})({_ADDRESS}|{_HYPHENATED})", regex.VERSION1)
_INNER_MARK = regex.compile(r"[-‐‑.@:]\S")
_INNER_HYPHEN = regex.compile(rf"(?<=\w)([{_HYPHENS}])(?=\w)")
# The words that French, Italian and Catalan cut short before a vowel.
_ELIDED = regex.compile(
    r"(?:[cdjlmnst]|(?:jus|lors|puis|quoi)?qu|(?:a|da|de|ne|su|co|que)ll|un|quest)'(?=[haeiouyà-æè-ïò-öù-üœ])",
    regex.IGNORECASE,
)


def whole_words(text: str, tokenizer: Tokenizer) -> list[str]:
    """The tokens of a line, but with each compound in one piece."""
    if tokenizer.tokenized or not _INNER_MARK.search(text):
        return tokenizer.split(text)
    words: list[str] = []
    for place, piece in enumerate(_COMPOUND.split(tokenizer.fold(text))):
        is_compound = place % 2 == 1  # `split` gives the text between them, and them, in turn.
        words += [piece] if is_compound else tokenizer.split(piece)
    return words


def sentences_of_words(text: str, tokenizer: Tokenizer) -> Iterator[list[str]]:
    for line in text.splitlines():
        yield from split_sentences(whole_words(line, tokenizer))


def is_address(word: str) -> bool:
    """Whether it is a mail or web address or a file name, whose capitals are not ours to change."""
    return not word.isalpha() and bool(ADDRESS.fullmatch(word))


def hyphen_tokens(word: str) -> list[str]:
    """The parts of a hyphenated word, with the hyphens between them. Any other word is its only token."""
    return [word] if word.isalpha() or is_address(word) else _INNER_HYPHEN.split(word)


def split_elision(word: str) -> tuple[str, str]:
    """`l'homme` gives `l'` and `homme`. Without an elided word, the first is empty."""
    match = _ELIDED.match(word) if "'" in word else None
    return (match[0], word[match.end() :]) if match else ("", word)
