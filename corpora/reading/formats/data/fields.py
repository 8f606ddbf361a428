"""Finding the field of a data set that holds its text, and reading it."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import chain
from operator import itemgetter
from typing import Any, NamedTuple

from corpora.markup.formats import prose_lines
from corpora.reading.files import CorpusFile, Message
from corpora.reading.formats.data.records import AUTHOR_KEYS, Path, strings_in
from corpora.support.errors import NotTextError

Batch = list[Any]  # Records, about a megabyte of them.

TEXT_NAMES = {
    *("text", "content", "contents", "body", "message", "sentence", "full_text", "utterance", "tweet"),
    *("texto", "texte", "testo", "tekst"),
}
_LABEL_NAMES = {"title", "subject", "headline", "name", "address", "location", "source", *AUTHOR_KEYS}
_SAMPLED_STRINGS = 10_000
_SAMPLED_BATCHES = 4  # At most, and only while the field is not clear.
_SAMPLED_CHARACTERS = 400  # Of each string.
_PATIENCE = 50  # Batches in which to wait for a field that the user named.
_SENTENCE_WORDS = 3  # The least mean length of a field of sentences.
_OUTWEIGHS = 8  # A field with this many times the words of another leaves no doubt.
_FIELDS_LISTED = 12
# Letters between spaces and punctuation, which an address or an id has not. Or two letters of a script
# without spaces: Thai, Lao, Myanmar, Khmer, kana and Han.
_WORD = re.compile(
    r"[\u0e00-\u0eff\u1000-\u109f\u1780-\u17ff\u3040-\u30ff\u3400-\u9fff]{2}"
    r"|(?<!\S)[^\w\s]*+[^\W\d_][^\s\d_/@:=\\]*+:?(?!\S)"
)
_HTML = re.compile(r"</(?:p|div|a|span|li|b|i|em|strong)>|<br ?/?>")


class _Field(NamedTuple):
    path: Path
    words: float  # In the sample.
    values: int
    is_html: bool

    @property
    def key(self) -> str:
        return self.path[-1].strip().lower() if self.path else ""

    @property
    def mean_words(self) -> float:
        return self.words / self.values


def count_words(text: str) -> float:
    """An estimate, from the start of a long text."""
    start = text[:_SAMPLED_CHARACTERS]
    return len(_WORD.findall(start)) * len(text) / max(len(start), 1)


def read_records(
    file: CorpusFile,
    batches: Iterator[Batch],
    title: str,
    noun: str = "field",
    asked: list[str] | None = None,
) -> Iterator[str | Message]:
    """The text of each record, with a blank line after it. `asked` stands in for the user's `--field`."""
    asked = file.choices.fields if asked is None else asked
    sample, fields = _sampled(batches)
    if not fields and not any(sample):
        return
    if asked:
        paths = [_path_named(name, fields) for name in asked]
        unseen = [path for path in paths if all(field.path != path for field in fields)]
        if unseen and len(paths) > 1:  # One alone is waited for, but here the others would hide its absence.
            raise _no_text(file, f"the {noun} {_listed(unseen)}", fields)
    else:
        paths = [_only(file, _likeliest(fields), fields, noun).path]
    is_html = any(field.is_html for field in fields if field.path in paths)
    taken = f"the {noun} {_listed(paths)}" if any(paths) else "its strings"
    found = records = lacking = 0
    for number, batch in enumerate(chain(sample, batches), 1):
        texts = None if is_html or file.choices.author is not None else _all_at_once(batch, paths)
        if texts is None:
            texts = [Message(text, author) for path, text, author in strings_in(batch) if path in paths]
            lacking += _count_lacking(batch, paths)
        if texts and not found:
            file.note(f"read as {title}, taking {taken}{' without its HTML tags' if is_html else ''}")
            if file.choices.author is not None and not any(text.names for text in texts):
                raise NotTextError(f"{file.name}: no {noun} names an author, so --author cannot choose")
        found += len(texts)
        if not found and number > _PATIENCE:
            break
        records += len(batch)
        yield from (text._replace(text=prose_lines(text.text, "html")) if is_html else text for text in texts)
    if not found:
        raise _no_text(file, taken, fields)
    if lacking:
        file.warn(f"{lacking:,} of its {records:,} records lack {taken}")


def _no_text(file: CorpusFile, where: str, fields: list[_Field]) -> NotTextError:
    choices = _listed([field.path for field in fields])
    return NotTextError(f"{file.name}: has no text in {where}; --field can be {choices}")


