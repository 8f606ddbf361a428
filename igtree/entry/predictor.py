"""What a keyboard or a writing aid calls on every keystroke."""

from collections.abc import Iterable, Iterator, Mapping
from functools import cached_property
from itertools import islice
from threading import RLock
from typing import Self

from corpora.errors import InputError, require_integer
from corpora.sentences import has_space, is_word, sentences_of
from corpora.sources import StrPath
from igtree.entry.beam import Guess
from igtree.entry.completion import Completion, guesses
from igtree.entry.context import WINDOW, Context, History, split_prefix
from igtree.entry.endings import Endings
from igtree.entry.grammar_source import GrammarSource
from igtree.entry.keypad.layout import Layout
from igtree.entry.keypad.matching import Dictionary, OwnWords
from igtree.entry.keypad.ranking import Ranking
from igtree.entry.main_lexicon import MainLexicon
from igtree.entry.managers import Cascade, Interpolation, Suggestion
from igtree.entry.offering import Offering, fold, words_of
from igtree.entry.personal import Personal
from igtree.entry.pipeline import MANAGERS, Pipeline, chosen_weights
from igtree.entry.sources import Source, TreeSource
from igtree.entry.subjects import Subject, SubjectSource
from igtree.words.models import load_plain, load_ranked
from igtree.words.plain import PlainModel
from igtree.words.query import require_text
from igtree.words.ranked.model import RankedModel

_LONGEST_MENU = 5000


