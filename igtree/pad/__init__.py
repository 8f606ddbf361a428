"""The writing pad: a page, and the local server behind it."""
