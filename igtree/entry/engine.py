"""The workings of a predictor: from the text at the cursor, through the sources, to written words."""

from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from itertools import islice

from corpora.reading.sources import StrPath
from corpora.tokens.sentences import has_space, is_word
from igtree.entry.completion.beam import Guess
from igtree.entry.completion.completer import Completion, guesses
from igtree.entry.following import CANDIDATES, Following, RightContext, Span, read_following
from igtree.entry.forgiving.corrector import Corrector
from igtree.entry.keypad.layout import Layout
from igtree.entry.keypad.matching import Dictionary, OwnWords
from igtree.entry.keypad.ranking import Ranking
from igtree.entry.managers import Allows, Cascade, Interpolation, Suggestion
from igtree.entry.names import SPARE_FOR_NAMES, is_name_begun, names_first
from igtree.entry.offering import Offering, fold
from igtree.entry.pipeline import Pipeline
from igtree.entry.sources.endings import Endings
from igtree.entry.sources.lifts import NetworkLifts, SoftenedLifts
from igtree.entry.sources.protocol import Lexicons, Source
from igtree.entry.sources.subject import SubjectSource
from igtree.entry.spelling.compounds import Compounds
from igtree.entry.spelling.starts import OtherStarts
from igtree.lexicons.context import WINDOW, Context, History, split_prefix
from igtree.lexicons.main_lexicon import MainLexicon
from igtree.lexicons.personal import Personal


