"""Markdown: pulldown-cmark parses it, between two passes for what its dialects add."""
