"""The HTTP server, the studio page and the listening tests."""
