"""SSML, in each engine's dialect."""
