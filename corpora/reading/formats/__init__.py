"""The formats that corpora come in, one module each. `table.py` lists them."""
