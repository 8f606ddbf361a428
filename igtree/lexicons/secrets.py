"""Card numbers, keys and passwords, which are neither stored nor offered.

They are known by their shape, or by a word such as "password" before them. In doubt a string counts as
a secret: all that this costs the writer is that it is not suggested.
"""

import re
from functools import lru_cache

import regex

from igtree.lexicons.compounds import ADDRESS

GAP = "\ufffc"  # The token that stands where a secret was.

_SHORTEST_PIECE = 3  # Of a password that has marks in it.
_SHORTEST_CODE = 6
_SHORTEST_PASSWORD = 8
_LONGEST_STRING = 300  # A longer one without a space is encoded data.
_CAPITALS_AT_RANDOM = 0.3  # The share of capitals from which mixed case is no "camelCase".
_SYMBOLS = r"!@#$%^&*+=?~|\\"

_DIGIT = re.compile(r"\d")
# Nine digits or more, in any groups: cards, accounts, telephones. A date has eight.
_LONG_NUMBER = re.compile(r"\d(?<![A-Za-z\d]\d)(?:(?:[^\S\n]|[-‐‑–./()_]){0,3}\d){8,}(?![A-Za-z\d])")
_CARD_WITH_COMMAS = re.compile(r"\d{4}(?:,\d{4}){3}")
_IBAN = re.compile(r"\b[A-Z]{2}\d\d(?: [A-Z\d]{4}){2,7}(?: [A-Z\d]{1,3}\b)?")

# A word that announces a secret, in the languages of the project's models, and then the secret.
_PASSWORD = r"pass(?:word|wort|wd|code|phrase)|pwd|kennwort|contraseña|mot de passe|lösenord"
_KEY = r"(?:api|secret|access|private|licen[cs]e)[ _-]?(?:key|token)"
_CODE = r"pin|cvv|cvc|otp|code|código|clave"
_IS = r"(?:(?: (?:is|was|ist|lautet|es|est|är)|['’]s)\b ?:?| ?[:=]) *"
_CUE = re.compile(rf"{_PASSWORD}|{_KEY}|{_CODE}")
_ANNOUNCED = regex.compile(
    rf"\bpassphrase{_IS}\K[^.\n]+"
    rf"|(?<!\p{{L}})(?:{_PASSWORD}|{_KEY})(?:(?: (?:for|to|of|on)(?: \w+){{1,3}}?)?{_IS}| (?=[\"“]|\S*\d))"
    rf"\K(?:[\"'] )?\S*[^\s.,](?: (?:[{_SYMBOLS}] )+\w+)*"
    rf"|\b(?:{_CODE})(?: number)?(?:(?: (?:for|to|of|on)(?: \w+){{1,3}}?)?{_IS}| )\K\d{{3,}}\b",
    regex.IGNORECASE,
)

# What a password can be made of. It ends at a script that has no spaces to end it.
_STRING = regex.compile(r"[!-~\p{Latin}\p{Greek}\p{Cyrillic}\p{Nd}\p{M}]+")
_ENCLOSING = "\"'()[]<>{}.,:;!?*_`"
_PART = re.compile(r"[^\W_]+")
_DIGIT_RUN = re.compile(rf"\d{{{_SHORTEST_CODE}}}")
_TURN = re.compile(r"(?<=\d)[^\W\d_]|(?<=[^\W\d_])\d")  # From digits to letters, or back.
_MEASURE = re.compile(r"\d+(?:x\d+)?[^\W\d_]{0,4}")  # 21st, 1990s, 250ml, 1920x1080
_HUMP = regex.compile(r"\p{Ll}\p{Lu}")
# Too many consonants, hexadecimal digits, capitals or letters for a word.
_UNSPEAKABLE = re.compile(r"(?i:[b-df-hj-np-tv-xz]{9}|[a-f]{12})|[A-Z]{22}|[A-Za-z]{40}")
_INNER_SYMBOL = re.compile(rf"\w[{_SYMBOLS}]+\w")
_KEY_IN_GROUPS = re.compile(r"(?=.*\d)(?:[A-Z\d]{4,6}-){2,}[A-Z\d]{4,6}")
_WORDS_AND_NUMBER = re.compile(r"(?:[A-Za-z]{3,}[-_]){2,}\d{2,}")  # Blue-Otter-42
_LOGIN_IN_ADDRESS = re.compile(
    r"://[^/]*:[^/]*@|[?&#][\w-]*(?:key|token|secret|pass|pwd|sig|auth|code)\w*=", re.I
)
# Tokens with symbols between them, as the tokenizer leaves "xK9#mP2".
_SPLIT_STRING = re.compile(rf"(?<!\S)\w+(?: (?:[-/{_SYMBOLS}] )+\w+)+")
_SPLIT_MAIL = re.compile(r"\w+ @ [a-z]+")


