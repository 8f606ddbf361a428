"""Completing a sentence."""
