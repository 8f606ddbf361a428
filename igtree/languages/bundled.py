"""Which languages are bundled, and where their word models are."""

from pathlib import Path

from corpora.reading.sources import StrPath
from corpora.support.errors import InputError

ENGLISH = "en"
_FOLDER = Path(__file__).parent
_ENGLISH_WORDS = _FOLDER.parent / "words" / "english.model"


def bundled_languages() -> list[str]:
    """Their tags, with English first."""
    return [ENGLISH, *sorted(path.stem for path in _FOLDER.glob("*.model"))]


def code_of(tag: str) -> str:
    """The language without its region: "en" of "en-GB"."""
    return tag.partition("-")[0]


def bundled_tag(language: str) -> str:
    """The bundled language that serves a tag: "es" for "es-MX"."""
    tags = bundled_languages()
    code = code_of(str(language).strip().lower().replace("_", "-"))
    if code not in tags:
        raise InputError(
            f"no model is bundled for the language {language!r}; choose from {', '.join(tags)}, "
            "or train a model and name it"
        )
    return code


def word_model_of(language: str) -> Path:
    return word_model_place(bundled_tag(language))


def word_model_place(tag: str) -> Path:
    """Where it is, or would be. A file there makes the language a bundled one."""
    return _ENGLISH_WORDS if tag == ENGLISH else _FOLDER / f"{tag}.model"


def language_of(word_model: StrPath) -> str | None:
    """None for a model that is not bundled."""
    path = Path(word_model).resolve()
    return next((tag for tag in bundled_languages() if word_model_place(tag).resolve() == path), None)


def slur_list_of(language: str) -> Path:
    """It need not exist."""
    return _FOLDER / f"{language}.blocked.txt"


def refuse_both(model: object, language: str | None) -> None:
    if model is not None and language is not None:
        raise InputError("a language stands for its bundled model; give either a model or a language")
