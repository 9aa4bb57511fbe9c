"""A sentence from the news, as results show it."""

from collections.abc import Container

import msgspec

from newsweave.display import moment
from newsweave.records import Record, Sentence


class Highlight(msgspec.Struct, frozen=True):
    """Where the sentence names an entity, in characters."""

    entity: str
    start: int
    end: int


class Quote(msgspec.Struct, frozen=True):
    sentence: str
    article: str
    url: str
    title: str
    source: str
    published: str
    mentions: list[Highlight]


def quote(record: Record, sentence: Sentence, entities: Container[str]) -> Quote:
    """The sentence with its article, and with the mentions of these entities marked."""
    marked = [
        Highlight(each.entity, each.start, each.end) for each in sentence.mentions if each.entity in entities
    ]
    published = moment(record.published)
    return Quote(sentence.text, record.id, record.url, record.title, record.outlet(), published, marked)
