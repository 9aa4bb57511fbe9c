"""One article to one record: its sentences, names, credits and terms."""
