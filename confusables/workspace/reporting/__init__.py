"""Findings in words and in formats, for people, editors and programs."""
