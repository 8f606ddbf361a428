"""The small network that says how well a word fits between its neighbours, or after them."""
