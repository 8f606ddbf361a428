"""Markup masked in place: the prose of a document, at the offsets that it has in the original."""
