"""Trains `boost`, `mbl` and `cart`."""
