"""Training the experts of the sets."""
