"""Models that predict words."""
