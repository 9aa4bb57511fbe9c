"""Articles to records: sentences, entities and terms."""
