"""Trains `best` and `fast`. Only this folder knows PyTorch."""
