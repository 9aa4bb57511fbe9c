"""What the stream has taught, as the rules hold it."""

import msgspec


class Learned(msgspec.Struct, frozen=True):
    """What the stored records say about each other. A function of the records, whatever their order."""

    # An id as the extractor wrote it, to the id under which it is counted. A target is never a key.
    aliases: dict[str, str] = {}
    # The fingerprint of a sentence that counts for nothing, to one extractor's id that it mentions.
    boilerplate: dict[str, str] = {}
    # Extractor's ids whose `Role.CITED` mentions are credits.
    outlets: frozenset[str] = frozenset()