def _all_at_once(batch: Batch, paths: list[Path]) -> list[Message] | None:
    """The quick way, if each record has one string under one key, as in nearly all large corpora."""
    if not batch or len(paths) > 1 or not paths[0]:
        return None
    texts: Iterable[Any] = batch
    for key in paths[0]:
        texts = map(itemgetter(key), texts)
    try:
        return [Message("\n\n".join(texts), ())]
    except (KeyError, TypeError):
        return None


def _count_lacking(batch: Batch, paths: list[Path]) -> int:
    """How many records have another shape. Only a simple field can tell."""
    if len(paths) > 1 or len(paths[0]) != 1:
        return 0
    (key,) = paths[0]
    odd = (record for record in batch if isinstance(record, dict) and key not in record)
    return sum(1 for record in odd if all(path not in paths for path, _, _ in strings_in(record)))


def _sampled(batches: Iterator[Batch]) -> tuple[list[Batch], list[_Field]]:
    """The first batches, and their fields from the one with most words down."""
    sample: list[Batch] = []
    values: dict[Path, list[str]] = defaultdict(list)
    fields: list[_Field] = []
    for batch in batches:
        sample.append(batch)
        for _, (path, text, _author) in zip(range(_SAMPLED_STRINGS), strings_in(batch), strict=False):
            if text.strip():
                values[path].append(text)
        fields = [_measured(path, texts) for path, texts in values.items()]
        if len(sample) == _SAMPLED_BATCHES or any(field.mean_words >= _SENTENCE_WORDS for field in fields):
            break
    return sample, sorted(fields, key=lambda field: -field.words)


def _measured(path: Path, texts: list[str]) -> _Field:
    texts, values = texts[:500], len(texts)
    words = sum(map(count_words, texts)) * values / len(texts)
    with_tags = sum(1 for text in texts if _HTML.search(text, 0, 10 * _SAMPLED_CHARACTERS))
    return _Field(path, words, values, is_html=with_tags > len(texts) / 3)


def _likeliest(fields: list[_Field]) -> list[_Field]:
    """The fields that could be the text: by their names, or else by having sentences."""
    wordy = [field for field in fields if field.words]
    sentences = [field for field in wordy if field.mean_words >= _SENTENCE_WORDS]
    named = [field for field in wordy if field.key in TEXT_NAMES and (field.mean_words > 1 or not sentences)]
    named = [field for field in named if not _is_detail_of(field, wordy[0])]
    if named:
        # The text of a post comes before that of one it quotes, unless most of the words are further in.
        outer = min(named, key=lambda field: len(field.path))
        rivals = [each for each in named if len(each.path) == len(outer.path) or each.words > 2 * outer.words]
    else:
        rivals = [field for field in sentences if field.key not in _LABEL_NAMES] or sentences or wordy
    return [field for field in rivals if field.words * _OUTWEIGHS > rivals[0].words]


def _is_detail_of(field: _Field, other: _Field) -> bool:
    """Whether it lies deeper and holds far less, as the answers to questions about a passage do."""
    return len(field.path) > len(other.path) and field.words * _OUTWEIGHS < other.words


def _only(file: CorpusFile, rivals: list[_Field], fields: list[_Field], noun: str) -> _Field:
    if not rivals:
        choices = f" (--field can be {_listed([field.path for field in fields])})" if fields else ""
        raise file.misread(f"no {noun} holds text{choices}")
    if len(rivals) > 1:
        choices = _listed([field.path for field in rivals])
        raise NotTextError(
            f"{file.name}: more than one {noun} could be the text: {choices}; choose with --field"
        )
    return rivals[0]


def _path_named(name: str, fields: list[_Field]) -> Path:
    """The whole path as it is, or in any case, or else its last key if only one field has that."""
    wanted = name.replace("[]", "").strip().lower()
    for matches in (
        [field for field in fields if ".".join(field.path) == name],
        [field for field in fields if ".".join(field.path).strip().lower() == wanted],
        [field for field in fields if field.key == wanted],
    ):
        if len(matches) == 1:
            return matches[0].path
    return tuple(name.split("."))


def _listed(paths: list[Path]) -> str:
    names = ", ".join(repr(".".join(path)[:60]) for path in paths[:_FIELDS_LISTED])
    return f"{names} and {len(paths) - _FIELDS_LISTED:,} more" if len(paths) > _FIELDS_LISTED else names
