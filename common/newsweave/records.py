"""What travels between the stages: an `Article` going in, and the `Record` that the extractor makes of it."""

import enum
import hashlib
from collections import Counter
from collections.abc import Iterator
from itertools import combinations
from typing import TypeVar

import msgspec

from newsweave.errors import BadInput, NewerFormat
from newsweave.text.urls import site

# The version of both the messages and the store.
FORMAT = 2

# A sentence that names more entities than this is a list (a team sheet, a table of results). There each
# entity is paired only with the next few, so that what the sentence adds is linear in its length.
LIST_SIZE = 10
LIST_REACH = 4


class Correspondent(msgspec.Struct, frozen=True):
    """The sender or a recipient of a message. The name is in reading order. Either field may be empty."""

    name: str = ""
    address: str = ""


class Article(msgspec.Struct, kw_only=True):
    """A piece of news. Times are seconds since the epoch.

    Intake completes it before it is published: an id if none was given, `fetched`, a `published` that is
    never later than `fetched`, and the fingerprints by which copies are known.
    """

    format: int = FORMAT
    id: str = ""
    text: str
    title: str = ""
    url: str = ""
    source: str = ""
    published: float | None = None
    # Only mail has these.
    sender: Correspondent | None = None
    recipients: tuple[Correspondent, ...] = ()
    fetched: float = 0.0
    digest: str = ""
    sketch: bytes = b""


class Role(enum.IntEnum):
    """Why a sentence names an entity."""

    SUBJECT = 0
    CREDIT = 1  # A dateline, byline, photo credit or "told X": never counted.
    CITED = 2  # "according to X", "X reported": counted unless the stream shows that X is an outlet.


class Mention(msgspec.Struct, array_like=True, frozen=True, gc=False):
    """An entity's id, and where its sentence names it."""

    entity: str
    start: int
    end: int
    role: Role = Role.SUBJECT


class Sentence(msgspec.Struct, array_like=True, gc=False):
    """A sentence that names at least one entity, with its context terms in lower case."""

    text: str
    mentions: list[Mention]
    terms: list[str] = []

    def entities(self) -> list[str]:
        """The distinct entities, in order of appearance."""
        return list(dict.fromkeys([mention.entity for mention in self.mentions]))

    def pairs(self) -> Iterator[tuple[str, str]]:
        """The co-occurrences, each with the smaller id first."""
        entities = self.entities()
        if len(entities) <= LIST_SIZE:
            return combinations(sorted(entities), 2)
        return (
            (min(first, second), max(first, second))
            for position, first in enumerate(entities, 1)
            for second in entities[position : position + LIST_REACH]
        )


class Record(msgspec.Struct, kw_only=True):
    """All that is kept of an article. The graph is a count over the records.

    Of two records with one id, the one fetched later is the correction and replaces the other.
    """

    format: int = FORMAT
    id: str
    title: str = ""
    url: str = ""
    source: str = ""
    published: float
    fetched: float
    digest: str = ""
    sketch: bytes = b""
    # For every entity that is mentioned: its full name here, then any aliases that the article gives it.
    names: dict[str, list[str]]
    # In reading order, headline first.
    sentences: list[Sentence]
    # The commonest terms of the whole text, with their counts.
    terms: dict[str, int] = {}

    def outlet(self) -> str:
        """Who published it, for showing. Feeds seldom say, so the site stands in."""
        return self.source or site(self.url)

    def version(self) -> int:
        """A hash that tells this record from any other of its article. Never zero."""
        parts = self.id, self.title, self.url, self.source, self.published, self.sentences, self.terms
        return int.from_bytes(hashlib.blake2b(msgspec.msgpack.encode(parts), digest_size=8).digest()) or 1

    def pairs(self) -> Counter[tuple[str, str]]:
        """How many sentences each pair of entities shares. Meaningful once the rules are applied."""
        return Counter([pair for sentence in self.sentences for pair in sentence.pairs()])


Message = TypeVar("Message", Article, Record)


class _Versioned(msgspec.Struct):
    format: int = FORMAT


def encode(message: Article | Record) -> bytes:
    return msgspec.json.encode(message)


def decode(payload: bytes, kind: type[Message]) -> Message:
    """Read a message from the bus. Raises `BadInput` or `NewerFormat`."""
    try:
        version = msgspec.json.decode(payload, type=_Versioned).format
        if version > FORMAT:
            raise NewerFormat(
                f"The message has format {version} and this newsweave reads up to {FORMAT}; upgrade it."
            )
        return msgspec.json.decode(payload, type=kind)
    except (msgspec.DecodeError, UnicodeDecodeError, RecursionError) as error:
        raise BadInput(f"The message is not a valid {kind.__name__.lower()}: {error}.") from error
