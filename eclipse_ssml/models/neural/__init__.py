"""The networks: `best`, and its student `fast`."""
