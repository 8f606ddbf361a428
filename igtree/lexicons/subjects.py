"""Subject lexicons."""

from collections.abc import Sequence
from pathlib import Path

from corpora.reading.files import Choices
from corpora.reading.prose import whole_texts
from corpora.reading.sources import Paths, Texts, find_sources
from corpora.support.errors import InputError
from corpora.tokens.tokenizer import Tokenizer
from igtree.lexicons.compounds import sentences_of_words
from igtree.lexicons.lexicon import Counts, Lexicon


class Subject:
    """The words and bigrams of some text. It never changes, so predictors may share one.

    `lexicon` is for the rest of this project, and is no part of the public API.
    """

    def __init__(
        self,
        paths: Paths = (),
        *,
        texts: Texts = (),
        name: str | None = None,
        encoding: str | None = None,
        corpus_format: str | None = None,
        field: str | Sequence[str] | None = None,
        author: str | None = None,
    ) -> None:
        sources = find_sources(paths, texts)
        path = Path(paths) if isinstance(paths, str | Path) else sources[0].path
        stem = path.name.partition(".")[0] if path else ""
        self.name = name or stem or "text"
        documents = whole_texts(sources, Choices(encoding, corpus_format, field, author))
        sentences = (
            sentence for document in documents for sentence in sentences_of_words(document, Tokenizer())
        )
        self.lexicon = Lexicon(Counts.of(sentences))
        if not self.lexicon.words.total:
            raise InputError(f"{sources[0].name}: holds no words")
