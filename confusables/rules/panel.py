"""The examiners of a checker: one, or one for each bundled language, of which a text gets its own."""

from threading import Lock

from confusables.experts.ensemble import Ensemble
from confusables.judging.passage import Paragraph
from confusables.languages.bundled import checker_model_of
from confusables.languages.recognition import fits_better, is_a_few_known_words, is_plainly_in, recognise
from confusables.rules.examining import Examined, Examiner
from confusables.rules.rule import Options
from igtree.languages.bundled import bundled_languages

Memo = dict[Paragraph, Examined]

_ENOUGH_TO_PASS_OVER = 300  # Characters. A shorter text that fits no language may just be full of mistakes.


class Panel:
    """`options` hold the first model. If the panel `recognises`, the others are loaded as texts need them."""

    def __init__(self, options: Options, allowed_words: frozenset[str], *, recognises: bool) -> None:
        self.ensemble, self.recognises = options.ensemble, recognises
        self._options, self._allowed_words = options, allowed_words
        self._first = options.ensemble.language
        self._models = {self._first: options.ensemble}
        self._examiners: dict[str, Examiner] = {}
        self._loading = Lock()

    def examine(self, paragraphs: list[Paragraph], memo: Memo) -> str | None:
        """Returns their main language, or None if no model has it. `memo` is left with those examined."""
        main, by_language = self._sorted(paragraphs)
        for gone in memo.keys() - set().union(*by_language.values()):
            del memo[gone]
        for tag, own in by_language.items():
            new = [each for each in own if each not in memo or memo[each].language != tag]
            if new:
                memo.update(self._examiner(tag).examine(new))
        return main

    def _sorted(self, paragraphs: list[Paragraph]) -> tuple[str | None, dict[str, list[Paragraph]]]:
        """The main language, and the paragraphs for each model. A translation often keeps some in English."""
        if not self.recognises or is_plainly_in([each.masked for each in paragraphs], self.ensemble):
            return self._first, {self._first: paragraphs}
        kept: list[Paragraph] = []
        others: list[Paragraph] = []
        for each in paragraphs:
            (kept if is_plainly_in([each.masked], self.ensemble) else others).append(each)
        main = recognise([each.masked for each in others], bundled_languages(), self._model).tag
        if main is not None and main != self._first:
            by_language = {self._first: kept, main: []}
            is_mixed, model = bool(kept), self._model(main)
            for each in others:
                is_untranslated = is_mixed and fits_better(each.masked, self.ensemble, than=model)
                by_language[self._first if is_untranslated else main].append(each)
            return main, by_language
        is_stub = is_a_few_known_words([each.masked for each in paragraphs], self.ensemble)
        if is_stub or _characters(kept) > _characters(others):
            main = self._first
        elif main is None and kept:  # Without its plain paragraphs, a technical text may be all jargon.
            main = recognise([each.masked for each in paragraphs], [self._first], self._model).tag
        if main is None and _characters(others) >= _ENOUGH_TO_PASS_OVER:
            return None, {self._first: kept}
        return main, {self._first: paragraphs}

    def _model(self, tag: str) -> Ensemble:
        with self._loading:
            if tag not in self._models:
                self._models[tag] = Ensemble.load(checker_model_of(tag))
            return self._models[tag]

    def _examiner(self, tag: str) -> Examiner:
        ensemble = self._model(tag)
        with self._loading:
            if tag not in self._examiners:
                network = ensemble.network if self._options.network else None
                options = self._options._replace(ensemble=ensemble, network=network)
                self._examiners[tag] = Examiner(options, self._allowed_words)
            return self._examiners[tag]


def _characters(paragraphs: list[Paragraph]) -> int:
    return sum(len(each.masked) for each in paragraphs)
