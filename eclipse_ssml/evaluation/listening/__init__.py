"""Listening tests: their design, their database and their results."""
