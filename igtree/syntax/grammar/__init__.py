"""A probabilistic grammar with features, which says what may come next in a sentence.

`notation` reads a grammar file, `constraints` holds what rules ask of features, `expansions` works out
what can be known before any sentence, `earley` parses, and `training` fits the probabilities.

Terms used throughout:

    dot        how many of a rule's symbols have been passed
    bindings   the values that are still possible for each of a rule's variables
    call       a symbol together with what is demanded of its features, such as a plural NP
"""
