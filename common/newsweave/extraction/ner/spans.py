"""Mends the names that a model cuts short or lets run on."""

import re
from collections.abc import Iterator

from newsweave.entities import ORG, PERSON, PLACE
from newsweave.extraction.tagged import Span
from newsweave.extraction.text.words import TRAILING_ABBREVIATIONS, is_opener
from newsweave.languages import vocabulary

# A slash parts the names of a credit, but not a company's own: "Sound/Vision Group".
_SLASH = r"(?:(?<=\w\w\w)/|/(?=\w\w\w))(?![\w ]+ (?:Group|Inc|Corp|Co|Ltd|Plc|LLC)\b)"
# No name runs across a dash, a colon, a bar or the bracket of a ticker.
_PART = re.compile(rf"(?:(?!\s[-–]\s|--|:\s|{_SLASH})[^—|<>•])+")
_EDGES = re.compile(
    r"^(?:[\W_]|(?:the|and|of|for|s)\s)+|(?:['’]s|\s(?:and|of|the|for|at|in|on|to)|[^\w.\u0300-\u036f])+$"
)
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
_NICKNAMED = re.compile(r"[A-Z][\w.]* (?:[A-Z]\. )?[\"“‘][A-Z][\w .-]{1,20}[\"”’] [A-Z][\w'’-]*\w")
# What is named after a person is not that person.
_NAMED_AFTER = {
    ORG: re.compile(
        r"(?: (?:High|Middle|Elementary|Primary|Memorial|Medical|Presidential))? "
        r"(?:School|University|College|Foundation|Institute|Hospital|Museum|Library|Cent(?:er|re))\b"
    ),
    PLACE: re.compile(r"(?: International)? (?:Airport|Stadium|Arena|Avenue|Boulevard)\b"),
}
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
            while mended and whole.start < mended[-1].end:
                last = mended.pop()
                longer = max(last, whole, key=lambda span: span.end - span.start)
                whole = Span(min(last.start, whole.start), max(last.end, whole.end), longer.type)
            mended.append(whole)
    return [span for span in mended if span.end - span.start > 1 or span.type == ORG]


def _trimmed_parts(text: str, span: Span) -> Iterator[Span]:
    for part in _PART.finditer(text, span.start, span.end):
        name = _EDGES.sub("", part[0])
        if span.type == PERSON and (title := _TITLE.match(name)):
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
        for kind, noun in _NAMED_AFTER.items():
            if named := noun.match(text, end):
                return Span(start, named.end(), kind)
        for full in _NICKNAMED.finditer(text):
            if full.start() < end and start < full.end() and not is_opener(full[0].split()[0]):
                start, end = min(start, full.start()), max(end, full.end())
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
