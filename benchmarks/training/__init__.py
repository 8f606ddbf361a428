"""Benchmarks of training, and of the word models."""
