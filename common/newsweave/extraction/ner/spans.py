"""Mends the names that a model cuts short or lets run on."""

import re
from collections.abc import Iterator

from newsweave.entities import ORG, PERSON
from newsweave.extraction.tagged import Span
from newsweave.extraction.text.words import is_opener
from newsweave.languages.english.name_edges import (
    EDGES,
    ENDINGS,
    NAMED_AFTER,
    NOT_SYLLABLES,
    PART,
    PARTICLE,
    TITLE,
)
from newsweave.languages.english.sentences import TRAILING_ABBREVIATIONS

_LAST_WORD = re.compile(r"(\w*)\.$")
_BARREL = re.compile(r"-([^\W\d_]+)")
_NICKNAMED = re.compile(r"[A-Z][\w.]* (?:[A-Z]\. )?[\"“‘][A-Z][\w .-]{1,20}[\"”’] [A-Z][\w'’-]*\w")


def mend(text: str, spans: list[Span]) -> list[Span]:
    """The spans of one sentence, which are in order, as whole names with nothing around them."""
    mended: list[Span] = []
    for span in spans:
        for part in _trimmed_parts(text, span):
            whole = _completed(text, part)
            while mended and whole.start < mended[-1].end:
                last = mended.pop()
                longer = max(last, whole, key=lambda span: span.end - span.start)
                whole = Span(min(last.start, whole.start), max(last.end, whole.end), longer.type)
            mended.append(whole)
    return [span for span in mended if span.end - span.start > 1 or span.type == ORG]


def _trimmed_parts(text: str, span: Span) -> Iterator[Span]:
    for part in PART.finditer(text, span.start, span.end):
        name = EDGES.sub("", part[0])
        if span.type == PERSON and (title := TITLE.match(name)):
            name = name[title.end() :]
        start = part.start() + part[0].rindex(name)
        if (last := _LAST_WORD.search(name)) and len(last[1]) != 1 and last[1] not in TRAILING_ABBREVIATIONS:
            name = name.rstrip(". ")
        if name.count("(") > name.count(")"):
            name = name + ")" if text.startswith(")", start + len(name)) else name.rpartition("(")[0].rstrip()
        if any(map(str.isalpha, name)):
            yield Span(start, start + len(name), span.type)


def _completed(text: str, span: Span) -> Span:
    start, end = span.start, span.end
    if span.type == PERSON:
        for kind, noun in NAMED_AFTER.items():
            if named := noun.match(text, end):
                return Span(start, named.end(), kind)
        for full in _NICKNAMED.finditer(text):
            if full.start() < end and start < full.end() and not is_opener(full[0].split()[0]):
                start, end = min(start, full.start()), max(end, full.end())
        if particle := PARTICLE.search(text, max(0, start - 4), start):
            start = particle.start()
        if (barrel := _BARREL.match(text, end)) and _is_double_barrelled(text[start:end].split(), barrel[1]):
            end = barrel.end()
    if span.type in ENDINGS and (ending := ENDINGS[span.type].match(text, end)):
        end = ending.end()
    return Span(start, end, span.type)


def _is_double_barrelled(words: list[str], rest: str) -> bool:
    # After a lone surname, a hyphen as often joins two people: "the Biden-Xi talks".
    if len(words) == 1:
        return False
    if rest.islower():
        return len(words[-1]) <= 5 and len(rest) <= 5 and rest not in NOT_SYLLABLES
    return not is_opener(rest)
