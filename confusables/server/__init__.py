"""The checker behind LanguageTool's HTTP API."""
