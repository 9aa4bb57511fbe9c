"""The parts of an article that are not its news: datelines, bylines, credits, sign-offs and teasers."""

from itertools import groupby

from newsweave.entities import PERSON, PLACE
from newsweave.extraction.tagged import TaggedSentence
from newsweave.extraction.uses import Use
from newsweave.languages.english.credits import (
    BETWEEN_AGENCIES,
    BYLINE,
    CREDIT_AFTER_CAPTION,
    CREDIT_BEFORE_CAPTION,
    CREDIT_LINE,
    DATELINE,
    NOTICE,
    PICTURE_WORD,
    POINTER,
    SITE_IN_HEADLINE,
)
from newsweave.records import Role

Stretch = tuple[int, int]

# A dateline or a story's lead is among this many sentences, the headline included.
OPENING = 3


def mark_credit_lines(sentences: list[TaggedSentence], uses: list[Use]) -> None:
    """Give every name that stands in one of them the role of a credit."""
    for number, group in groupby(uses, key=lambda use: use.sentence):
        named = list(group)
        stretches = _stretches(sentences[number], named)
        for use in named:
            if any(use.start < end and start < use.end for start, end in stretches):
                use.role = Role.CREDIT


def _stretches(sentence: TaggedSentence, uses: list[Use]) -> list[Stretch]:
    text = sentence.text
    if sentence.start is None:
        site = SITE_IN_HEADLINE.search(text)
        return [site.span()] if site else []
    if BYLINE.match(text) or POINTER.match(text) or NOTICE.search(text):
        return [(0, len(text))]
    stretches = _picture_credits(text, uses) if "/" in text else []
    if (dateline := DATELINE.match(text)) and _is_dateline(dateline[0], text, uses):
        stretches.append(dateline.span())
    if line := CREDIT_LINE.search(text):
        closing = text.find(")", line.end()) if line[0].startswith("(") else -1
        stretches.append((line.start(), closing if closing > 0 else len(text)))
    return stretches


def _is_dateline(opening: str, text: str, uses: list[Use]) -> bool:
    inside = [use for use in uses if use.start < len(opening)]
    if not inside or any(use.kind == PERSON and " " in use.text for use in inside):
        return False
    first = inside[0]
    if opening.rstrip().endswith(")"):
        # "Kestrel (KRB) Chairman Ada Vance said" opens in the same way as "Oslo (KTV) Ada Vance said".
        return first.kind == PLACE or opening.startswith("(")
    unmistakable = opening == text or ")" in opening or (first.kind == PLACE and first.text.isupper())
    return unmistakable or first.sentence < OPENING


def _picture_credits(text: str, uses: list[Use]) -> list[Stretch]:
    """Galleries run each credit into the next caption. Merged firms and doubles pairs have slashes too."""
    stretches = []
    if opening := CREDIT_BEFORE_CAPTION.match(text):
        last = next((use for use in uses if use.start == opening.end() - 1), None)
        photographer = (
            uses[0].kind == PERSON and " " in uses[0].text and uses[0].end <= opening.start("agencies")
        )
        paired = last is not None and last.kind == PERSON and " " in last.text
        evident = opening["agencies"].count("/") > 1 or PICTURE_WORD.search(text, 0, opening.end() + 15)
        if evident or (photographer and not paired):
            stretches.append(opening.span())
    if closing := CREDIT_AFTER_CAPTION.search(text, max(0, len(text) - 120)):
        agency = closing[0].rpartition("/")[2].split()
        if all(word[0].isupper() or word in BETWEEN_AGENCIES for word in agency):
            stretches.append((closing.start() - 1, closing.end()))
    return stretches
