"""Strings that the tagger takes for names, and that name no person or organisation."""

import math
from collections.abc import Mapping

from newsweave import names
from newsweave.entities import ORG, PERSON, PLACE, type_of
from newsweave.identity.evidence import Evidence
from newsweave.identity.scans import DESCRIBED, SOURCED
from newsweave.index.wording import ACRONYM, ACTS, BRACKETED, COMPANY, LISTED, OWNS, THING
from newsweave.languages.english.mentions import BODIES
from newsweave.languages.english.names import LINKS
from newsweave.names import Words

# The log odds of a name of which nothing is known yet.
_PRIOR = -1.8
# Shares of articles are taken as if there were this many more, so that one article proves little.
_CAUTION = 4
# The most letters in the abbreviation of a place.
_ABBREVIATION = 5


def junk_odds(evidence: Evidence, name: int, fuller: Mapping[int, float]) -> tuple[float, str]:
    """The odds that a name is no entity, and the strongest sign of that. `fuller` is what it may stand for.

    People and organisations act: they say, decide and employ. So each article in which a name does nothing is
    slight evidence, and one in which it acts is strong evidence against. Each sign adds its log odds.
    """
    entity, usage = evidence.ids[name], evidence.usage(name)
    kind, words, seen = type_of(entity), names.words_of(entity), len(usage.sample)
    if not seen or not (kind == ORG or (kind == PERSON and len(words) == 1)):
        return 0, ""

    def share(cues: int) -> float:
        return usage.with_cue(cues) / (seen + _CAUTION)

    acting = usage.with_cue(ACTS | COMPANY | DESCRIBED)
    acts = max(acting, (acting + usage.with_cue(SOURCED)) / 2)
    counts = [evidence.as_word(word) for word in words if word not in LINKS] or [(0, 0)]
    untagged, plain = counts[0] if len(words) == 1 else (0, 0)
    phrase = len(words) > 1 and all(lower > usage.articles for _, lower in counts)
    # A word that opens a sentence is easily taken for somebody's only name.
    lone = kind == PERSON and plain > 0
    owner = (
        evidence.number(f"{ORG}:{words[0]}")
        if kind == ORG and len(words) > 1 and words[1] not in LINKS
        else 0
    )
    signs = {
        "it never speaks or acts": 0.11 * seen / max(acting, 1)
        - 25 * acts / (seen + _CAUTION)
        - 8 * share(OWNS)
        - 3 * share(LISTED),
        "it is an ordinary word": 2 * math.log1p(plain / usage.articles) + 2.5 * phrase + 1.5 * lone,
        "it is seldom taken for a name": math.log1p((untagged - plain) / usage.articles),
        "it is spoken of as a thing": 10 * share(THING),
        "it looks like a product": 2.0 * (bool(owner) and evidence.articles(owner) > usage.articles),
        "it is a tag, such as a party's letter": 3 * share(BRACKETED)
        + 4 * (_is_letter_and_place(evidence, words) and not usage.with_cue(ACRONYM)),
    }
    stands_for_a_body = any(
        use > usage.articles / 3 and _is_body(evidence, full) for full, use in fuller.items()
    )
    log_odds = _PRIOR + sum(signs.values()) - 5 * (_is_body(evidence, name) or stands_for_a_body)
    return math.exp(log_odds), max(signs, key=signs.__getitem__)


def _is_letter_and_place(evidence: Evidence, words: Words) -> bool:
    if len(words[0]) > 1 or len(words) > 2:
        return False
    return len(words[-1]) <= _ABBREVIATION or bool(evidence.number(f"{PLACE}:{words[-1]}"))


def _is_body(evidence: Evidence, name: int) -> bool:
    words = names.words_of(evidence.ids[name])
    return (len(words) > 1 and not BODIES.isdisjoint(words)) or evidence.usage(name).share(COMPANY) > 0.1
