"""What the stream has taught, as the rules hold it."""

from typing import Literal

import msgspec

# The target of a name or a mention that is counted for no entity.
NOBODY = ""


class Reading(msgspec.Struct, frozen=True, array_like=True):
    """The mentions of one article that its aliases would get wrong, by their place in reading order."""

    # Of the record that was read. The reading says nothing about a later correction of the article.
    version: int
    boilerplate: list[int] = []
    meant: dict[str, list[int]] = {}


class Doubt(msgspec.Struct, frozen=True, array_like=True):
    """A decision that was too close to make, which a user can be asked about."""

    kind: Literal["merge", "ignore"]
    probability: float
    reason: str
    other: str = ""


class Learned(msgspec.Struct, frozen=True):
    """What the stored records say about each other. A function of the records, whatever their order."""

    # An id as the extractor wrote it, to the id under which it is counted. A target is never a key.
    aliases: dict[str, str] = {}
    # Extractor's ids whose `Role.CITED` mentions are credits.
    outlets: frozenset[str] = frozenset()
    # By the article's id.
    readings: dict[str, Reading] = {}
    # These two are shown, and change no count.
    roles: dict[str, str] = {}
    doubts: dict[str, Doubt] = {}


class Lesson(msgspec.Struct, frozen=True):
    """All that is now learned about some names and articles. Of those that `learned` lacks, nothing is."""

    learned: Learned
    names: list[str]
    articles: list[str]
