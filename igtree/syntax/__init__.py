"""What is learned from a treebank, and grammars."""
