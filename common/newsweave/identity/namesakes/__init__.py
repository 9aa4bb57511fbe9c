"""Telling apart the people who share a name. Importing this package loads no NumPy."""

METHODS = ("default", "diffusion", "bipartite", "two-step")
