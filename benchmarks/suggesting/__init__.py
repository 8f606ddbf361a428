"""Benchmarks of suggestions, keypads and the pad."""
