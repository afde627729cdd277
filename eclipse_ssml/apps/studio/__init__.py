"""The pages: the studio and the listening tests."""
