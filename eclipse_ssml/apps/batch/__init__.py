"""Many documents at once, on all cores or on a cluster."""
