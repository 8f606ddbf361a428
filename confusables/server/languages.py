"""Which model answers for a language."""

import re
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from confusables.checker import Checker
from confusables.workspace.settings import Settings
from corpora.support.errors import InputError

_UNDETERMINED = "und"
_SAMPLE = 2000  # Characters that are read to detect the language.
_WORD = re.compile(r"[^\W\d_]+(?:['’][^\W\d_]+)*")
# A text is in a model's language if over this share of its words are common there. It cannot be much lower:
# German and Spanish have many short words that are also English.
_FAMILIAR_SHARE = 0.5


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

        The bundled model serves English unless another does.
        """
        self._checkers: dict[str, Checker] = {}
        if settings.model and not models:
            models = [settings.model]
        for model in models:
            tag, path = _tag_and_path(model)
            checker = settings._replace(model=path).checker()
            tag = _normalised(tag or checker.language)
            if tag in self._checkers:
                raise InputError(
                    f"{path}: is a second model for {tag!r}; name its language, as in de-AT={path}"
                )
            self._checkers[tag] = checker
        if self._serving("en") is None:
            self._checkers["en"] = settings._replace(model=None).checker()

    def listed(self) -> Iterator[dict[str, str]]:
        tags = list(self._checkers)
        for code in map(_code_of, self._checkers):
            tags += [f"{code}-{region}" for region in _language(code).regions.split()]
        for tag in dict.fromkeys(tags):
            yield describe(tag) | {"code": _code_of(tag), "longCode": tag}

    def choose(self, asked: str, text: str, preferred: Iterable[str]) -> Choice:
        """`asked` is a tag or "auto". `preferred` are the variants to report for a detected language."""
        if asked.lower() != "auto":
            tag = _normalised(asked)
            return Choice(tag, self._serving(tag))
        found, share = self._detect(text)
        if share <= _FAMILIAR_SHARE:
            return Choice(_UNDETERMINED, checker=None, confidence=0.0)
        variants = (tag for tag in map(_normalised, preferred) if _code_of(tag) == found)
        tag = next(variants, found)
        return Choice(tag, self._serving(tag), confidence=round(share, 2))

    def _detect(self, text: str) -> tuple[str, float]:
        """The tag of the model that finds most of the words common, and the share that it does."""
        words = _WORD.findall(text[:_SAMPLE])
        # Names and acronyms are the same in every language.
        words = [word for word in words if word.islower()] or words
        sample = " ".join(words)
        counts = {tag: checker.engine.familiarity(sample) for tag, checker in self._checkers.items()}
        best = max(counts, key=lambda tag: counts[tag])
        share = min(1.0, counts[best] / len(words)) if words else 1.0
        return best, share

    def _serving(self, tag: str) -> Checker | None:
        code = _code_of(tag)
        relatives = (each for each in self._checkers if _code_of(each) == code)
        choices = (tag, code, *relatives, _UNDETERMINED)
        return next((self._checkers[each] for each in choices if each in self._checkers), None)


def _language(code: str) -> _Language:
    return _KNOWN.get(code, _Language(name=code))


def _tag_and_path(model: str) -> tuple[str | None, str]:
    if "=" in model and not Path(model).exists():
        tag, _, path = model.partition("=")
        return tag, path
    return None, model


def _code_of(tag: str) -> str:
    """The language without its region: "en" of "en-GB"."""
    return tag.partition("-")[0]


def _normalised(tag: str) -> str:
    code, *rest = tag.strip().replace("_", "-").lower().split("-")
    return "-".join([code, *(part.upper() if len(part) == 2 else part for part in rest)])
