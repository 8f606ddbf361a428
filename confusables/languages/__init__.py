"""The bundled checkers, but for the English one, and recognising which of them a text needs."""
