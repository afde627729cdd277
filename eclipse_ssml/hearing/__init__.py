"""A recording and its text, to times and marks."""
