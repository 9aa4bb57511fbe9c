"""English: what the methods need to know of its words."""
