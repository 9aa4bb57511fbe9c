"""Rules stand between the records and the graph: what the stream has taught, and what users corrected."""

import msgspec

from newsweave.records import Record


class Learned(msgspec.Struct, frozen=True):
    """What the stored records say about each other. A function of the records, whatever their order."""

    # An id as the extractor wrote it, to the id under which it is counted. A target is never a key.
    aliases: dict[str, str] = {}
    # The fingerprint of a sentence that counts for nothing, to one extractor's id that it mentions.
    boilerplate: dict[str, str] = {}
    # Extractor's ids whose `Role.CITED` mentions are credits.
    outlets: frozenset[str] = frozenset()


class Rules:
    def __init__(self, learned: Learned | None = None) -> None:
        self.learned = learned or Learned()

    def resolve(self, record: Record) -> Record:
        raise NotImplementedError