class Engine:
    """What `Predictor`, the pad and the evaluations work with. It takes no lock and trusts its texts.

    Inside, words are in lower case. They get their capitals last, from `Offering.written`.
    """

    interpolation: Interpolation  # Keypads rank by this one, whatever the manager.
    _manager: Interpolation | Cascade

    def __init__(
        self,
        main: MainLexicon,
        profile: StrPath | None,
        *,
        added: list[Source],
        weights: dict[str, float],
        cascades: bool,
        new_words: int | str,
        blocked: Iterable[str] | None,
        layout: Layout,
        ranker: StrPath,
        corrector: Corrector | None,
    ) -> None:
        """`use_subjects` must be called before anything is asked."""
        self.main = main
        self.layout = layout
        self.ranking = Ranking(ranker, main, lambda: self.interpolation)
        self.personal = Personal(profile)
        self.offering = Offering(main, self.personal, new_words, blocked)
        network = NetworkLifts(main) if weights["network"] else None
        lexicons = Lexicons(main, self.personal, network, SoftenedLifts(main, network))
        self._pipeline = Pipeline(lexicons, added, weights)
        self._cascades = cascades
        self._corrector = corrector
        self._right_context = RightContext(main, network)
        self._compounds = Compounds(self.offering)
        self._other_starts = OtherStarts(main, self.offering)
        self._own_words = OwnWords(main, layout)
        self._history: History | None = None  # That of the last call, which the next often shares.

    @cached_property
    def dictionary(self) -> Dictionary:
        return Dictionary(self.main, self.layout)

    @cached_property
    def _endings(self) -> Endings:
        return Endings(self.main)

    def use_subjects(self, subjects: list[SubjectSource]) -> None:
        self.offering.subjects = [subject.lexicon for subject in subjects]
        self.interpolation = self._pipeline.interpolation(subjects)
        self._manager = self._pipeline.cascade(subjects) if self._cascades else self.interpolation

    def refresh(self) -> None:
        """Take in what this or any other process has changed in the profile."""
        if self.personal.refresh():
            self._history = None

    def span(self, text: str, after: str) -> Span:
        context, typed = self._read(text)
        if compound := self._compounds.at(context.history, typed, after):
            typed = compound.typed
        rest = read_following(text, after, self.main.tokenizer).rest
        rest = max(rest, self._compounds.rest(typed, after), key=len)
        return Span(len(text) - len(typed), len(text) + len(rest))

    def context_at(self, text: str) -> Context:
        context, _ = self._read(text)
        return context

    def _read(self, text: str) -> tuple[Context, str]:
        """The context at the end of `text`, and its prefix as it was typed."""
        self.refresh()
        tokenizer = self.main.tokenizer
        before, typed = split_prefix(text, tokenizer)
        if self._history is None or self._history.text != before:
            self._history = History(before, tokenizer, self.personal.last_tokens, self.personal.lead_in)
        return Context(self._history, tokenizer.fold_prefix(typed)), typed

    def suggest(self, text: str, n: int, exclude: list[str], after: str = "") -> list[Suggestion]:
        context, typed = self._read(text)
        history = context.history
        excluded = set(map(fold, exclude))

        def allows(word: str) -> bool:
            if word == history.previous and not typed and self.offering.would_echo(history):
                return False
            return word not in excluded and self.offering.allows(word, history)

        # The word as it stands saves nothing, so it gets a place only if no other wants it.
        # Hence one more than `n`.
        following = read_following(text, after, self.main.tokenizer) if after else None
        best = self._best_names if is_name_begun(context, typed) and not self._cascades else self._best
        if following and any(following):
            found = best(context, n + 1 + CANDIDATES, excluded, allows)
            found = self._best_before(following, context, found, allows)[: n + 1]
        else:
            found = best(context, n + 1, excluded, allows)
        if len(found) <= n and self._pipeline.weights["endings"]:
            found += list(islice(self._with_endings(context.prefix, found, allows), n))
        if more := self._other_starts.suggestions(context, typed, self.interpolation, allows):
            found = _merged(found, more)[: n + 1]
        written = self._written(found, history, typed)
        if compound := self._compounds.at(history, typed, after):
            return self._compounds.menu(compound, written, history, excluded, n)
        others = [suggestion for suggestion in written if suggestion.word != typed]
        return others[:n] if len(others) >= n else written[:n]

    def _best(self, context: Context, n: int, excluded: set[str], allows: Allows) -> list[Suggestion]:
        excluded_matches = [word for word in excluded if word.startswith(context.prefix)]
        found = self._manager.best(context, n, len(excluded_matches), allows)
        if self._corrector is None:
            return found
        chances = self._corrector.candidates(context, self.offering.own_lexicons, n + len(excluded))
        listed = {each.word for each in found}
        words = [word for word in chances if word not in listed and allows(word)]
        corrected = [
            Suggestion(word, probability * chances[word], source)
            for word, probability, source in self.interpolation.rank(context, words)
            if probability > 0
        ]
        if self._cascades:  # Corrections are its last stage.
            return (found + _best_first(corrected))[:n]
        return _best_first(found + corrected)[:n]

    def _best_names(self, context: Context, n: int, excluded: set[str], allows: Allows) -> list[Suggestion]:
        main = self.main
        found = self._best(context, n + SPARE_FOR_NAMES, excluded, allows)
        names = main.likeliest_names(main.context_at(context.history), context.prefix, n + len(excluded))
        found = self._widened(found, context, names, allows)
        return names_first(found, context, main, self.offering.own_lexicons)[:n]

    def _best_before(
        self, following: Following, context: Context, found: list[Suggestion], allows: Allows
    ) -> list[Suggestion]:
        found = self._widened(found, context, self._right_context.candidates(context, following), allows)
        return self._right_context.reranked(context, following, found)

    def _widened(
        self, found: list[Suggestion], context: Context, proposed: list[str], allows: Allows
    ) -> list[Suggestion]:
        """`found`, and then those of the proposed words that it lacks."""
        listed = {each.word for each in found}
        new = [word for word in dict.fromkeys(proposed) if word not in listed and allows(word)]
        return found + [each for each in self.interpolation.rank(context, new) if each.probability > 0]

    def _with_endings(self, prefix: str, found: list[Suggestion], allows: Allows) -> Iterator[Suggestion]:
        """Words made of the prefix and a common ending, each less likely than any that was `found`."""
        listed = {suggestion.word for suggestion in found}
        least = found[-1].probability if found else 1.0
        for word, share in self._endings.after(prefix):
            if word not in listed and allows(word):
                yield Suggestion(word, least * share, "endings")

    def guesses(self, context: Context, threshold: float) -> Iterator[Guess]:
        """Ever longer guesses at the rest of the sentence, while their confidence is at least `threshold`."""

        def allows(word: str) -> bool:
            return self.offering.allows(word, context.history)

        return guesses(self.main, self.personal.sentences, context, allows, threshold)

    def complete(self, text: str, threshold: float) -> Completion:
        context, typed = self._read(text)
        found = list(self.guesses(context, threshold))
        if not found:
            return Completion("", 0.0)
        tokens, confidence = found[-1]
        added = ""
        for place, token in enumerate(tokens):
            is_first = place == 0
            (form,) = self.offering.written(
                [token], context.history, typed if is_first else "", tokens[:place]
            )
            if is_first and typed:
                added += form[len(self.main.tokenizer.fold(typed)) :]
            elif is_first and text[-1:].isspace():
                added += form
            elif has_space([*context.words, *tokens[:place]], token):
                added += " " + form
            else:
                added += form
        return Completion(added, min(confidence, 1.0) if added else 0.0)

    def keypad(self, text: str, keys: str, n: int | None, partial: bool) -> list[Suggestion]:
        context = self.context_at(text[-WINDOW:] + " ")  # The keys are a new word, not the rest of one.
        matches = self.dictionary.matches(keys)
        if partial:
            matches += self.dictionary.longer(keys)
        for lexicon in (self.personal.lexicon, *self.offering.subjects):
            matches += self._own_words.matches(lexicon, keys, partial)
        words = [
            word
            for word in dict.fromkeys(matches)
            if is_word(word) and self.offering.allows(word, context.history)
        ]
        if not keys or not words:
            return []
        return self._written(self.ranking.rank(context, words)[:n], context.history, "")

    def _written(self, found: Sequence[Suggestion], history: History, typed: str) -> list[Suggestion]:
        forms = self.offering.written([suggestion.word for suggestion in found], history, typed)
        return [
            Suggestion(form, suggestion.probability, suggestion.source)
            for form, suggestion in zip(forms, found, strict=True)
        ]


def _merged(one: list[Suggestion], other: list[Suggestion]) -> list[Suggestion]:
    """Best first. A word that is in both has the higher of its probabilities."""
    best: dict[str, Suggestion] = {}
    for each in _best_first(one + other):
        best.setdefault(each.word, each)
    return list(best.values())


def _best_first(suggestions: list[Suggestion]) -> list[Suggestion]:
    return sorted(suggestions, key=lambda each: -each.probability)
