"""Daily counts -> each stock's seasons, with what was not counted."""
