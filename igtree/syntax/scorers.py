"""The syntactic and semantic scores of Ganslandt, Jörwall and Nugues (2009), as logarithms."""

from collections.abc import Sequence
from typing import NamedTuple, Self

import numpy as np

from corpora.support.arrays import Array, frozen
from corpora.tokens.conllu import Sentence
from corpora.tokens.stream import Corpus
from igtree.syntax.affinity import Affinity
from igtree.syntax.dependencies.parsing import hashed, search
from igtree.syntax.dependencies.states import ACTIONS, NONE, TABLE_ROWS
from igtree.syntax.dependencies.training import train_parser
from igtree.syntax.sparse import SparseCounts
from igtree.syntax.tags import TAGS, Tags
from igtree.trie.modelfile import ModelFile, grouped

SCORES = ("tags", "affinity", "parse", "word-link", "tag-link")
_WORDS_PARSED, _BEAM = 14, 4
_ROOT = 0  # In a link, in place of the hash of a head.


class Scorers(NamedTuple):
    tags: Tags
    affinity: Affinity
    guide: Array  # The parser's weights.
    links: SparseCounts  # Of words with their heads, and of tags with their heads'.

    @classmethod
    def train(cls, treebank: list[Sentence], corpus: Corpus) -> Self:
        tags = Tags.train(treebank)
        links = []
        for words, _ in treebank:
            heads = [word.head or 0 for word in words]  # Counted from 1, with 0 for the root.
            for hashes in (hashed(word.form for word in words), hashed(word.tag for word in words)):
                links.append(_link_keys(hashes, np.append(_ROOT, hashes)[heads]))
        guide = train_parser(treebank).astype(np.float16).astype(np.float32)  # As it is stored.
        affinity = Affinity.of(corpus, tags.lemma_of)
        return cls(tags, affinity, frozen(guide), SparseCounts.of(np.concatenate(links)))

    def scores(self, sentence: Sequence[str], candidates: Sequence[str]) -> Array:
        """(candidates, SCORES): how well each candidate goes on from the words of `sentence`."""
        tags = self.tags
        sentence = sentence[-2 * _WORDS_PARSED :]
        tags_before = tags.best_tags(sentence)
        fits = np.array(list(map(tags.ratios, candidates))) * tags.after_tags(
            tags_before
        )  # (candidates, tags)
        affinities = self.affinity.scores(
            list(map(tags.lemma_of, sentence)), list(map(tags.lemma_of, candidates))
        )
        parses, links = self._parsed(sentence, tags_before, candidates, fits.argmax(axis=1))
        return np.column_stack([np.log(fits.sum(axis=1)), affinities, parses, np.log(links + 1)])

    def _parsed(
        self, sentence: Sequence[str], tags_before: list[int], candidates: Sequence[str], their_tags: Array
    ) -> tuple[list[float], Array]:
        """Parse the end of the sentence with each candidate as its last word.

        Gives the log probability of each parse, and (candidates, 2): how often the treebank links the
        candidate to the head that it gets, as words and as tags.
        """
        tag_hashes = hashed(
            name.partition("+")[0] for name in self.tags.names
        )  # The parser knows no ADP+DET.
        words = hashed([*sentence[-_WORDS_PARSED:], ""])  # The last place is the candidate's.
        tags = tag_hashes[[*tags_before[-_WORDS_PARSED:], 0]]
        parses, keys = [], []
        for word, tag in zip(hashed(candidates), tag_hashes[their_tags], strict=True):
            words[-1], tags[-1] = word, tag
            heads, log_probability = search(self.guide, words, tags, True, _BEAM)
            parses.append(log_probability)
            head = heads[-1]
            head_word, head_tag = (_ROOT, _ROOT) if head == NONE else (words[head], tags[head])
            keys.append([_link_keys(word, head_word), _link_keys(tag, head_tag)])
        return parses, self.links.at(np.array(keys))

    def arrays(self) -> dict[str, Array]:
        """Of the guide, only the rows that are in use are stored, in half precision."""
        table = self.guide.reshape(TABLE_ROWS, ACTIONS)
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
        links = SparseCounts(**file.group("links"))
        table = np.zeros((TABLE_ROWS, ACTIONS), np.float32)
        table[file.arrays["guide.rows"]] = file.arrays["guide.weights"].view(np.float16).reshape(-1, ACTIONS)
        guide = table.ravel()
        file.require(
            np.isfinite(guide).all()
            and len(affinity.totals) == len(affinity.lemmas)
            and (affinity.totals >= 0).all()
            and affinity.pairs.is_sound()
            and links.is_sound(),
            "its scorers are inconsistent",
        )
        return cls(Tags.unpack(file.arrays[TAGS], file.name), affinity, frozen(guide), links)


def _link_keys(dependents: Array, heads: Array | int) -> Array:
    """One key for each pair of 32-bit hashes. They overlap by a bit, so that it fits in an int64."""
    return (dependents << 31) ^ heads
