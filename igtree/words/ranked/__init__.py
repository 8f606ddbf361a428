"""The ranked model: a left-context trie of class counts, smoothed along the path."""
