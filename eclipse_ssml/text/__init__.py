"""Words and sentences, and all that the text itself says about how they are read."""
