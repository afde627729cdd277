"""Audiobooks: chapters, a folder in which to correct them, their sound, and the files that players open."""
