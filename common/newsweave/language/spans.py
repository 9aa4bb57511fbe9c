"""Mends the names that a model cuts short or lets run on."""

import re
from collections.abc import Iterator

from newsweave.entities import ORG, PERSON
from newsweave.language.tagged import Span

_UPPER = "A-ZÀ-ÖØ-ÞĀ-Ž"
# No name runs across a dash, a bar, a bracket of a ticker or a colon.
_PART = re.compile(r"(?:(?!\s[-–]\s|--|:\s)[^—|<>•])+")
_EDGES = re.compile(r"^(?:[\W_]|(?:the|and|of|s)\s)+|(?:['’]s|\s(?:and|of|the|for)|[^\w.\u0300-\u036f])+$")
_KEEPS_ITS_STOP = re.compile(r"(?:\b[^\W\d_]|\b(?:Inc|Corp|Cos?|Ltd|Bros|Jr|Sr|[A-Z][a-z]{1,4}))\.$")
_TITLE = re.compile(r"(?:Mr|Mrs|Ms|Dr|Prof|Sen|Rep|Gov)\.?\s+(?=\w)")
_DOUBLE_BARREL = re.compile(rf"-[{_UPPER}][^\W\d_]+")
_PARTICLE = re.compile(r"\b(?:[aAeE]l|[aA][dnrs]|[bB]en|[aA]bu)-$")
_COMPANY_SUFFIX = re.compile(r"(?:,?\s+(?:Inc|Corp|Co|Ltd|Plc|PLC|LLC|AG|SA|NV|GmbH)\b(?:\.(?=.*\w))?)+")
_GENERATION = re.compile(r"\s+(?:(?:Jr|Sr)\b(?:\.(?=.*\w))?|III?\b)")


def mend(text: str, spans: list[Span]) -> list[Span]:
    """The spans, which are in order, as whole names with nothing around them."""
    mended: list[Span] = []
    for span in spans:
        for part in _trimmed_parts(text, span):
            whole = _completed(text, part)
            if not mended or not _continues(text, mended[-1], whole):
                mended.append(whole)
            elif whole.end > mended[-1].end:
                mended[-1] = Span(mended[-1].start, whole.end, mended[-1].type)
    return [span for span in mended if span.end - span.start > 1 or span.type == ORG]


def _trimmed_parts(text: str, span: Span) -> Iterator[Span]:
    for part in _PART.finditer(text, span.start, span.end):
        name = _EDGES.sub("", part[0])
        if name.endswith(".") and not _KEEPS_ITS_STOP.search(name):
            name = name.rstrip(". ")
        if name.count("(") > name.count(")"):
            closed = name + ")"
            name = closed if closed in part[0] else name.rpartition("(")[0].rstrip()
        if span.type == PERSON and (title := _TITLE.match(name)):
            name = name[title.end() :]
        if any(map(str.isalpha, name)):
            start = part.start() + part[0].index(name)
            yield Span(start, start + len(name), span.type)


def _completed(text: str, span: Span) -> Span:
    start, end = span.start, span.end
    if span.type == PERSON:
        if particle := _PARTICLE.search(text, max(0, start - 4), start):
            start = particle.start()
        # After a lone surname, a hyphen more often joins two people: "the Biden-Xi talks".
        if " " in text[start:end] and (barrel := _DOUBLE_BARREL.match(text, end)):
            end = barrel.end()
    ending = {PERSON: _GENERATION, ORG: _COMPANY_SUFFIX}.get(span.type)
    if ending and (suffix := ending.match(text, end)):
        end = suffix.end()
    return Span(start, end, span.type)


def _continues(text: str, first: Span, second: Span) -> bool:
    return second.start < first.end
