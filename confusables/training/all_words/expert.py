"""Training the all-words expert, but for its network."""

from confusables.experts.all_words import AllWords
from confusables.experts.lexicon import CAPITALISED
from confusables.experts.rare_words import RareWords
from confusables.experts.rivals import Compounds, Rivals
from confusables.experts.sets import WordSet
from confusables.experts.sounds import SoundChoice
from confusables.experts.trigrams import Trigrams
from confusables.experts.variants import Variants
from confusables.training.all_words.mistakes import Writers
from confusables.training.all_words.rare_words import find_rare_words
from confusables.training.all_words.rivals import find_compounds, find_rivals
from confusables.training.all_words.sounds import learn_sound_choice
from confusables.training.ngrams import count_trigrams, counting_bytes
from confusables.training.shares import Shares
from confusables.training.words import Numbering
from corpora.support.progress import phase
from corpora.tokens.endings import Alternation, learn_alternations
from corpora.tokens.vocabulary import FIRST_WORD
from igtree.shards.records import recordable
from igtree.shards.spool import Spool
from igtree.words.near import edit_pairs

_VARIANT_WORDS = 70_000  # Among rarer ones, misspellings are as systematic.

for each in (AllWords, Alternation, Compounds, RareWords, Rivals, SoundChoice, Trigrams, Variants):
    recordable(each)


def all_words_bytes(text: Spool, budget: int) -> int:
    """The most memory that `train_all_words` takes, beside the words."""
    return counting_bytes(text.tokens, 2 * Shares.of(budget).trigrams)


def train_all_words(
    text: Spool,
    numbering: Numbering,
    sets: list[WordSet],
    lemmas: list[list[str]],
    writers: Writers,
    min_count: int,
    budget: int,
) -> AllWords:
    """`sets` are the listed ones, and `lemmas` has the forms of each lemma of a treebank."""
    lexicon, shares = numbering.lexicon, Shares.of(budget)
    trigrams = count_trigrams(text.tokens, numbering.symbol_of, lexicon, shares.trigrams, min_count)
    with phase("pairing", None):
        words = lexicon.words.words()
        ordinary = [
            word
            for word, mark in zip(words[:_VARIANT_WORDS], lexicon.marks, strict=False)
            if not mark & CAPITALISED
        ]
        variants = Variants.learn(ordinary, edit_pairs(ordinary))
        alternations = learn_alternations(words[FIRST_WORD : lexicon.symbols.common])
        rivals = find_rivals(numbering, alternations, variants, sets, lemmas, writers, shares.rivals)
        compounds = find_compounds(numbering, shares.compounds)
        sounds = [
            learn_sound_choice(text, (each.words[0], each.words[1]), shares.sounds)
            for each in sets
            if each.goes_by_sound
        ]
        rare_words = find_rare_words(text, numbering, shares.rare_words)
    return AllWords(trigrams, rivals, compounds, alternations, sounds, variants, rare_words)
