"""The graph as arrays, and what is measured on it."""