class Predictor:
    """Suggests words, and adapts to the writer. Threads may share one; docs/suggesting.md has the options."""

    def __init__(
        self,
        model: StrPath | RankedModel | None = None,
        profile: StrPath | None = None,
        *,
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
        self._main = MainLexicon(model if isinstance(model, RankedModel) else load_ranked(model))
        added = list(sources)
        if tree is not None:
            added.append(TreeSource(tree if isinstance(tree, PlainModel) else load_plain(tree)))
        if grammar is not None:
            added.append(GrammarSource(grammar, self._main))
        chosen = chosen_weights(weights or {}, added)
        self._layout = Layout.read(layout)
        self._own_words = OwnWords(self._main, self._layout)
        self._ranking = Ranking(ranker, self._main, lambda: self._interpolation)
        self._personal = Personal(profile)
        self._pipeline = Pipeline(self._main, self._personal, added, chosen)
        self._offering = Offering(self._main, self._personal, new_words, blocked)
        self._lock, self._cascades = RLock(), manager == "cascade"
        self._history: History | None = None
        self.use_subjects(subjects)

    def suggest(self, text: str, n: int = 5, exclude: Iterable[str] = ()) -> list[Suggestion]:
        """Whole words for the one that `text` ends in, or for the next if it ends in a space or a mark."""
        n = min(require_integer("n", n, 0), _LONGEST_MENU)
        with self._lock:
            context, typed = self._context(text)
            history, prefix = context
            passed = {word for word in map(fold, words_of(exclude, "exclude")) if word.startswith(prefix)}

            def allows(word: str) -> bool:
                return word not in passed and self._offering.allows(word, history)

            found = self._manager.best(context, n + 1, len(passed), allows)
            if len(found) <= n and self._pipeline.weights["endings"]:
                listed = {each.word for each in found}
                endings = (
                    each for each in self._endings.after(prefix) if each[0] not in listed and allows(each[0])
                )
                least = found[-1].probability if found else 1.0
                found += [Suggestion(word, least * share, "endings") for word, share in islice(endings, n)]
            # The word as it stands saves nothing, so it gets a place only if no other wants it.
            written = self._written(found, history, typed)
            others = [each for each in written if each.word != typed]
            return (others if len(others) >= n else written)[:n]

    def complete(self, text: str, threshold: float = 0.5) -> Completion:
        """What to append to `text`: as much of the sentence as has a probability of at least `threshold`."""
        if not isinstance(threshold, int | float) or not 0 <= threshold <= 1:
            raise InputError(f"threshold must be a number from 0 to 1, not {threshold!r}")
        with self._lock:
            context, typed = self._context(text)
            tokens, confidence = [Guess((), 0.0), *self._guesses(context, threshold)][-1]
            added, before = "", list(context.words)
            for at, token in enumerate(tokens):
                (form,) = self._offering.written([token], context.history, "" if at else typed, tokens[:at])
                if typed and not at:
                    added = form[len(context.prefix) :]
                elif not at and text[-1:].isspace():
                    added = form
                else:
                    added += " " * has_space(before, token) + form
                before.append(token)
            return Completion(added, min(confidence, 1.0) if added else 0.0)

    def keypad(
        self, text: str, keys: str, n: int | None = None, *, partial: bool = False
    ) -> list[Suggestion]:
        """The words that `keys` spell after `text`, best first. With `partial`, longer ones too."""
        n = (10 if partial else None) if n is None else require_integer("n", n, 0)
        self._layout.check(require_text(keys))
        with self._lock:
            context = self._context(require_text(text)[-WINDOW:] + " ")[0]
            words = self._dictionary.matches(keys) + (self._dictionary.longer(keys) if partial else [])
            for lexicon in (self._personal.lexicon, *self._offering.subjects):
                words += self._own_words.matches(lexicon, keys, bool(partial))
            words = [
                each
                for each in dict.fromkeys(words)
                if is_word(each) and self._offering.allows(each, context.history)
            ]
            if not keys or not words:
                return []
            return self._written(self._ranking.rank(context, words)[:n], context.history, "")

    def learn(self, text: str) -> None:
        """Add finished text to the profile. It is on disk when this returns."""
        sentences = list(sentences_of(require_text(text), self._main.tokenizer))
        with self._lock:
            self._personal.learn(sentences)
            self._refresh()

    def forget(self, word: str) -> None:
        """Erase a word from the profile, and offer it no more until it is learned anew."""
        if len(tokens := self._main.tokenizer.split(require_text(word))) != 1:
            raise InputError(f"expected one word to forget, but {word[:60]!r} has {len(tokens)} tokens")
        with self._lock:
            self._personal.profile.forget(tokens[0].lower())
            self._refresh()

    def use_subjects(self, subjects: Iterable[StrPath | Subject]) -> None:
        """Make these the active subject lexicons."""
        listed = subjects if isinstance(subjects, Iterable) and not isinstance(subjects, str) else [subjects]
        active = [
            SubjectSource(each if isinstance(each, Subject) else Subject(each), self._main) for each in listed
        ]
        with self._lock:
            self._offering.subjects = [each.lexicon for each in active]
            self._interpolation = self._pipeline.interpolation(active)
            self._manager: Interpolation | Cascade = (
                self._pipeline.cascade(active) if self._cascades else self._interpolation
            )

    def close(self) -> None:
        """Let go of the profile's file. Nothing is lost without this."""
        with self._lock:
            self._personal.profile.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        self.close()

    @cached_property
    def _endings(self) -> Endings:
        return Endings(self._main)

    @cached_property
    def _dictionary(self) -> Dictionary:
        return Dictionary(self._main, self._layout)

    def _refresh(self) -> None:
        if self._personal.refresh():
            self._history = None

    def _context(self, text: str) -> tuple[Context, str]:
        """Also gives the prefix as it was typed."""
        self._refresh()
        before, typed = split_prefix(require_text(text), self._main.tokenizer)
        if self._history is None or self._history.text != before:
            self._history = History(before, self._main.tokenizer, self._personal.last_tokens)
        return Context(self._history, self._main.tokenizer.fold_prefix(typed)), typed

    def _guesses(self, context: Context, threshold: float) -> Iterator[Guess]:
        def allows(word: str) -> bool:
            return self._offering.allows(word, context.history)

        return guesses(self._main, self._personal.sentences, context, allows, threshold)

    def _written(self, found: list[Suggestion], history: History, typed: str) -> list[Suggestion]:
        forms = self._offering.written([each.word for each in found], history, typed)
        return [Suggestion(form, *each[1:]) for form, each in zip(forms, found, strict=True)]
