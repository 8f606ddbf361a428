"""Korean is typed a letter at a time, so the last syllable on the screen may still change.

On the way to 안녕하세요, the text reads 안, 안ㄴ, 안녀, 안녕, 안녕ㅎ, 안녕하, 안녕핫 and 안녕하세.
"""

import unicodedata
from functools import lru_cache

# Unicode orders the syllables by first consonant, then by vowel, then by final consonant.
_FIRST_SYLLABLE, _FIRST_CONSONANT, _FIRST_VOWEL = 0xAC00, 0x1100, 0x1161
_CONSONANTS, _VOWELS, _FINALS = 19, 21, 28
_MOST_GLIDES = 3  # The vowels that are typed with two keys follow the one of their first key.
_KEYS_OF_VOWEL = {
    "WA": "O-A",
    "WAE": "O-AE",
    "OE": "O-I",
    "WEO": "U-EO",
    "WE": "U-E",
    "WI": "U-I",
    "YI": "EU-I",
}


def reach(typed: str) -> tuple[str, str] | None:
    """The first and the last prefix that `typed` can turn into, or None if it does not end in Hangul."""
    letters = unicodedata.normalize("NFKD", typed[-1])
    consonant = ord(letters[0]) - _FIRST_CONSONANT
    if not 0 <= consonant < _CONSONANTS:
        return None
    first_vowel, last_vowel = 0, _VOWELS - 1
    if len(letters) > 1:
        first_vowel = ord(letters[1]) - _FIRST_VOWEL
        last_vowel = min(first_vowel + _MOST_GLIDES, last_vowel)
    start = _FIRST_SYLLABLE + consonant * _VOWELS * _FINALS
    first, last = start + first_vowel * _FINALS, start + (last_vowel + 1) * _FINALS - 1
    return typed[:-1] + chr(first), typed[:-1] + chr(last)


def keystrokes(text: str) -> str:
    """The names of the keys that type it, each followed by a hyphen."""
    return "".join(map(_keys_of, unicodedata.normalize("NFD", text)))


@lru_cache(maxsize=512)
def _keys_of(letter: str) -> str:
    """From its name, such as HANGUL JONGSEONG RIEUL-KIYEOK."""
    name = unicodedata.name(letter, "")
    sound = name.split()[-1] if name.startswith("HANGUL") else letter
    return _KEYS_OF_VOWEL.get(sound, sound) + "-"
