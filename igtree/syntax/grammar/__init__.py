"""The thesis's probabilistic grammar with features, and the Earley predictor over it."""
