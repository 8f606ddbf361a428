"""The syntactic and semantic scores of Ganslandt, Jörwall and Nugues (2009), as logarithms."""

from collections.abc import Sequence
from typing import NamedTuple, Self

import numpy as np

from corpora.arrays import Array, frozen
from corpora.conllu import Sentence
from corpora.stream import Corpus
from igtree.syntax.affinity import Affinity
from igtree.syntax.dependencies.parsing import hashed, search
from igtree.syntax.dependencies.states import TABLE_BITS
from igtree.syntax.dependencies.training import train_parser
from igtree.syntax.sparse import SparseCounts
from igtree.syntax.tags import TAGS, Tags
from igtree.trie.modelfile import ModelFile, grouped

SCORES = ("tags", "affinity", "parse", "word-link", "tag-link")
_WORDS_PARSED, _BEAM = 14, 4


class Scorers(NamedTuple):
    tags: Tags
    affinity: Affinity
    guide: Array
    links: SparseCounts  # Of words with their heads, and of tags with their heads'.

    @classmethod
    def train(cls, treebank: list[Sentence], corpus: Corpus) -> Self:
        tags, links = Tags.train(treebank), []
        for words, _ in treebank:
            heads = np.array([word.head or 0 for word in words]) - 1
            for texts in (hashed(word.form for word in words), hashed(word.tag for word in words)):
                links.append(_link_keys(texts, np.append(texts, 0)[heads]))
        guide = train_parser(treebank).astype(np.float16).astype(np.float32)  # As it is stored.
        return cls(
            tags, Affinity.of(corpus, tags.lemma_of), frozen(guide), SparseCounts.of(np.concatenate(links))
        )

    def scores(self, sentence: Sequence[str], candidates: Sequence[str]) -> Array:
        """(candidates, SCORES)."""
        sentence, tags = sentence[-2 * _WORDS_PARSED :], self.tags
        before = tags.best_tags(sentence)
        fits = np.array(list(map(tags.ratios, candidates))) * tags.after_tags(before)
        affinities = self.affinity.scores(
            list(map(tags.lemma_of, sentence)), list(map(tags.lemma_of, candidates))
        )
        simple = hashed(name.partition("+")[0] for name in tags.names)
        words, numbers = hashed([*sentence[-_WORDS_PARSED:], ""]), simple[[*before[-_WORDS_PARSED:], 0]]
        parses, keys = [], []
        for word, tag in zip(hashed(candidates), simple[fits.argmax(axis=1)], strict=True):
            words[-1], numbers[-1] = word, tag
            heads, score = search(self.guide, words, numbers, True, _BEAM)
            parses.append(score)
            head = heads[-1]  # Without one yet, it hangs from the root.
            keys.append(
                [_link_keys(word, words[head] * (head >= 0)), _link_keys(tag, numbers[head] * (head >= 0))]
            )
        links = np.log(self.links.at(np.array(keys)) + 1)
        return np.column_stack([np.log(fits.sum(axis=1)), affinities, parses, links])

    def arrays(self) -> dict[str, Array]:
        table = self.guide.reshape(-1, 4)
        rows = np.flatnonzero(table.any(axis=1))
        return {
            TAGS: self.tags.pack(),
            "guide.rows": rows.astype(np.int32),
            "guide.weights": table[rows].astype(np.float16).view(np.uint16).ravel(),
            "totals": self.affinity.totals,
            **grouped("lemmas", self.affinity.lemmas.arrays()),
            **grouped("pairs", self.affinity.pairs._asdict()),
            **grouped("links", self.links._asdict()),
        }

    @classmethod
    def read(cls, file: ModelFile) -> Self:
        affinity = Affinity(
            file.vocabulary("lemmas"), file.arrays["totals"], SparseCounts(**file.group("pairs"))
        )
        guide, links = np.zeros(4 << TABLE_BITS, np.float32), SparseCounts(**file.group("links"))
        guide.reshape(-1, 4)[file.arrays["guide.rows"]] = (
            file.arrays["guide.weights"].view(np.float16).reshape(-1, 4)
        )
        file.require(
            np.isfinite(guide).all()
            and len(affinity.totals) == len(affinity.lemmas)
            and (affinity.totals >= 0).all()
            and affinity.pairs.is_sound()
            and links.is_sound(),
            "its scorers are inconsistent",
        )
        return cls(Tags.unpack(file.arrays[TAGS], file.name), affinity, frozen(guide), links)


def _link_keys(dependents: Array, heads: Array) -> Array:
    return dependents << 31 ^ heads
