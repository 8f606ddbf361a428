"""Turkish pairs i with İ and ı with I, but lexicons are lowered without regard to language.

So they hold "İzmir" with an i and a combining dot, and "Işık" with a plain i.
"""

import unicodedata

from igtree.lexicons.main_lexicon import MainLexicon

_DOTTED = "İ".lower()
_DOTLESS_PER_WORD = 0.05  # Turkish has ten times as many, and other languages hardly any.


def capitals_of(main: MainLexicon) -> dict[str, str]:
    """The capitals in which the model's language differs from `str.upper`."""
    dotless = main.vocabulary.text.tobytes().count("ı".encode())
    return {"i": "İ"} if dotless > _DOTLESS_PER_WORD * len(main.vocabulary) else {}


def other_prefixes(typed: str) -> set[str]:
    """How a lexicon may hold the typed letters, other than as `typed.lower()`."""
    lowered = typed.replace("İ", "i").replace("I", "ı").lower()
    if not {"i", "ı"} & set(lowered):
        return set()
    if typed.isascii() and "I" not in typed:  # Nearly all of English, where speed matters.
        return {_DOTTED + lowered[1:]} if lowered[0] == "i" else set()
    title = lowered[0].replace("i", _DOTTED).replace("ı", "i") + lowered[1:]
    return {lowered, title} - {typed.lower()}


def recapitalised(form: str, usual: str) -> str:
    """`form` is `usual` with more capitals. Those that were made from an i get their dot."""
    letters = unicodedata.normalize("NFC", form)
    if len(letters) != len(usual):
        return letters
    return "".join("İ" if (new, old) == ("I", "i") else new for new, old in zip(letters, usual, strict=True))
