"""How one name is written, and whether it can stand for another. Words here are the parts of a slug."""

import re
from collections.abc import Sequence, Set
from functools import lru_cache

from newsweave.entities import ORG, PERSON, PLACE, slug, slug_of
from newsweave.languages.english.names import (
    AND,
    BETWEEN_INITIALS,
    GENERATIONS,
    LEGAL_FORMS,
    LINKS,
    OF,
    OFFICES,
    POSSESSIVE,
    THE,
    TITLES,
    nicknames,
)

Words = tuple[str, ...]

_FIRST_WORD = re.compile(r"([^\W\d_]+)\.?\s+(?=\w)")


def trim(text: str, start: int, end: int, kind: str) -> tuple[int, int]:
    """Narrow a span to the name itself: no title, leading "the" or possessive."""
    if kind not in (PERSON, ORG, PLACE):
        return start, end
    # An organisation may own its possessive (McDonald's); only other articles can tell.
    if kind != ORG and (possessive := POSSESSIVE.search(text, start + 1, end)):
        end = possessive.start()
    while first := _FIRST_WORD.match(text, start, end):
        if not (first[1].lower() in TITLES if kind == PERSON else first[1] == THE):
            break
        start = first.end()
    return start, end


@lru_cache(maxsize=1 << 15)
def words(name: str) -> Words:
    """All the words of a name, with "&" read as "and" between words."""
    text = slug(name.replace(" & ", f" {AND} "))
    return tuple(text.split("-")) if text else ()


def key(name: str, kind: str) -> Words:
    """The words that identify a name: "The Kestrel Co., Ltd." is `("kestrel",)`."""
    if kind not in (PERSON, ORG, PLACE):
        return tuple(filter(None, slug(name).split("-")))
    found = words(name)
    if kind != ORG:
        return found
    if len(found) > 1 and found[0] == THE:
        found = found[1:]
    while len(found) > 1 and found[-1] in LEGAL_FORMS:
        found = found[:-2] if len(found) > 2 and found[-2] == AND else found[:-1]
    return found


def identify(name: str, kind: str) -> str:
    """The id that a name has if nothing says that it stands for another."""
    return id_of(kind, key(name, kind))


def id_of(kind: str, name: Words) -> str:
    return f"{kind}:{'-'.join(name)}"


def words_of(entity: str) -> Words:
    return tuple(slug_of(entity).split("-"))


def is_company(name: str) -> bool:
    found = words(name)
    return len(found) > 1 and found[-1] in LEGAL_FORMS


def is_title(name: Words) -> bool:
    return all(word in TITLES for word in name)


def without_possessive(name: str) -> str:
    return POSSESSIVE.sub("", name)


def is_acronym(name: str) -> bool:
    """Whether it is written like "EU", "U.N." or "DoJ"."""
    bare = BETWEEN_INITIALS.sub("", name)
    return bare.isalpha() and len(bare) <= 8 and sum(map(str.isupper, bare)) >= max(2, len(bare) - 1)


def letters(acronym: Words) -> str:
    """An acronym as `acronyms` gives it: "sp" for "S&P"."""
    return "".join(word for word in acronym if word != AND)


def inverted(name: Words) -> Words:
    """The other order of an office: "Justice Department" for "Department of Justice", and the reverse."""
    if len(name) > 2 and name[0] in OFFICES and name[1] == OF:
        return (*name[3 if name[2] == THE else 2 :], name[0])
    if len(name) > 1 and name[-1] in OFFICES:
        return (name[-1], OF, *name[:-1])
    return name


@lru_cache(maxsize=1 << 15)
def acronyms(name: str) -> frozenset[str]:
    """The usual ways to abbreviate a name, in lower case: "doj" and "dj" for "Department of Justice"."""
    if is_acronym(name):
        return frozenset()
    whole = words(name)
    # In "UK Independence Party" the first word gives all its letters, and in "U.S. Postal Service" it may.
    kept = {word for part in name.split() if is_acronym(part) and not name.isupper() for word in words(part)}
    bare = key(name, ORG)
    forms = {whole, bare, inverted(bare)}
    if bare and bare[0] in kept:
        forms.add((bare[0], *inverted(bare[1:])))
    forms |= {form[1:] for form in forms if len(form) > 3 and form[0] in kept}
    # The letters often stop before a last "and", which was added to the name later.
    forms |= {form[:-2] for form in forms if len(form) > 5 and form[-2] == AND}
    found = set()
    for form in forms:
        for skipped in (LINKS, LINKS - {OF}, (THE,)):
            parts = [word if word in kept else word[0] for word in form if word not in skipped]
            if len(parts) > 1:
                found.add("".join(parts))
    return frozenset(found)


def is_drawn_from(short: str, long: str) -> bool:
    """Whether the letters of `short` come in order from `long`, starting with its first."""
    remaining = iter(long)
    return short[:1] == long[:1] and all(letter in remaining for letter in short)


def is_clipped(short: str, word: str) -> bool:
    """Whether `short` is the word, or a few of its letters, as in "Sheff", "Dems" or "Utd"."""
    if not 2 < len(short) <= min(5, len(word) - 3):
        return short == word
    return word.startswith(short.removesuffix("s")) or (short[-1] == word[-1] and is_drawn_from(short, word))


def split_generation(name: Words) -> tuple[Words, str]:
    """A person's name, and its "jr" or "iii" if it has one."""
    if len(name) > 1 and name[-1] in GENERATIONS:
        return name[:-1], name[-1].replace("n", "")
    return name, ""


def abbreviates_person(short: Words, full: Words) -> bool:
    """Whether `short` is `full` with a nickname or initials, or without its middle names.

    A son is not his father: "Jr" must be on both or on neither.
    """
    (short, generation), (full, full_generation) = split_generation(short), split_generation(full)
    if short == full or generation != full_generation or not 2 <= len(short) <= len(full):
        return False
    if short[-1] != full[-1] or not (
        _is_initial_or_same(short[0], full[0]) or is_nickname(short[0], full[0])
    ):
        return False
    # Middle names are all there or all left out: George W. is not George H. W.
    return len(short) == 2 or (len(short) == len(full) and all(map(_is_initial_or_same, short[1:], full[1:])))


def is_nickname(short: str, formal: str) -> bool:
    """Whether a first name is plainly short for another, as "Tim" is for "Timothy"."""
    return short[0] == formal[0] and len(short) < len(formal) and short in nicknames_of(formal)


def nicknames_of(formal: str) -> Set[str]:
    return nicknames().get(formal, frozenset())


def _is_initial_or_same(short: str, full: str) -> bool:
    return short in (full, full[0])


def ends_with(name: Sequence[str], tail: Sequence[str]) -> bool:
    return len(name) > len(tail) and name[-len(tail) :] == tail


def starts_with(name: Sequence[str], head: Sequence[str]) -> bool:
    return len(name) > len(head) and name[: len(head)] == head
