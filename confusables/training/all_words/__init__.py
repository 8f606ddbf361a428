"""Training the expert that judges any word."""
