"""A profile, mirrored in memory so that a keystroke never waits for the disk."""

from corpora.sources import StrPath
from igtree.entry.lexicon import Counts, Lexicon
from igtree.entry.profile import Contents, Profile

_LAST_TOKENS = 400
_REMEMBERED_CHARACTERS = 4_000_000  # Completion searches these in a few milliseconds.


class Personal:
    def __init__(self, folder: StrPath | None) -> None:
        self.profile = Profile(folder)
        self.lexicon = Lexicon()
        self.forgotten: set[str] = set()
        self.sentences = "\n"  # In lower case: " first sentence . \n second . \n"
        self.last_tokens: list[str] = []
        self.refresh()

    def learn(self, sentences: list[list[str]]) -> None:
        if sentences:
            self.profile.add(
                Contents(Counts.of(sentences), list(map(" ".join, sentences)), []), replayable=True
            )

    def refresh(self) -> bool:
        """Take in what any process has changed. Returns whether there was anything."""
        news = self.profile.news()
        if isinstance(news, Contents):
            self.lexicon, self.forgotten, self.sentences = Lexicon(news.counts), set(news.forgotten), "\n"
            self._remember(news.sentences)
        elif news:
            counts = Counts.of(sentence.split(" ") for sentence in news)
            self.lexicon.add(counts)
            self.forgotten -= {form.lower() for form, *_ in counts.forms}
            self._remember(news)
        return bool(news)

    def _remember(self, sentences: list[str]) -> None:
        self.sentences += "".join(f" {sentence} \n" for sentence in sentences).lower()
        self.sentences = self.sentences[-_REMEMBERED_CHARACTERS:]
        self.last_tokens = self.sentences[-20 * _LAST_TOKENS :].split()[-_LAST_TOKENS:]
