"""Models that follow written rules."""
