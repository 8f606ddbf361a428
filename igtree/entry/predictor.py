"""What a keyboard or a writing aid calls on every keystroke."""

from collections.abc import Iterable, Mapping, Sequence
from threading import RLock
from typing import Self

from corpora.reading.sources import StrPath
from corpora.support.errors import InputError, require_integer
from igtree.entry.completion.completer import Completion
from igtree.entry.engine import Engine
from igtree.entry.following import Span
from igtree.entry.forgiving.corrector import Corrector
from igtree.entry.forgiving.slips import Slips
from igtree.entry.keypad.layout import Layout
from igtree.entry.managers import Suggestion
from igtree.entry.offering import words_of
from igtree.entry.pipeline import MANAGERS, chosen_weights
from igtree.entry.sources.grammar import GrammarSource
from igtree.entry.sources.protocol import Source
from igtree.entry.sources.subject import SubjectSource
from igtree.entry.sources.tree import TreeSource
from igtree.languages.bundled import refuse_both
from igtree.lexicons.forgetting import Unwanted
from igtree.lexicons.main_lexicon import MainLexicon
from igtree.lexicons.personal import learnable
from igtree.lexicons.subjects import Subject
from igtree.words.models import load_plain, load_ranked
from igtree.words.plain import PlainModel
from igtree.words.query import require_text
from igtree.words.ranked.model import RankedModel

_LONGEST_MENU = 5000
_PARTIAL_MATCHES = 10  # Listed by default.


class Predictor:
    """Suggests words, and adapts to the writer. Threads may share one; docs/suggesting.md has the options.

    This class checks the arguments and holds the lock. `engine` does the work: it is for the rest of
    this project, and is no part of the public API.
    """

    def __init__(
        self,
        model: StrPath | RankedModel | None = None,
        profile: StrPath | None = None,
        *,
        language: str | None = None,
        forgiving: bool = False,
        keyboard: str | Sequence[str] = "qwerty",
        new_words: int | str = 2,
        subjects: Iterable[StrPath | Subject] = (),
        weights: Mapping[str, float] | None = None,
        manager: str = "interpolation",
        sources: Iterable[Source] = (),
        tree: StrPath | PlainModel | None = None,
        grammar: StrPath | None = None,
        blocked: Iterable[str] | None = None,
        layout: StrPath | None = None,
        ranker: StrPath = "pipeline",
    ) -> None:
        if manager not in MANAGERS:
            raise InputError(f"manager must be {' or '.join(MANAGERS)}, not {manager!r}")
        if isinstance(model, PlainModel):
            raise InputError("the model must be a ranked one; a plain one can be given beside it, as `tree`")
        refuse_both(model, language)
        main = MainLexicon(model if isinstance(model, RankedModel) else load_ranked(model, language))
        own_sources = list(sources)
        slips = Slips(keyboard)
        added = own_sources.copy()
        if tree is not None:
            added.append(TreeSource(tree if isinstance(tree, PlainModel) else load_plain(tree)))
        if grammar is not None:
            added.append(GrammarSource(grammar, main))
        self.engine = Engine(
            main,
            profile,
            added=added,
            weights=chosen_weights(weights or {}, added, main),
            cascades=manager == "cascade",
            new_words=new_words,
            blocked=blocked,
            layout=Layout.read(layout),
            ranker=ranker,
            corrector=Corrector(main, slips, own_sources) if forgiving else None,
        )
        self._lock = RLock()
        self.use_subjects(subjects)

    def suggest(
        self, text: str, n: int = 5, exclude: Iterable[str] = (), *, after: str = ""
    ) -> list[Suggestion]:
        """Whole words for the one that `text` ends in, or for the next if it ends in a space or a mark.

        `after` is the text after the cursor.
        """
        n = min(require_integer("n", n, 0), _LONGEST_MENU)
        with self._lock:
            return self.engine.suggest(
                require_text(text), n, words_of(exclude, "exclude"), require_text(after)
            )

    def span(self, text: str, *, after: str = "") -> Span:
        """The part of `text + after` that a suggestion replaces: all of the word that the cursor is in."""
        with self._lock:
            return self.engine.span(require_text(text), require_text(after))

    def complete(self, text: str, threshold: float = 0.5) -> Completion:
        """What to append to `text`: as much of the sentence as has a probability of at least `threshold`."""
        if not isinstance(threshold, int | float) or not 0 <= threshold <= 1:
            raise InputError(f"threshold must be a number from 0 to 1, not {threshold!r}")
        with self._lock:
            return self.engine.complete(require_text(text), threshold)

    def keypad(
        self, text: str, keys: str, n: int | None = None, *, partial: bool = False
    ) -> list[Suggestion]:
        """The words that `keys` spell after `text`, best first. With `partial`, longer ones too."""
        if n is not None:
            n = require_integer("n", n, 0)
        elif partial:
            n = _PARTIAL_MATCHES
        self.engine.layout.check(require_text(keys))
        with self._lock:
            return self.engine.keypad(require_text(text), keys, n, bool(partial))

    def learn(self, text: str) -> None:
        """Add finished text, but for any secrets in it, to the profile. It is on disk when this returns."""
        sentences = learnable(require_text(text), self.engine.main.tokenizer)
        with self._lock:
            self.engine.personal.learn(sentences)
            self.engine.refresh()

    def forget(self, word: str) -> None:
        """Erase any text from the profile. A word is not offered until it is learned anew."""
        unwanted = Unwanted(require_text(word), self.engine.main.tokenizer)
        with self._lock:
            self.engine.personal.forget(unwanted)
            self.engine.refresh()

    def use_subjects(self, subjects: Iterable[StrPath | Subject]) -> None:
        """Make these the active subject lexicons."""
        listed = subjects if isinstance(subjects, Iterable) and not isinstance(subjects, str) else [subjects]
        opened = [subject if isinstance(subject, Subject) else Subject(subject) for subject in listed]
        with self._lock:
            self.engine.use_subjects([SubjectSource(subject, self.engine.main) for subject in opened])

    def close(self) -> None:
        """Let go of the profile's file. Nothing is lost without this."""
        with self._lock:
            self.engine.personal.profile.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        self.close()
