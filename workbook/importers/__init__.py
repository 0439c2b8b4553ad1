"""Models that come from somewhere else than Python."""
