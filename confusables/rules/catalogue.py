"""All the rules."""

from confusables.rules.any_word import AnyWord
from confusables.rules.doubled import Doubled
from confusables.rules.next_sound import NextSound
from confusables.rules.rule import Rule
from confusables.rules.sets import Sets
from confusables.rules.spacing import Spacing
from confusables.rules.spelling import Spelling

RULES: tuple[type[Rule], ...] = (Sets, AnyWord, NextSound, Doubled, Spacing, Spelling)
