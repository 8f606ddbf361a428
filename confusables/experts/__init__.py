"""What is learned from a corpus: the lexicon, the sets and their experts."""
