"""The sources of suggestions, a module each. `protocol.py` says what one is; `../pipeline.py` lists them."""
