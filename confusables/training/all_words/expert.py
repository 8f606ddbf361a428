"""Training the all-words expert, but for its network."""

from confusables.experts.all_words import AllWords
from confusables.experts.lexicon import CAPITALISED
from confusables.experts.rivals import Compounds, Rivals
from confusables.experts.sets import WordSet
from confusables.experts.sounds import SoundChoice
from confusables.experts.trigrams import Trigrams
from confusables.experts.variants import Variants
from confusables.training.all_words.rivals import find_compounds, find_rivals
from confusables.training.all_words.sounds import learn_sound_choice
from confusables.training.ngrams import count_trigrams, counting_bytes
from confusables.training.words import Numbering
from corpora.support.progress import phase
from corpora.tokens.endings import Alternation, learn_alternations
from corpora.tokens.vocabulary import FIRST_WORD
from igtree.shards.records import recordable
from igtree.shards.spool import Spool
from igtree.words.near import edit_pairs

# Shares of the budget, and what an item costs in bytes.
_TRIGRAMS_SHARE, _TRIGRAM_BYTES = 0.28, 3
_RIVALS_SHARE, _RIVAL_BYTES = 0.04, 6
_COMPOUNDS_SHARE, _COMPOUND_BYTES = 0.01, 12
_SOUNDS_SHARE, _SOUND_BYTES = 0.01, 30
_VARIANT_WORDS = 70_000  # Among rarer ones, misspellings are as systematic.

for each in (AllWords, Alternation, Compounds, Rivals, SoundChoice, Trigrams, Variants):
    recordable(each)


def all_words_bytes(text: Spool, budget: int) -> int:
    """The most memory that `train_all_words` takes, beside the words."""
    return counting_bytes(text.tokens, int(2 * _TRIGRAMS_SHARE * budget / _TRIGRAM_BYTES))


def train_all_words(
    text: Spool,
    numbering: Numbering,
    sets: list[WordSet],
    lemmas: list[list[str]],
    min_count: int,
    budget: int,
) -> AllWords:
    """`sets` are the listed ones, and `lemmas` has the forms of each lemma of a treebank."""
    lexicon = numbering.lexicon
    most_trigrams = int(_TRIGRAMS_SHARE * budget / _TRIGRAM_BYTES)
    trigrams = count_trigrams(text.tokens, numbering.symbol_of, lexicon, most_trigrams, min_count)
    with phase("pairing", None):
        words = lexicon.words.words()
        ordinary = [
            word
            for word, mark in zip(words[:_VARIANT_WORDS], lexicon.marks, strict=False)
            if not mark & CAPITALISED
        ]
        variants = Variants.learn(ordinary, edit_pairs(ordinary))
        alternations = learn_alternations(words[FIRST_WORD : lexicon.symbols.common])
        rivals = find_rivals(
            numbering, alternations, variants, sets, lemmas, int(_RIVALS_SHARE * budget / _RIVAL_BYTES)
        )
        compounds = find_compounds(numbering, int(_COMPOUNDS_SHARE * budget / _COMPOUND_BYTES))
        sounds = [
            learn_sound_choice(
                text, (each.words[0], each.words[1]), int(_SOUNDS_SHARE * budget / _SOUND_BYTES)
            )
            for each in sets
            if each.goes_by_sound
        ]
    return AllWords(trigrams, rivals, compounds, alternations, sounds, variants)
