"""Token ids to training examples. Internal: use it through `igtree`."""
