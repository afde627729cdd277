"""The bridge through which Festival calls us."""
