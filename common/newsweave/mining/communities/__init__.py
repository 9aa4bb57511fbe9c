"""Finding communities, describing them, and following them from run to run."""
