"""All that a profile holds, as plain values, and taking things out of it."""

from collections import Counter
from typing import NamedTuple

from corpora.tokens.sentences import is_word
from igtree.lexicons.lexicon import Counts
from igtree.lexicons.secrets import without_secrets, without_split_secrets


class Contents(NamedTuple):
    counts: Counts
    sentences: list[str]  # Words and marks with spaces between them, oldest first.
    forgotten: list[str]  # Digests; see `forgetting.digest`.

    def is_sound(self) -> bool:
        def is_count(value: object, least: int = 1) -> bool:
            return type(value) is int and least <= value < 2**53

        return (
            all(
                type(form) is str and is_count(uses) and is_count(starts, 0)
                for form, uses, starts in self.counts.forms
            )
            and all(
                type(one) is type(other) is str and is_count(uses) for one, other, uses in self.counts.bigrams
            )
            and all(type(text) is str for text in (*self.sentences, *self.forgotten))
        )

    def without_secrets(self) -> "Contents":
        """A profile or an export of version 1 can hold some."""
        cleared = list(map(without_split_secrets, self.sentences))
        changed = [(old, new) for old, new in zip(self.sentences, cleared, strict=True) if old != new]
        # A word can outlast its sentences, so each is also judged alone.
        forms = [row for row in self.counts.forms if without_secrets(row[0]) == row[0]]
        if not changed and len(forms) == len(self.counts.forms):
            return self
        return Contents(recounted(Counts(forms, self.counts.bigrams), changed), cleared, self.forgotten)


def recounted(counts: Counts, changed: list[tuple[str, str]]) -> Counts:
    """The counts, less what each old sentence has and its new one lacks, and less the pairs of lost words."""
    old = Counts.of(sentence.split(" ") for sentence, _ in changed)
    new = Counts.of(sentence.split(" ") for _, sentence in changed)
    uses = _uses(counts) - (_uses(old) - _uses(new))
    pairs = _pairs(counts) - (_pairs(old) - _pairs(new))
    words = {form.lower() for form in uses}
    return Counts(
        forms=[(form, uses[form], min(starts, uses[form])) for form, _, starts in counts.forms if uses[form]],
        bigrams=[
            (previous, word, count)
            for (previous, word), count in pairs.items()
            if word in words and (previous in words or not is_word(previous))
        ],
    )


def _uses(counts: Counts) -> Counter[str]:
    return Counter({form: uses for form, uses, _ in counts.forms})


def _pairs(counts: Counts) -> Counter[tuple[str, str]]:
    return Counter({(previous, word): uses for previous, word, uses in counts.bigrams})
