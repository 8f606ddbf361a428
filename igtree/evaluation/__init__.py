"""Metrics, learning curves and plots."""
