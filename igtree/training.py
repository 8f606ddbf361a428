"""Training a word model: the calls behind `igtree train` and `igtree update`."""

import math
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, cast

import numpy as np

from corpora.reading.sources import Paths, StrPath, Texts, find_sources
from corpora.support.arrays import Array
from corpora.support.atomic import check_writable
from corpora.support.errors import InputError, require_integer
from corpora.support.parallel import thread_count
from corpora.support.progress import phase
from corpora.tokens.conllu import read_treebank
from corpora.tokens.stream import Reading, TokenStream
from corpora.tokens.tokenizer import Tokenizer
from igtree.shards.network import NetworkRecipe, NetworkTraining
from igtree.shards.plain import plain_budget, train_plain_sharded
from igtree.shards.ranked import train_ranked_sharded, update_ranked_sharded
from igtree.shards.spool import Spool, read_or_spool, spool
from igtree.shards.work import Work, is_regular, require_disk, working
from igtree.syntax.tags import TAGS, Tags
from igtree.trie.modelfile import file_size, open_model, write_model
from igtree.words.models import load
from igtree.words.plain import WEIGHTINGS, PlainModel, train_plain
from igtree.words.ranked.compact import Limits
from igtree.words.ranked.model import RankedModel
from igtree.words.ranked.stored import Settings, Stored
from igtree.words.ranked.training import source_weights, train_ranked, update_ranked
from windowing.examples import window_offsets

# The most that a token takes when all is in memory.
_PLAIN_BYTES, _RANKED_BYTES, _RANKED_BYTES_A_LEVEL, _PRUNING_FACTOR = 60, 20, 14, 5
_UPDATING_BYTES = 45  # The same for each class count of a model that is updated.


def train(
    paths: Paths = (),
    *,
    texts: Texts = (),
    output: StrPath | None = None,
    ranked: bool = False,
    left: int | None = None,
    right: int | None = None,
    mute: int = 1,
    tokens: int | None = None,
    weighting: str = "information_gain",
    max_size: int | None = None,
    min_count: int = 1,
    weights: Mapping[str, float] | None = None,
    treebank: Paths | None = None,
    network: bool = False,
    network_minutes: float | None = None,
    network_words: int | None = None,
    network_from: StrPath | None = None,
    lowercase: bool = False,
    tokenized: bool = False,
    encoding: str | None = None,
    lines: str = "auto",
    corpus_format: str | None = None,
    field: str | Sequence[str] | None = None,
    author: str | None = None,
    threads: int | None = None,
    memory: int | None = None,
    scheduler: str | None = None,
    work: StrPath | None = None,
) -> PlainModel | RankedModel:
    """Train on files and folders (`paths`), on strings (`texts`), or on both, and save at any `output`.

    The other arguments are the options of `igtree train`.
    """
    left = (4 if ranked else 7) if left is None else left
    right = (0 if ranked else 7) if right is None else right
    window_offsets(left, right)
    mute = require_integer("mute", mute, 1, 2**62)
    if weighting not in WEIGHTINGS:
        raise InputError(f"weighting must be {' or '.join(WEIGHTINGS)}, not {weighting!r}")
    if ranked and right:
        raise InputError(
            "a ranked model has left context only, and fills blanks from that; leave out --right"
        )
    if not ranked and (max_size is not None or min_count != 1 or weights or treebank):
        raise InputError(
            "--max-size, --min-count, --weight and --treebank are for ranked models; add --ranked"
        )
    if not ranked and (network or network_from):
        raise InputError("a network goes with a ranked model; add --ranked")
    network_recipe = NetworkRecipe.of(network, network_minutes, network_words, network_from)
    reading = Reading(
        Tokenizer(bool(lowercase), bool(tokenized)), encoding, lines, corpus_format, field, author
    )
    threads, sources = thread_count(threads), find_sources(paths, texts)
    if output is not None:
        check_writable(
            output,
            (each.path for each in sources + (find_sources(treebank) if treebank else []) if each.required),
        )
    limits = Limits(
        None if max_size is None else require_integer("max_size", max_size, 1),
        require_integer("min_count", min_count, 1),
        source_weights(sources, weights or {}),
        {TAGS: Tags.train(read_treebank(treebank)).pack()} if treebank else {},
    )
    stream = TokenStream(sources, reading, padding=max(left, right), limit=tokens, threads=threads)
    shape: dict[str, Any] = {"left": left, "right": right, "mute": mute, "weighting": weighting}
    recipe = (ranked, shape, reading, tokens, limits[:3], network_recipe and network_recipe.identity())
    with working(
        sources, recipe, output=output, folder=work, memory=memory, scheduler=scheduler, threads=threads
    ) as run:
        if not ranked:  # Dask's workers compile for themselves.
            run.budget = plain_budget(run.budget, may_rehearse=scheduler is None)
        if network_recipe:
            settings = Settings(*reading.tokenizer, mute, False, 0, 0.0)
            stored = _ranked_with_network(run, spool(stream, run), settings, left, limits, network_recipe)
            return _written(run, stored.contents(), output)
        cost = math.inf if scheduler is not None or work else _bytes_a_token(ranked, left, limits)
        text = read_or_spool(stream, run, cost)
        settings = Settings(*reading.tokenizer, mute, False, 0, 0.0)
        if isinstance(text, Spool):
            if ranked:
                contents = train_ranked_sharded(
                    run, text, settings._replace(tokens=text.examples), left, limits
                ).contents()
            else:
                contents = train_plain_sharded(run, text, reading.tokenizer, **shape)
            return _written(run, contents, output)
        corpus, settings = [text], settings._replace(tokens=int(np.count_nonzero(text.ids)))
        del text, stream  # So that training can free the tokens early.
        model: PlainModel | RankedModel = (
            RankedModel(train_ranked(corpus, settings, limits, threads))
            if ranked
            else train_plain(corpus.pop(), reading.tokenizer, threads=threads, **shape)
        )
    if output is not None:
        model.save(output)
    return model


