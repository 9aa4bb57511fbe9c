"""Which of an article's names mean the same entity: "Ms Vance" is Ada Vance, "KRB" is Kestrel River Bank."""

import re
from collections import defaultdict
from collections.abc import Iterable
from itertools import pairwise

from newsweave import names
from newsweave.entities import ORG, PERSON, PLACE
from newsweave.extraction.tagged import TaggedSentence
from newsweave.extraction.uses import Form, Use
from newsweave.languages.english.short_forms import (
    BEFORE_ANOTHER_NAME,
    CHAMBERS,
    COMMON_NOUNS,
    NOT_PEOPLE,
    OFFSHOOTS,
)
from newsweave.names import Words
from newsweave.records import Role

_BRACKET = re.compile(r"\.?[\s,]*[(<\[]\s*[\"“]?")
# Bounds the work on a page that lists thousands of similar names.
_MAX_CANDIDATES = 50
# With more names than this an article is a round-up, whose short forms reach only a few sentences.
_ROUND_UP_NAMES = 120
_ROUND_UP_REACH = 10


def resolve_short_forms(sentences: list[TaggedSentence], uses: list[Use]) -> list[Use]:
    """Point each use at the fullest form of its entity, and leave out those that name nobody."""
    forms = list({use.meant: None for use in uses})
    index = defaultdict(list)
    # A photographer is not the "Vance" of the story.
    for form in {use.meant: None for use in uses if use.role is not Role.CREDIT}:
        for handle in {
            *form.key,
            form.key[0][:3],
            *(names.acronyms(form.name) if form.kind != PERSON else ()),
        }:
            index[handle].append(form)
    defined = _definitions(uses, sentences)
    # Longest first, so that a short form inherits what a longer one has already been found to mean.
    for form in sorted(forms, key=lambda form: (-len(form.key), -len("".join(form.key)))):
        nearby = {full: None for handle in _handles(form) for full in index[handle][:_MAX_CANDIDATES]}
        if len(forms) > _ROUND_UP_NAMES and form.kind != PERSON:
            nearby = {full: None for full in nearby if _is_near(form, full)}
        if fuller := [defined[form]] if form in defined else _fuller_forms(form, nearby):
            _assign(form, fuller)
    return [use for use in uses if not _names_nobody(use.meant)]


def _definitions(uses: list[Use], sentences: list[TaggedSentence]) -> dict[Form, Form]:
    """Short forms and tickers that follow their name in brackets."""
    defined = {}
    for full, short in pairwise(uses):
        if full.sentence != short.sentence or full.kind != ORG or short.kind not in (PERSON, ORG, PLACE):
            continue
        letters, source = "".join(short.meant.key[:1]), "".join(names.words(full.text))
        if (
            _BRACKET.fullmatch(sentences[full.sentence].text, full.end, short.start)
            and (len(short.meant.key) == 1 or short.text.isupper())
            and len(short.text) < len(full.text)
            and (names.is_drawn_from(letters, source) or letters in names.acronyms(full.text))
            and short.meant is not full.meant
            and full.meant not in defined
        ):
            defined[short.meant] = full.meant
    return defined


def _handles(form: Form) -> tuple[str, ...]:
    """What a fuller form must have among its words, its acronyms or its first letters."""
    return form.key[0], form.key[-1], form.key[0][:3], names.letters(form.key)


def _is_near(short: Form, full: Form) -> bool:
    return any(abs(short.uses[0].sentence - use.sentence) <= _ROUND_UP_REACH for use in full.uses)


def _fuller_forms(short: Form, nearby: Iterable[Form]) -> list[Form]:
    """The forms that a short one may stand for, by the surest kind of shortening that fits any."""
    others = [full for full in nearby if full is not short]
    alike = [full for full in others if full.kind == short.kind]
    if short.kind == PERSON:
        fuller = [full for full in alike if _shortens_person(short.key, full.key)]
    elif short.kind in (ORG, PLACE):
        fuller = [
            full
            for full in alike
            if names.is_acronym(short.name) and names.letters(short.key) in names.acronyms(full.name)
        ]
    else:
        return []
    if not fuller and short.kind == ORG:
        fuller = [full for full in alike if _comes_first(full, short) and _shortens_organisation(short, full)]
    return fuller or [full for full in others if full.kind == ORG and _is_clipped(short, full)]


