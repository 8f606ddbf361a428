"""Subject lexicons, and how well each fits what is being written."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from corpora.arrays import Array
from corpora.errors import InputError
from corpora.sentences import is_stop, is_word, sentences_of
from corpora.sources import Paths, Texts, find_sources
from corpora.tokenizer import Tokenizer
from corpora.vocabulary import EDGE
from igtree.entry.context import Context, History
from igtree.entry.lexicon import Counts, Lexicon
from igtree.entry.main_lexicon import MainLexicon
from igtree.words.ranked.scoring import probabilities_at

_TOKENS_JUDGED = 100
_SHARES = np.linspace(0.01, 0.7, 24)  # Of the mixture, that a subject might deserve.
_PRIOR = 8 * np.log(1 - _SHARES)  # Until the text shows otherwise, a subject is probably wrong.


class Subject:
    """The words and bigrams of some text. It never changes, so predictors may share one."""

    def __init__(self, paths: Paths = (), *, texts: Texts = (), name: str | None = None) -> None:
        sources = find_sources(paths, texts)
        named = Path(paths) if isinstance(paths, str | Path) else sources[0].path
        self.name = name or (named.name.partition(".")[0] if named else "") or "text"
        pieces = ("".join(source.prose(None, id)) for source in sources)
        self._lexicon = Lexicon(
            Counts.of(each for text in pieces for each in sentences_of(text, Tokenizer()))
        )
        if not self._lexicon.words.total:
            raise InputError(f"{sources[0].name}: holds no words")


class SubjectSource:
    """Bigrams that fall back to frequencies, trusted as far as they predicted the last words."""

    def __init__(self, subject: Subject, main: MainLexicon) -> None:
        self.name, self.lexicon, self._main = f"subject:{subject.name}", subject._lexicon, main

    def trust(self, context: Context) -> float:
        return context.history.once(self._odds)

    def candidates(self, context: Context, n: int) -> list[str]:
        followers = self.lexicon.followers.get(context.history.previous)
        return self.lexicon.words.commonest(context.prefix, n) + (
            followers.commonest(context.prefix, n) if followers else []
        )

    def probabilities(self, context: Context, words: Sequence[str]) -> list[float]:
        return [self._probability(context.history.previous, word) for word in words]

    def _probability(self, previous: str, word: str) -> float:
        words, followers = self.lexicon.words, self.lexicon.followers.get(previous)
        alone = words.counts.get(word, 0) / words.total
        if not followers:
            return alone
        rest = 1 + len(followers.counts)
        return (followers.counts.get(word, 0) + rest * alone) / (followers.total + rest)

    def _odds(self, history: History) -> float:
        pairs, general = history.once(self._judged)
        ours = np.array([self._probability(*pair) for pair in pairs])
        evidence = _PRIOR + np.log(1 + _SHARES[:, None] * (ours / general - 1)).sum(axis=1)
        belief = np.exp(evidence - evidence.max())
        share = float(belief @ _SHARES / belief.sum())
        return share / (1 - share)

    def _judged(self, history: History) -> tuple[list[tuple[str, str]], Array]:
        """The last words with the word before each, and the trie's probability of each."""
        tokens = history.recent[-_TOKENS_JUDGED:]
        ids = np.array([self._main.id_of(token) if token else EDGE for token in tokens], np.int32)
        places = [at for at in range(1, len(tokens)) if is_word(tokens[at])]
        general = probabilities_at(self._main.model._smoothed, ids, np.array(places, np.int64))
        general = np.where([tokens[at] in self._main for at in places], general, 0) + 1e-6
        return [("" if is_stop(tokens[at - 1]) else tokens[at - 1], tokens[at]) for at in places], general
