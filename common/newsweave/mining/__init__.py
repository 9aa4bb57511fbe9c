"""Pure algorithms on graphs and records. Nothing here talks to a server or loads a model."""
