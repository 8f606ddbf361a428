"""The ranked model: an n-gram model, stored as a trie, that lists the likeliest words.

Start at `model.py`, the public class, and `engine.py`, which answers for it. Training runs through
`counting`, `smoothing` and, under a size limit, `compact` and `pruning`.

Terms used throughout:

    word     a token in lower case; its id is its place in the alphabet
    form     a word as it was written; its shape is how it differs from the word: lower, Title, UPPER
    node     a context, read backward: the root's children are the last word, theirs the one before
    level    the number of words in a node's context; the root is at level 0
    entry    one word that was seen after one context, which makes an n-gram; its tally is its count
"""
