"""Typing with one key for several letters."""
