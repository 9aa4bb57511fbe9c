"""Mends the names that only the rest of their article shows to be wrong."""

import re
from collections.abc import Iterator, Sequence

from newsweave.entities import ORG, PERSON, PLACE
from newsweave.extraction.tagged import Span, TaggedSentence
from newsweave.extraction.text.casing import hides_its_names
from newsweave.languages.english.around_names import ADDRESSED, SPEAKS
from newsweave.languages.english.names import THE

_WORD = re.compile(r"\S+")


def reconcile(sentences: Sequence[TaggedSentence]) -> None:
    """Change the spans of an article's sentences in place."""
    body = [sentence for sentence in sentences if sentence.start is not None]
    speakers = _lone_speakers(body)
    for sentence in sentences:
        sentence.spans = [_retyped(sentence.text, span, speakers) for span in sentence.spans]
    alone = _standing_alone(body)
    for sentence in sentences:
        text = sentence.text
        spans = _joined_at_hyphens(text, sentence.spans, alone)
        sentence.spans = [part for span in spans for part in _parted_at_hyphen(text, span, alone)]
        if sentence.start is None:
            prose = " ".join(other.text for other in body).casefold()
            sentence.spans = [
                part for span in sentence.spans for part in _parted(sentence, span, prose, alone)
            ]


def _names(sentences: Sequence[TaggedSentence]) -> Iterator[tuple[str, Span, str]]:
    for sentence in sentences:
        for span in sentence.spans:
            yield sentence.text, span, sentence.text[span.start : span.end].casefold()


def _lone_speakers(sentences: Sequence[TaggedSentence]) -> set[str]:
    """Surnames that plainly belong to a person whose full name was not found."""
    speakers, explained = set(), set()
    for text, span, name in _names(sentences):
        if span.type == PERSON:
            if " " in name:
                explained.update(name.split())
            elif SPEAKS.match(text, span.end) or text.endswith(ADDRESSED, 0, span.start):
                speakers.add(name)
    return speakers - explained


def _retyped(text: str, span: Span, speakers: set[str]) -> Span:
    """An unusual first name makes the model take a person for a company."""
    words = text[span.start : span.end].casefold().split()
    if span.type == ORG and len(words) == 2 and words[1] in speakers and words[0] != THE:
        return Span(span.start, span.end, PERSON)
    return span


def _standing_alone(sentences: Sequence[TaggedSentence]) -> dict[str, str]:
    """The type of each name, and of each surname, that is found with no hyphen beside it."""
    types = {}
    for text, span, name in _names(sentences):
        if "-" not in text[span.start - 1 : span.start] + text[span.end : span.end + 1]:
            types[name] = span.type
            if span.type == PERSON:
                types[name.split()[-1]] = PERSON
    return types


def _joined_at_hyphens(text: str, spans: list[Span], alone: dict[str, str]) -> list[Span]:
    """Two names and a hyphen are one, unless the first is a place or the second is also met by itself."""
    joined: list[Span] = []
    for span in spans:
        if joined and text[joined[-1].end : span.start] == "-":
            first, second = joined[-1], text[span.start : span.end].casefold()
            both_full = " " in text[first.start : first.end] and " " in second
            if first.type != PLACE and second not in alone and not both_full:
                joined[-1] = Span(first.start, span.end, first.type)
                continue
        joined.append(span)
    return joined


def _parted_at_hyphen(text: str, span: Span, alone: dict[str, str]) -> list[Span]:
    """In "the Vance-Reed talks" there are two people, if the article has each of them elsewhere."""
    first, _, second = text[span.start : span.end].partition("-")
    kind = alone.get(first.casefold())
    if kind in (PERSON, PLACE) and alone.get(second.casefold()) == kind:
        return [Span(span.start, span.start + len(first), kind), Span(span.end - len(second), span.end, kind)]
    return [span]


def _parted(sentence: TaggedSentence, span: Span, prose: str, alone: dict[str, str]) -> list[Span]:
    """Headlines set names side by side ("Vance Kestrel talks"). The body tells which words are names."""
    headline = sentence.text
    name = headline[span.start : span.end].casefold()
    # A surname that only the headline gives is told by its capital.
    surname = name.rpartition(" ")[2] not in prose and not hides_its_names(sentence)
    if surname or name in prose:
        return [span]
    parts = [
        Span(word.start(), word.end(), kind)
        for word in _WORD.finditer(headline, span.start, span.end)
        if (kind := alone.get(word[0].casefold()))
    ]
    # A known word at the end alone is a surname with a first name that the body leaves out.
    return parts if parts and parts[0].start == span.start and span.type == PERSON else [span]
