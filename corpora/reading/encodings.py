"""Telling text from other bytes, and which encoding the text is in."""

import codecs
import re
from collections import Counter

from corpora.support.errors import InputError, NotTextError

# The UTF-32 marks come first, because one of them begins with a UTF-16 mark.
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF8: "utf-8",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
}
_SIGNATURES = {
    b"%PDF-": "a PDF",
    b"\x89PNG": "a PNG image",
    b"\xff\xd8\xff": "a JPEG image",
    b"GIF87a": "a GIF image",
    b"GIF89a": "a GIF image",
    b"PK\x03\x04": "a zip archive or an office document",
    b"\xd0\xcf\x11\xe0": "an office document",
    b"7z\xbc\xaf\x27\x1c": "a 7z archive",
    b"Rar!\x1a\x07": "a RAR archive",
    b"SQLite format 3\0": "an SQLite database",
    b"ARROW1\0": "an Arrow file",
    b"\x89IGTREE\n": "an igtree model",
}
_TAR_SIGNATURE_AT = 257
_SAMPLE_BYTES = 8192
# Not the backspace, white space, end-of-file mark and escape, which text can hold.
_CONTROLS = bytes([*range(8), *range(14, 26), *range(28, 32)])
# The letters beyond ASCII of French, German, Spanish, Portuguese, Scandinavian, Icelandic and Italian.
_WESTERN_ALPHABETS = ["àâæçéèêëîïôœùûü", "äöüßé", "áéíñóúü", "àáâãçéêíóôõú", "åäöæøé", "áðéíóúýþæö", "àèéìòù"]
# An accented letter, or a sign inside a word, which is how cp1252 shows some letters of its neighbours.
_ODD_LETTER = re.compile(r"[ß-öø-ÿœšž]|(?<=[a-z])[³¹¾¿£¥¶±](?=[a-z])")
_NEVER_IN_A_WORD = set("³¹¾¥¶")
_OTHER_ENCODINGS = [
    *(f"cp{page}" for page in (1250, 1251, 1252, 1253, 1254, 1255, 1256, 1257, 874, 932, 949, 850)),
    *("iso8859_2", "koi8_r", "mac_roman", "euc_jp", "gb18030", "big5"),
]


def known_encoding(name: str) -> str:
    try:
        "".encode(name).decode(name)
        return codecs.lookup(name).name
    except (LookupError, ValueError):
        raise InputError(f"{name!r} is not a known text encoding; try utf-8, utf-16 or cp1252") from None


def refuse_known_formats(name: str, head: bytes) -> None:
    for signature, kind in _SIGNATURES.items():
        if head.startswith(signature):
            raise NotTextError(f"{name}: is {kind}, not text")
    if is_tar(head):
        raise NotTextError(f"{name}: is a tar archive, not text; unpack it and name the folder")


def is_tar(head: bytes) -> bool:
    return head.startswith((b"ustar\0", b"ustar "), _TAR_SIGNATURE_AT) and b"\0" in head[:_TAR_SIGNATURE_AT]


def marked_encoding(name: str, head: bytes) -> str | None:
    """The Unicode encoding that the first bytes show, or None for one that extends ASCII."""
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if head.startswith(mark):
            return encoding
    sample = head[:_SAMPLE_BYTES]
    # In UTF-16 the high byte of every ASCII character is zero, so one side has many zeros and the other few.
    even_zeros, odd_zeros = sample[0::2].count(0), sample[1::2].count(0)
    fewer, more = sorted([even_zeros, odd_zeros])
    if more > len(sample) / 20 and more > 10 * fewer:
        encoding = "utf-16-le" if odd_zeros > even_zeros else "utf-16-be"
        if not _has_many_controls(sample.decode(encoding, "replace").encode()):
            return encoding
    if _has_many_controls(sample):
        raise NotTextError(f"{name}: holds binary data, not text")
    return None


def guess_encoding(name: str, sample: bytes) -> str:
    """The encoding of bytes that are not all ASCII. The sample may stop in mid-character."""
    text = codecs.getincrementaldecoder("utf-8")("replace").decode(sample)
    broken = text.count("\ufffd") - sample.count("\ufffd".encode())
    non_ascii = len(text) - len(text.encode("ascii", "ignore"))
    sound = non_ascii - broken
    if sound > 2 * broken:
        return "utf-8"
    if _reads_as_western(sample):
        return "cp1252"
    from charset_normalizer import from_bytes

    whole_lines = sample[: sample.rfind(b"\n") + 1]
    telling = sample if whole_lines.isascii() else whole_lines
    best = from_bytes(telling, cp_isolation=_OTHER_ENCODINGS).best()
    if best is None:
        raise NotTextError(f"{name}: is not text in a recognised encoding; name one with --encoding")
    return codecs.lookup(best.encoding).name


def _has_many_controls(sample: bytes) -> bool:
    controls = len(sample) - len(sample.translate(None, delete=_CONTROLS))
    return controls > len(sample) / 50


def _reads_as_western(sample: bytes) -> bool:
    """Statistical detectors take short Windows-1252 text for its neighbours, so test it first."""
    try:
        text = sample.decode("cp1252").lower()
    except UnicodeDecodeError:
        return False
    if any(len(set(run)) > 4 for run in re.findall("[¡-ÿ]{6,}", text)):
        return False  # Chinese or Korean, whose pairs of bytes come out as a jumble of signs.
    letters = Counter(_ODD_LETTER.findall(text))
    if not letters:
        return True
    accented = letters.total()
    # Another script, read as cp1252, is mostly accented letters, in long runs.
    if accented > len(re.findall("[a-z]", text)) or re.search("[ß-ÿ]{5}", text):
        return False
    alphabet = max(_WESTERN_ALPHABETS, key=lambda alphabet: sum(letters[letter] for letter in alphabet))
    foreign = letters.keys() - set(alphabet)
    # Borrowed names bring a few letters from other alphabets; a wrong code page brings many, in many words.
    are_few = sum(letters[letter] for letter in foreign) <= len(text) / 300
    borrowed = {word for word in set(re.findall(r"[^\s,.;:!?]+", text)) if not foreign.isdisjoint(word)}
    return (are_few or len(borrowed) <= 2) and _NEVER_IN_A_WORD.isdisjoint(letters)
