"""Books, articles and subtitles."""