def update(
    model: StrPath,
    paths: Paths = (),
    *,
    texts: Texts = (),
    output: StrPath | None = None,
    encoding: str | None = None,
    lines: str = "auto",
    corpus_format: str | None = None,
    field: str | Sequence[str] | None = None,
    author: str | None = None,
    threads: int | None = None,
    memory: int | None = None,
    scheduler: str | None = None,
    work: StrPath | None = None,
) -> RankedModel:
    """Add text to the unpruned ranked model in a file, and save the result over it or at `output`.

    The other arguments are the options of `igtree update`.
    """
    with open_model(model, "ranked", frugal=True) as file:
        old = Stored.read(file)
    if not old.has_all_counts:
        raise InputError(
            f"{file.name}: is pruned or muted, so it has lost counts and cannot be updated; train a new one"
        )
    reading = Reading(old.settings.tokenizer, encoding, lines, corpus_format, field, author)
    threads, sources, output = thread_count(threads), find_sources(paths, texts), output or model
    check_writable(output, (each.path for each in sources if each.required))
    depth = len(old.trie.offsets)
    stream = TokenStream(sources, reading, padding=depth, limit=None, threads=threads)
    recipe = ("update", file.checksum, reading)
    with working(
        sources, recipe, output=output, folder=work, memory=memory, scheduler=scheduler, threads=threads
    ) as run:
        # In memory, the old model and the new text may each take half of the room.
        old_bytes = _UPDATING_BYTES * (len(old.trie.tally) + len(old.casing.tally))
        may_fit = 2 * old_bytes < run.budget.room(len(old.spellings.shape)) and scheduler is None and not work
        token_bytes = _RANKED_BYTES + (_RANKED_BYTES_A_LEVEL + _UPDATING_BYTES) * depth
        text = read_or_spool(stream, run, 2 * token_bytes if may_fit else math.inf)
        if isinstance(text, Spool):
            contents = update_ranked_sharded(run, text, old, file.release).contents()
            return cast(RankedModel, _written(run, contents, output))
        corpus = [text]
        del text, stream  # So that counting can free the tokens early.
        updated = RankedModel(update_ranked(old, corpus, threads))
    updated.save(output)
    return updated


def _ranked_with_network(
    run: Work, text: Spool, settings: Settings, depth: int, limits: Limits, recipe: NetworkRecipe
) -> Stored:
    """The network comes last, since it takes longest, but its bytes count toward the size from the start."""
    training = NetworkTraining(recipe, text, limits.weights, run)
    limits = limits._replace(attached=limits.attached | training.blank.arrays())
    settings = settings._replace(tokens=text.examples)
    stored = train_ranked_sharded(run, text, settings, depth, limits)
    return stored._replace(attached=stored.attached | training.finished().arrays())


def _bytes_a_token(ranked: bool, depth: int, limits: Limits) -> int:
    if not ranked:
        return _PLAIN_BYTES
    is_pruned = limits.max_size or limits.min_count > 1 or limits.is_weighted
    return (_RANKED_BYTES + _RANKED_BYTES_A_LEVEL * depth) * (_PRUNING_FACTOR if is_pruned else 1)


def _written(
    run: Work, contents: tuple[str, dict[str, Any], dict[str, Array]], output: StrPath | None
) -> PlainModel | RankedModel:
    """The model is mapped from its file, which may then be unlinked."""
    is_file = is_regular(output)
    path, run.disk_needed = Path(output) if output and is_file else run.path("model"), file_size(*contents)
    require_disk(path.absolute().parent, run.disk_needed)
    with phase("saving", None):
        write_model(path, *contents)
    model = load(path, verify=False)
    if output is not None and not is_file:
        model.save(output)
    return model
