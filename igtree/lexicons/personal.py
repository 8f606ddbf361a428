"""A profile, mirrored in memory so that a keystroke never waits for the disk."""

from pathlib import Path

from corpora.reading.sources import StrPath
from corpora.tokens.tokenizer import Tokenizer
from igtree.lexicons.compounds import hyphen_tokens, sentences_of_words
from igtree.lexicons.contents import Contents
from igtree.lexicons.context import LONGEST_WORD
from igtree.lexicons.forgetting import Unwanted, digest, digests_of
from igtree.lexicons.lexicon import Counts, Lexicon
from igtree.lexicons.pad_files import PadFiles
from igtree.lexicons.profile import Profile
from igtree.lexicons.secrets import GAP, without_secrets

_LAST_TOKENS, _LEAD_IN = 400, 12
_REMEMBERED_CHARACTERS = 4_000_000  # Completion searches these in a few milliseconds.


def learnable(text: str, tokenizer: Tokenizer) -> list[list[str]]:
    """The sentences of a text as a profile stores them: compounds whole, and no secrets."""
    cleared = without_secrets(tokenizer.fold(text))
    return list(sentences_of_words(cleared, tokenizer))


class Personal:
    def __init__(self, folder: StrPath | None) -> None:
        self.profile = Profile(folder)
        self.lexicon = Lexicon()
        self.sentences = "\n"  # Tokens in lower case: " first sentence . \n second . \n"
        self.last_tokens: list[str] = []
        self.lead_in: list[str] = []  # The last few, with capitals. An empty one ends a sentence.
        self._pad_files = None if folder is None else PadFiles(Path(folder))
        self._forgotten: set[str] = set()  # Digests.
        self.refresh()

    def learn(self, sentences: list[list[str]]) -> None:
        if sentences:
            contents = Contents(Counts.of(sentences), list(map(" ".join, sentences)), forgotten=[])
            self.profile.add(contents, replayable=True)

    def forget(self, unwanted: Unwanted) -> None:
        self.profile.forget(unwanted)
        if self._pad_files:
            self._pad_files.erase(unwanted)

    def withholds(self, word: str) -> bool:
        """Whether it was forgotten, or stands for a secret."""
        return GAP in word or (bool(self._forgotten) and digest(word) in self._forgotten)

    def refresh(self) -> bool:
        """Take in what any process has changed. Returns whether there was anything."""
        news = self.profile.news()
        if isinstance(news, Contents):
            counts, sentences, forgotten = news.without_secrets()
            self.lexicon = Lexicon(counts)
            self._forgotten = set(forgotten)
            self.sentences, self.lead_in = "\n", []
            self._remember(sentences)
        elif news:
            counts = Counts.of(sentence.split(" ") for sentence in news)
            self.lexicon.add(counts)
            if self._forgotten:
                self._forgotten -= digests_of(counts)
            self._remember(news)
        return bool(news)

    def _remember(self, sentences: list[str]) -> None:
        self.sentences += "".join(f" {_as_tokens(sentence)} \n" for sentence in sentences).lower()
        self.sentences = self.sentences[-_REMEMBERED_CHARACTERS:]
        tail = self.sentences[-20 * _LAST_TOKENS :]  # Hardly any token is longer than 20 characters.
        self.last_tokens = tail.split()[-_LAST_TOKENS:]
        for sentence in sentences[-_LEAD_IN:]:
            self.lead_in = [*self.lead_in, *_as_tokens(sentence).split(" "), ""][-_LEAD_IN:]


def _as_tokens(sentence: str) -> str:
    """Split at hyphens, as the text at the cursor is. An address stays whole, to be completed whole."""
    tokens = [token for word in sentence.split(" ") for token in hyphen_tokens(word)]
    return " ".join(token if len(token) <= LONGEST_WORD else GAP for token in tokens)