def without_secrets(text: str) -> str:
    """The text with GAP in place of each secret."""
    if _CUE.search(text.lower()):
        text = _ANNOUNCED.sub(GAP, text)
    if _DIGIT.search(text):
        text = _LONG_NUMBER.sub(GAP, _CARD_WITH_COMMAS.sub(GAP, _IBAN.sub(GAP, text)))
    if any(map(_holds_secret, filter(_is_unusual, text.split()))):
        text = _STRING.sub(_hidden, text)
    return text


def without_split_secrets(sentence: str) -> str:
    """The same for stored tokens with spaces between them, among which a secret lies in pieces."""

    def hidden(match: re.Match[str]) -> str:
        joined = match[0].replace(" ", "")
        is_password = _TURN.search(joined) and not _SPLIT_MAIL.fullmatch(match[0]) and _is_secret(joined)
        return GAP if is_password else match[0]

    cleared = _SPLIT_STRING.sub(hidden, sentence) if _DIGIT.search(sentence) else sentence
    cleared = without_secrets(cleared)
    if cleared == sentence:
        return sentence
    return " ".join(GAP if GAP in token else token for token in cleared.split(" "))


def _is_unusual(chunk: str) -> bool:
    """A quick test that spares most words the slow ones."""
    return len(chunk) >= _SHORTEST_PIECE and not (chunk.isalpha() and chunk.islower() and len(chunk) < 12)


def _holds_secret(chunk: str) -> bool:
    return any(map(_is_secret, _STRING.findall(chunk)))


def _hidden(match: regex.Match[str]) -> str:
    """A full stop or a comma after the secret belongs to the sentence."""
    string = match[0]
    if not _is_secret(string):
        return string
    return GAP + string[len(string.rstrip(".,")) :]


def _is_secret(string: str) -> bool:
    return len(string) > _LONGEST_STRING or _has_secret_shape(string.strip(_ENCLOSING))


@lru_cache(maxsize=1 << 12)
def _has_secret_shape(string: str) -> bool:
    is_address = ADDRESS.fullmatch(string)
    if is_address and "@" in string and "/" not in string:  # Mail, where any name goes.
        return False
    parts = _PART.findall(string)
    if any(map(_is_random, parts)):
        return True
    if is_address:  # Names with digits are usual here.
        return bool(_LOGIN_IN_ADDRESS.search(string))
    if not any(map(str.isalpha, string)):
        return False
    if _INNER_SYMBOL.search(string) and (len(string) >= _SHORTEST_PASSWORD or _TURN.search(string)):
        return True
    if _KEY_IN_GROUPS.fullmatch(string) or _WORDS_AND_NUMBER.fullmatch(string):
        return True
    # A word with digits on it, as in "Summer2024". "B12-rich" and "mp3/mp4" are made of short ones.
    return any(len(part) >= _SHORTEST_CODE and _is_mixed(part) for part in parts)


def _is_mixed(part: str) -> bool:
    return bool(_TURN.search(part)) and not _MEASURE.fullmatch(part)


def _is_random(part: str) -> bool:
    """Whether a run of letters and digits is no word, number or name that people would say."""
    if _HUMP.search(part) and _is_mixed(part):  # xK9
        return True
    if len(part) < _SHORTEST_CODE:
        return False
    if _DIGIT_RUN.search(part) or _UNSPEAKABLE.search(part):
        return True
    if _is_mixed(part) and len(_TURN.findall(part)) > 1:
        return True
    has_many_capitals = sum(map(str.isupper, part)) >= _CAPITALS_AT_RANDOM * len(part)
    return len(part) >= _SHORTEST_PASSWORD and has_many_capitals and len(_HUMP.findall(part)) > 1
