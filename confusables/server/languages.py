"""Which model answers for a language."""

from collections.abc import Iterable, Iterator
from pathlib import Path

from confusables.checker import Checker
from confusables.settings import Settings
from corpora.errors import InputError

_UNDETERMINED = "und"
_SAMPLE = 2000  # Characters that are read to detect the language.
# Clients refuse a tag that is not listed, and ask for these regions by name.
_KNOWN = {
    "de": ("German", "DE AT CH"),
    "en": ("English", "US GB AU CA NZ ZA"),
    "es": ("Spanish", "ES AR"),
    "fr": ("French", "FR CA BE CH"),
    "it": ("Italian", "IT"),
    "nl": ("Dutch", "NL BE"),
    "pt": ("Portuguese", "PT BR"),
    "sv": ("Swedish", "SE"),
}


def describe(tag: str) -> dict[str, str]:
    code, _, region = tag.partition("-")
    name = _KNOWN.get(code.lower(), (code,))[0]
    return {"name": f"{name} ({region})" if region else name, "code": tag}


class Languages:
    def __init__(self, models: Iterable[str], settings: Settings) -> None:
        """Each model is a path, or TAG=path. The bundled one serves English unless another does."""
        self._checkers: dict[str, Checker] = {}
        for model in models:
            tag, _, path = (
                model.partition("=") if "=" in model and not Path(model).exists() else ("", "", model)
            )
            checker = settings._replace(model=path).checker()
            if (tag := _normalised(tag or checker.language)) in self._checkers:
                raise InputError(
                    f"{path}: is a second model for {tag!r}; name its language, as in de-AT={path}"
                )
            self._checkers[tag] = checker
        if self._serving("en") is None:
            self._checkers["en"] = settings._replace(model=None).checker()

    def listed(self) -> Iterator[dict[str, str]]:
        tags = dict.fromkeys(self._checkers)
        for code in (tag.partition("-")[0] for tag in self._checkers):
            tags |= dict.fromkeys(f"{code}-{region}" for region in _KNOWN.get(code, ("", ""))[1].split())
        for tag in tags:
            yield describe(tag) | {"code": tag.partition("-")[0], "longCode": tag}

    def choose(self, asked: str, text: str, preferred: Iterable[str]) -> tuple[str, Checker | None]:
        """The tag to report, and its checker if there is one."""
        if asked.lower() == "auto":
            found = max(self._checkers, key=lambda tag: self._checkers[tag]._familiarity(text[:_SAMPLE]))
            variants = (tag for tag in map(_normalised, preferred) if tag.partition("-")[0] == found)
            asked = next(variants, found)
        tag = _normalised(asked)
        return tag, self._serving(tag)

    def _serving(self, tag: str) -> Checker | None:
        code = tag.partition("-")[0]
        relatives = (each for each in self._checkers if each.partition("-")[0] == code)
        choices = (tag, code, *relatives, _UNDETERMINED)
        return next((self._checkers[each] for each in choices if each in self._checkers), None)


def _normalised(tag: str) -> str:
    code, *rest = tag.strip().replace("_", "-").lower().split("-")
    return "-".join([code, *(part.upper() if len(part) == 2 else part for part in rest)])
