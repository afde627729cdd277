"""The models that learn from features, after the papers: `mbl`, `cart` and `boost`."""
