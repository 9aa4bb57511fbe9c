"""Names that say where the news came from, and are no part of it."""
