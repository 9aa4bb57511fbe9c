"""Starting stages: one alone, all of them for `up`, or those that an ingest needs."""
