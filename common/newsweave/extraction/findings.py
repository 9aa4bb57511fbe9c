"""What the extractor finds in an article, as `newsweave extract` shows it."""

import time
from collections.abc import Sequence

import msgspec

from newsweave.extraction.recording import make_record
from newsweave.extraction.tagged import Span, TaggedSentence
from newsweave.intake.completion import complete
from newsweave.records import Article, Mention


class FoundName(msgspec.Struct, frozen=True):
    """A name as it is written. `entity` and `role` are None if it names nobody, as "the Bank" may not."""

    text: str
    type: str
    start: int
    end: int
    entity: str | None
    role: str | None


class Findings(msgspec.Struct, frozen=True):
    """Offsets count characters: for `mentions` in the text as given, for `headline` in the title."""

    id: str
    title: str
    mentions: list[FoundName]
    headline: list[FoundName]


def findings(article: Article, sentences: list[TaggedSentence]) -> Findings:
    """An article without an id is given the one that `ingest` would give it."""
    found = Findings(complete(article, time.time()).id, article.title, [], [])
    recorded = {sentence.text: sentence.mentions for sentence in make_record(article, sentences).sentences}
    for sentence in sentences:
        if sentence.start is None:
            names, source, offset = found.headline, article.title, 0
        else:
            names, source, offset = found.mentions, article.text, sentence.start
        names += [_name(source, offset, span, recorded.get(sentence.text, ())) for span in sentence.spans]
    return found


def _name(source: str, offset: int, span: Span, mentions: Sequence[Mention]) -> FoundName:
    start, end = offset + span.start, offset + span.end
    for mention in mentions:
        if mention.start < span.end and span.start < mention.end:
            return FoundName(
                source[start:end], span.type, start, end, mention.entity, mention.role.name.lower()
            )
    return FoundName(source[start:end], span.type, start, end, None, None)