def _comes_first(full: Form, short: Form) -> bool:
    """Whether the story gives the full form before the short one. Headlines never wait for that."""
    told = [
        [use.order for use in form.uses if not use.headline and use.role is not Role.CREDIT]
        for form in (full, short)
    ]
    return bool(told[0]) and (not told[1] or told[0][0] < told[1][0])


def _is_clipped(short: Form, full: Form) -> bool:
    """As "Man Utd" is from "Manchester United", and "Fed" from "Federal Reserve"."""
    if len(short.key) == 1:
        clipped = (
            len(short.name) == 3 and short.name.istitle() and len(full.key) == 2 and len(full.key[0]) > 5
        )
        return clipped and short.kind == ORG and full.key[0].startswith(short.key[0])
    if len(short.key) != len(full.key) or short.key == full.key or short.kind == PLACE:
        return False
    # Clipped words are often tagged as people, but real names are not all so short.
    plausible = short.kind == ORG or (short.key[0] != full.key[0] and len(short.key[-1]) <= 4)
    return plausible and all(map(names.is_clipped, short.key, full.key))


def _shortens_person(short: Words, full: Words) -> bool:
    name, _ = names.split_generation(full)
    return (
        names.ends_with(name, short)
        or names.ends_with(full, short)
        or (len(short) == 1 and names.starts_with(name, short))
        or names.abbreviates_person(short, full)
    )


def _shortens_organisation(short: Form, full: Form) -> bool:
    if names.is_company(short.name) or (len(short.key) == 1 and short.key[0] in CHAMBERS):
        return False
    if names.starts_with(full.key, short.key):
        generic = short.key[-1] in COMMON_NOUNS and len(short.key) == 1
        return generic or names.is_company(full.name) or OFFSHOOTS.isdisjoint(full.key[len(short.key) :])
    if not names.ends_with(full.key, short.key) or (names.is_acronym(short.name) and len(short.name) > 2):
        return False
    return full.key[-len(short.key) - 1] not in BEFORE_ANOTHER_NAME


def _assign(short: Form, fuller: list[Form]) -> None:
    """Point each use of a short form at the entity meant, where the article leaves no real doubt."""
    if short.kind == PERSON and len(short.key) == 1:
        # News calls people by their surnames: "James" is Ada James before it is James Vance.
        fuller = [full for full in fuller if full.key[0] != short.key[0]] or fuller
    named = sorted((use for full in fuller for use in full.uses), key=lambda use: use.order)
    if len({use.meant for use in named}) == 1:
        for use in short.uses:
            use.meant = named[0].meant
        return
    owner, position, introduced = None, 0, set()
    for use in short.uses:
        while position < len(named) and named[position].order < use.order:
            introduced.add(named[position].meant)
            position += 1
        latest = named[max(position - 1, 0)]
        if len(introduced) == 1:
            owner = latest.meant
        if latest.sentence == use.sentence and len(introduced) > 1 and owner in (None, latest.meant):
            continue
        # Whoever had the short form to themselves keeps it, except just after a rival was named.
        if owner is None or owner is latest.meant:
            use.meant = latest.meant
        elif use.sentence - latest.sentence > 1:
            use.meant = owner


def _names_nobody(form: Form) -> bool:
    if form.kind == PERSON:
        return (
            names.is_title(form.key)
            or form.key in NOT_PEOPLE
            or (len(form.key) == 1 and len(form.key[0]) == 1)
        )
    generic = len(form.key) == 1 and form.key[0] in COMMON_NOUNS and not names.is_company(form.name)
    return generic and form.kind in (ORG, PLACE)
