"""Building an ensemble. Unlike checking, this uses numba."""
