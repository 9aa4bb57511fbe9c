"""Mends the names that a model cuts short or lets run on."""

import re
from collections.abc import Iterator, Sequence

from newsweave.entities import ORG, PERSON, PLACE
from newsweave.language.names import vocabulary
from newsweave.language.tagged import Span, TaggedSentence
from newsweave.language.words import TRAILING_ABBREVIATIONS, is_opener

# No name runs across a dash, a colon, a bar or the bracket of a ticker.
_PART = re.compile(r"(?:(?!\s[-–]\s|--|:\s)[^—|<>•])+")
_EDGES = re.compile(r"^(?:[\W_]|(?:the|and|of|s)\s)+|(?:['’]s|\s(?:and|of|the|for)|[^\w.\u0300-\u036f])+$")
_LAST_WORD = re.compile(r"(\w*)\.$")
_TITLE = re.compile(r"(?:(?:Mr|Mrs|Ms|Dr|Prof|Sen|Rep|Gov)\.?|President|Judge)\s+(?=\w)")
_PARTICLE = re.compile(r"\b(?:[aAeE]l|[aA][dnrs]|[bB]en|[aA]bu)-$")
_BARREL = re.compile(r"-([^\W\d_]+)")
# What else follows a name and a hyphen in as few letters as the "moon" of Ban Ki-moon.
_NOT_SYLLABLES = vocabulary(
    """led run era like type style esque ish owned based born made built held hired aided free less lite
    only wing elect proof ally bred fed paid told sized level brand name first and to in on of"""
)
_FINAL_STOP = r"(?:\.(?=\W*\w))?"
_ENDINGS = {
    ORG: re.compile(rf"(?:,?\s+(?:Inc|Corp|Co|Ltd|Plc|PLC|LLC|AG|SA|NV|GmbH)(?![\w-]){_FINAL_STOP})+"),
    PERSON: re.compile(rf"\s+(?:(?:Jr|Sr)\b{_FINAL_STOP}|III?\b)"),
}


def mend(text: str, spans: list[Span]) -> list[Span]:
    """The spans of one sentence, which are in order, as whole names with nothing around them."""
    mended: list[Span] = []
    for span in spans:
        for part in _trimmed_parts(text, span):
            whole = _completed(text, part)
            if not mended or mended[-1].end <= whole.start:
                mended.append(whole)
            elif mended[-1].end < whole.end:
                mended[-1] = Span(mended[-1].start, whole.end, mended[-1].type)
    return [span for span in mended if span.end - span.start > 1 or span.type == ORG]


def mend_article(sentences: Sequence[TaggedSentence]) -> None:
    """Mend, in place, what only the rest of the article shows to be broken."""
    body = [sentence for sentence in sentences if sentence.start is not None]
    alone = _standing_alone(body)
    for sentence in sentences:
        sentence.spans = _joined_at_hyphens(sentence, alone)
        if sentence.start is None:
            prose = " ".join(other.text for other in body).casefold()
            sentence.spans = [
                part for span in sentence.spans for part in _parted(sentence.text, span, prose, alone)
            ]


def _trimmed_parts(text: str, span: Span) -> Iterator[Span]:
    for part in _PART.finditer(text, span.start, span.end):
        name = _EDGES.sub("", part[0])
        if (last := _LAST_WORD.search(name)) and len(last[1]) != 1 and last[1] not in TRAILING_ABBREVIATIONS:
            name = name.rstrip(". ")
        if name.count("(") > name.count(")"):
            closed = name + ")"
            name = (
                closed
                if text.startswith(closed, part.start() + part[0].index(name))
                else name.rpartition("(")[0].rstrip()
            )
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
        if (barrel := _BARREL.match(text, end)) and _is_double_barrelled(text[start:end].split(), barrel[1]):
            end = barrel.end()
    if span.type in _ENDINGS and (ending := _ENDINGS[span.type].match(text, end)):
        end = ending.end()
    return Span(start, end, span.type)


def _is_double_barrelled(words: list[str], rest: str) -> bool:
    # After a lone surname, a hyphen as often joins two people: "the Biden-Xi talks".
    if len(words) == 1:
        return False
    if rest.islower():
        return len(words[-1]) <= 5 and len(rest) <= 5 and rest not in _NOT_SYLLABLES
    return not is_opener(rest)


def _standing_alone(sentences: Sequence[TaggedSentence]) -> dict[str, str]:
    """The type of each name, and of each surname, that is found with no hyphen beside it."""
    types = {}
    for sentence in sentences:
        text = sentence.text
        for span in sentence.spans:
            if "-" not in text[span.start - 1 : span.start] + text[span.end : span.end + 1]:
                name = text[span.start : span.end].casefold()
                types[name] = span.type
                if span.type == PERSON:
                    types[name.split()[-1]] = PERSON
    return types


def _joined_at_hyphens(sentence: TaggedSentence, alone: dict[str, str]) -> list[Span]:
    """Two names and a hyphen are one name, unless they are places or the second is also met by itself."""
    text = sentence.text
    joined: list[Span] = []
    for span in sentence.spans:
        if joined and text[joined[-1].end : span.start] == "-":
            first = joined[-1]
            if first.type != PLACE and text[span.start : span.end].casefold() not in alone:
                joined[-1] = Span(first.start, span.end, first.type)
                continue
        joined.append(span)
    return joined


def _parted(headline: str, span: Span, prose: str, alone: dict[str, str]) -> list[Span]:
    """Headlines set names side by side ("Vance Kestrel talks"). The body tells which words are names."""
    if headline[span.start : span.end].casefold() in prose:
        return [span]
    parts = [
        Span(word.start(), word.end(), kind)
        for word in re.compile(r"\S+").finditer(headline, span.start, span.end)
        if (kind := alone.get(word[0].casefold()))
    ]
    # A known word at the end alone is a surname with a first name that the body leaves out.
    return parts if parts and parts[0].start == span.start and span.type == PERSON else [span]
