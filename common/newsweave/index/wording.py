"""What the words around a mention say, for the index to keep in place of the text."""

import re
import zlib
from functools import lru_cache

from newsweave import names
from newsweave.entities import ORG, PERSON, PLACE
from newsweave.languages.english import mentions as english
from newsweave.languages.english.lists import BETWEEN_LISTED
from newsweave.languages.english.names import TITLES
from newsweave.records import Sentence

# Cues, a bit each. These are in the wording itself. A glued name has a capital or a digit inside a word.
ACRONYM, COMPANY, GLUED = 1, 2, 4
# These are around it: see `languages.english.mentions`.
ACTS, OWNS, THING, NATIONAL, BRACKETED = 8, 16, 32, 64, 128
# And these come from `splices`.
SPLICED, RUNS_ON = 256, 512
# The same as the column `listed`.
LISTED = 1024
# A place after a word such as "in", and any other name before "'s".
LOCATED, POSSESSIVE = 2048, 4096
# No part of the story: one whom to ask about it, or who only comments on it, and that one's employer.
ASIDE = 8192
# A title that the tagger took for a person of its own: "[Justice] [Ada Vance]".
TITLE = 16384

# In characters, about ten words: long enough that writers do not repeat it by chance.
_PASSAGE = 64
# How far back a cue can start.
_CUE = 24
# How soon after a name its card repeats it.
_CARD = 50
# It starts with the rarer letter, which makes a search several times as fast.
_GLUE = re.compile(r"[A-Z0-9](?<=[a-z]{2}.)")
_TITLES = TITLES | english.STYLES


def is_listed(text: str, previous_end: int, start: int) -> bool:
    """Whether a name continues a list from the name before it.

    >>> is_listed("Ada Vance and Sen. Ben Orr", 9, 19), is_listed("Ada Vance met Ben Orr", 9, 14)
    (True, False)
    """
    return BETWEEN_LISTED.fullmatch(text, previous_end, start) is not None


@lru_cache(maxsize=1 << 16)
def written_as(name: str, kind: str) -> tuple[str, int]:
    """The id that a wording would have with no article around it, and the cues in the wording itself."""
    cues = (
        ACRONYM * names.is_acronym(name)
        | COMPANY * (kind != PERSON and names.is_company(name))
        | GLUED * bool(_GLUE.search(name))
        | THING * bool(english.PLURAL_ACRONYM.fullmatch(name))
    )
    return names.identify(name, kind), cues


def cues_around(text: str, start: int, end: int, kind: str) -> int:
    before = text[max(start - _CUE, 0) : start]
    if kind == PLACE:
        return LOCATED * bool(english.LOCATED_BEFORE.search(before))
    cues = BRACKETED * (text[start - 1 : start] == "(" and text[end : end + 1] == ")")
    if kind == PERSON and text[start:end].lower() in _TITLES and english.NAME_AFTER.match(text, end):
        return TITLE
    cues |= POSSESSIVE * text.startswith(english.POSSESSIVE, end)
    if english.ACTS_AFTER.match(text, end):
        return cues | ACTS
    if kind != ORG:
        return cues
    if english.ACTS_BEFORE.search(before):
        return cues | ACTS
    return (
        cues
        | OWNS * bool(english.OWNS_AFTER.match(text, end))
        | THING * bool(english.THING_BEFORE.search(before) and not english.NOUN_AFTER.match(text, end))
        | NATIONAL * bool(english.NATIONAL_BEFORE.search(before))
    )


def splices(sentence: Sentence) -> list[int]:
    """For each mention, whether it lies in text that a page has spliced into the sentence.

    A hover card shows where it begins: it repeats a person's name, with its next line glued on, as in
    "Ben Orr Benjamin OrrFerry fares rise". It lasts to its closing link, or else to the next card.
    """
    text, mentions = sentence.text, sentence.mentions
    # The closing link is no name, even where its card began in the sentence before.
    closes = english.CARD_LINK in text
    cues = [
        SPLICED * bool(closes and english.END_OF_CARD.search(text, each.start, each.end)) for each in mentions
    ]
    inside, glue = False, 0
    for position, mention in enumerate(mentions if _GLUE.search(text) else ()):
        inside = inside and not english.END_OF_CARD.search(text, glue, mention.start)
        cues[position] |= SPLICED * inside
        if mention.start >= glue and mention.entity.startswith(PERSON):
            words = [word for word in text[mention.start : mention.end].split() if len(word) > 2]
            for word in reversed(words):
                at = text.find(word, mention.end, mention.end + _CARD)
                while at >= 0 and not _GLUE.match(text, at + len(word)):
                    at = text.find(word, at + 1, mention.end + _CARD)
                if at >= 0:
                    cues[position], inside, glue = RUNS_ON * (word != words[-1]), True, at + 1
                    break
    return cues


def office_of(text: str, start: int, end: int) -> str:
    """The office that the words beside a person's name give them.

    >>> office_of("Sen. Vance", 5, 10), office_of("the Vance administration", 4, 9)
    ('senator', 'president')
    """
    if english.OFFICE_AFTER.match(text, end):
        return english.RULER
    first, space, _ = text[start:end].partition(" ")
    if space and (office := english.OFFICE_BEFORE.get(first.lower())):
        return office
    word = text[max(start - _CUE, 0) : start].rstrip(". ").rpartition(" ")[2].rpartition("-")[2]
    return english.OFFICE_BEFORE.get(word.lstrip("\"“‘'(").lower(), "")


def passage_of(text: str, end: int, site: str) -> int:
    """A hash of the site and the words that lead up to the end of a name; near its start, the sentence."""
    passage = text[end - _PASSAGE : end] if end >= _PASSAGE else f"{end}{text}"
    return zlib.crc32(f"{site} {passage}".encode(errors="replace"))
