"""The options of `confusables train`, checked and carried out."""

from pathlib import Path
from typing import NamedTuple

from confusables.experts.ensemble import Ensemble
from confusables.experts.sets import ENGLISH_SETS, WordSet, read_sets
from confusables.training.all_words.mistakes import Writers, read_mistakes
from confusables.training.all_words.rivals import lemma_groups
from confusables.training.build import Recipe, build_ensemble
from confusables.training.sets.discovery import read_pronunciations
from corpora.reading.sources import Source, find_sources
from corpora.support.atomic import check_writable
from corpora.support.errors import InputError
from corpora.support.parallel import thread_count
from corpora.tokens.conllu import read_treebank
from corpora.tokens.stream import Reading, TokenStream
from corpora.tokens.tokenizer import Tokenizer
from igtree.shards.network import NetworkRecipe
from igtree.shards.work import working
from igtree.trie.modelfile import write_model
from igtree.words.ranked.training import source_weights


class Request(NamedTuple):
    corpus: tuple[str, ...]
    output: str
    sets_file: str | None
    discover: bool
    pronunciations: str | None
    budget: int
    expert: str
    min_count: int
    language: str
    treebank: tuple[str, ...]
    mistakes: str | None
    error_scale: float
    network: bool
    network_minutes: float | None
    network_words: int | None
    network_from: str | None
    weights: tuple[tuple[str, float], ...]
    tokens: int | None
    encoding: str | None
    lines: str
    corpus_format: str | None
    field: tuple[str, ...]
    author: str | None
    threads: int | None
    memory: int | None
    scheduler: str | None
    work: str | None

    def train(self) -> Ensemble:
        """Train the model and save it."""
        sources = find_sources(self.corpus)
        inputs = (*self.corpus, *self.treebank, self.sets_file, self.pronunciations, self.mistakes)
        check_writable(self.output, [Path(name) for name in inputs if name])
        network = NetworkRecipe.of(self.network, self.network_minutes, self.network_words, self.network_from)
        if self.weights and (network is None or network.trained):
            raise InputError("--weight is for training a network, and the counts are not weighted")
        recipe, threads = self._recipe(sources), thread_count(self.threads)
        reading = Reading(Tokenizer(), self.encoding, self.lines, self.corpus_format, self.field, self.author)
        stream = TokenStream(sources, reading, padding=1, limit=self.tokens, threads=threads)
        with working(
            sources,
            (recipe, reading, self.tokens, network and network.identity()),
            output=self.output,
            folder=self.work,
            memory=self.memory,
            scheduler=self.scheduler,
            threads=threads,
        ) as work:
            ensemble = build_ensemble(stream, recipe, network, work)
            write_model(self.output, *ensemble.contents())
        return ensemble

    def _recipe(self, sources: list[Source]) -> Recipe:
        return Recipe(
            listed=_with_known_styles(read_sets(self.sets_file)) if self.sets_file else [],
            discover=self.discover or not self.sets_file or bool(self.pronunciations),
            pronunciations=read_pronunciations(self.pronunciations) if self.pronunciations else {},
            lemmas=lemma_groups(read_treebank(self.treebank)) if self.treebank else [],
            writers=Writers(read_mistakes(self.mistakes) if self.mistakes else [], self.error_scale),
            weights=source_weights(sources, dict(self.weights)),
            expert=self.expert,
            budget=self.budget,
            min_count=self.min_count,
            language=self.language,
        )


def _with_known_styles(sets: list[WordSet]) -> list[WordSet]:
    """A set that the English list marks as a choice of style is one in any list."""
    styles = {frozenset(each.words) for each in read_sets(ENGLISH_SETS) if each.style}
    return [each._replace(style=each.style or frozenset(each.words) in styles) for each in sets]
