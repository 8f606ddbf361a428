"""Bytes to prose to tokens to ids. Internal: use it through `igtree` and `confusables`."""
