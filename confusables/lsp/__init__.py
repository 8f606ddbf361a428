"""The checker as a language server."""
