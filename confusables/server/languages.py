"""Which model answers for a language."""

from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from confusables.checker import AUTO, Checker
from confusables.languages.recognition import Recognised, recognise
from confusables.workspace.settings import Settings
from corpora.support.errors import InputError
from igtree.languages.bundled import bundled_languages, bundled_tag, code_of

_UNDETERMINED = "und"


class _Language(NamedTuple):
    name: str
    regions: str = ""


class Choice(NamedTuple):
    tag: str  # To report.
    checker: Checker | None
    confidence: float = 1.0


# Clients refuse a tag that is not listed, and ask for these regions by name.
_KNOWN = {
    "de": _Language("German", "DE AT CH"),
    "en": _Language("English", "US GB AU CA NZ ZA"),
    "es": _Language("Spanish", "ES AR"),
    "fr": _Language("French", "FR CA BE CH"),
    "it": _Language("Italian", "IT"),
    "nl": _Language("Dutch", "NL BE"),
    "pt": _Language("Portuguese", "PT BR"),
    "sv": _Language("Swedish", "SE"),
    _UNDETERMINED: _Language("Undetermined"),
}


def describe(tag: str) -> dict[str, str]:
    code, _, region = tag.partition("-")
    name = _language(code.lower()).name
    return {"name": f"{name} ({region})" if region else name, "code": tag}


class Languages:
    def __init__(self, models: Sequence[str], settings: Settings) -> None:
        """Each model is a path, or TAG=path. Without any, the one of `settings` is taken.

        The bundled models serve their languages unless another does.
        """
        self._checkers: dict[str, Checker] = {}
        if settings.model and not models:
            models = [settings.model]
        for model in models:
            tag, path = _tag_and_path(model)
            checker = settings.overruled(model=path).checker()
            tag = _normalised(tag or checker.language)
            if tag in self._checkers:
                raise InputError(
                    f"{path}: is a second model for {tag!r}; name its language, as in de-AT={path}"
                )
            self._checkers[tag] = checker
        if _UNDETERMINED not in self._checkers:  # A model without a language serves them all.
            for tag in bundled_languages():
                if self._serving(tag) is None:
                    self._checkers[tag] = settings.overruled(language=tag).checker()
        # "auto" means the language of the settings, if they name one.
        self._assumed = None if settings.language in (None, AUTO) else bundled_tag(settings.language)

    def listed(self) -> Iterator[dict[str, str]]:
        tags = list(self._checkers)
        for code in map(code_of, self._checkers):
            tags += [f"{code}-{region}" for region in _language(code).regions.split()]
        for tag in dict.fromkeys(tags):
            yield describe(tag) | {"code": code_of(tag), "longCode": tag}

    def choose(self, asked: str, text: str, preferred: Iterable[str]) -> Choice:
        """`asked` is a tag or "auto". `preferred` are the variants to report for a detected language."""
        if asked.lower() != "auto":
            tag = _normalised(asked)
            return Choice(tag, self._serving(tag))
        found, confidence = self._recognised(text)
        if found is None:
            return Choice(_UNDETERMINED, checker=None, confidence=0.0)
        variants = (tag for tag in map(_normalised, preferred) if code_of(tag) == found)
        tag = next(variants, found)
        return Choice(tag, self._serving(tag), confidence)

    def _recognised(self, text: str) -> Recognised:
        if self._assumed:
            return Recognised(self._assumed, 1.0)
        return recognise([text], self._checkers, lambda tag: self._checkers[tag].engine.ensemble)

    def _serving(self, tag: str) -> Checker | None:
        code = code_of(tag)
        relatives = (each for each in self._checkers if code_of(each) == code)
        choices = (tag, code, *relatives, _UNDETERMINED)
        return next((self._checkers[each] for each in choices if each in self._checkers), None)


def _language(code: str) -> _Language:
    return _KNOWN.get(code, _Language(name=code))


def _tag_and_path(model: str) -> tuple[str | None, str]:
    if "=" in model and not Path(model).exists():
        tag, _, path = model.partition("=")
        return tag, path
    return None, model


def _normalised(tag: str) -> str:
    code, *rest = tag.strip().replace("_", "-").lower().split("-")
    return "-".join([code, *(part.upper() if len(part) == 2 else part for part in rest)])
