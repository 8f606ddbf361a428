"""The all-words expert: what a model knows beyond its sets."""

from typing import Any, NamedTuple, Self

from confusables.experts.lexicon import Lexicon
from confusables.experts.rare_words import RareWords
from confusables.experts.rivals import Compounds, Rivals
from confusables.experts.sounds import SoundChoice
from confusables.experts.trigrams import Trigrams
from confusables.experts.variants import Variants
from corpora.support.arrays import Array
from corpora.tokens.endings import Alternation
from igtree.trie.modelfile import ModelFile, grouped


class AllWords(NamedTuple):
    trigrams: Trigrams
    rivals: Rivals
    compounds: Compounds
    alternations: list[Alternation]
    sounds: list[SoundChoice]
    variants: Variants
    rare_words: RareWords | None  # The bundled English model has room for all that matter.

    def settings(self) -> dict[str, Any]:
        return {
            "alternations": self.alternations,
            "sounds": [each.settings() for each in self.sounds],
            "variants": self.variants,
            "rare_words": self.rare_words.settings() if self.rare_words else None,
        }

    def arrays(self) -> dict[str, Array]:
        return (
            grouped("trigrams", self.trigrams._asdict())
            | grouped("rivals", self.rivals._asdict())
            | grouped("compounds", self.compounds._asdict())
            | ({"rare_words": self.rare_words.bits} if self.rare_words else {})
        )

    @classmethod
    def read(cls, file: ModelFile, lexicon: Lexicon) -> Self:
        settings = file.settings["all_words"]
        alternations = [Alternation(str(short), str(long)) for short, long in settings["alternations"]]
        edits, accents_are_optional = settings["variants"]
        file.require(all(each.long for each in alternations), "its endings are inconsistent")
        return cls(
            Trigrams.read(file, lexicon),
            Rivals.read(file, lexicon),
            Compounds.read(file, lexicon),
            alternations,
            [SoundChoice.read(file, each) for each in settings["sounds"]],
            Variants([str(edit) for edit in edits], bool(accents_are_optional)),
            RareWords.read(file, settings["rare_words"]) if settings.get("rare_words") else None,
        )
