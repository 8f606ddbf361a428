"""Data sets: records with a field of text, and text that was prepared for other programs."""
