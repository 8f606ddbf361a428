"""The trie over integers: feature weights, growing, walking and the model file."""
