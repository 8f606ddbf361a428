"""Prose to ids: the tokenizer, paragraphs, sentences, vocabularies and streams."""
