"""Finding what is related to a name."""
