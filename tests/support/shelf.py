"""Records in memory, behind the interface through which expansion reads the news."""

from collections import defaultdict


class Shelf:
    """Takes records as they are counted. `reads` is how many it has handed out."""

    def __init__(self, records):
        self.records = {record.id: record for record in records}
        self.reads = 0
        self._articles = defaultdict(list)
        for record in sorted(self.records.values(), key=lambda each: (each.published, each.id), reverse=True):
            for entity in record.names:
                self._articles[entity].append(record.id)

    def size(self):
        return len(self.records)

    def article_counts(self, entities):
        return [len(self._articles[entity]) for entity in entities]

    def mentioning(self, entities, limit):
        return [self._articles[entity][:limit] for entity in entities]

    def read(self, articles):
        self.reads += len(articles)
        return [self.records[article] for article in articles]
