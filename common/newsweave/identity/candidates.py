"""The name proposes: which ids could be one entity, by their words alone.

Each id *offers* a few keys and *asks* for a few, so that the candidates for one are found without a search.
"""

import re
from collections.abc import Iterator
from functools import cache, lru_cache

from rapidfuzz.distance import OSA

from newsweave import names
from newsweave.entities import ORG, PERSON, PLACE, type_of
from newsweave.languages.english.mentions import DESCRIPTORS, HOME_COUNTRIES, STYLES
from newsweave.languages.english.names import AND, LINKS, OF, THE, TITLES, nicknames
from newsweave.names import Words

RESOLVED_TYPES = (PERSON, ORG, PLACE)

# The odds that two names are one entity's, before their articles are looked at.
CERTAIN, LIKELY, POSSIBLE = 200.0, 4.0, 1.0
# A short form that fewer articles than this share use, as a given name alone.
RARE = 0.06
# The shares of a surname, of a name without its "Group", of a long acronym, and of a short one.
_SURNAME, _UNDESCRIBED, _ACRONYM, _TWO_LETTERS = 0.3, 1.5, 0.6, 0.05

# In a shorter word one letter makes another name: Iran and Iraq, Hanson and Hansen.
_LONG_WORD = 7
_LONGEST_SHORT_FORM = 4
_JOINED_DESCRIPTOR = re.compile(
    rf"(.{{4,}})(?:{'|'.join(sorted(word for word in DESCRIPTORS if len(word) > 4))})"
)
_UNSTABLE_LETTERS = re.compile(r"(?<=.)[aeiouyhw]|(.)(?=\1)")


@lru_cache(maxsize=1 << 16)
def parts(entity: str) -> tuple[str, Words]:
    """An id's type and words, without any titles that the extractor left on a person."""
    kind, words = type_of(entity), names.words_of(entity)
    while kind == PERSON and len(words) > 1 and (words[0] in TITLES or words[0] in STYLES):
        words = words[1:]
    return kind, words


def letters_key(entity: str) -> str:
    """The key that ids of every type share if they have the same letters."""
    return f"={''.join(parts(entity)[1])}"


def offers(entity: str) -> set[str]:
    kind = type_of(entity)
    if kind not in RESOLVED_TYPES:
        return set()
    shorts = short_forms(entity).items()
    return _variant_keys(entity) | {short_key(kind, short, rare=share < RARE) for short, share in shorts}


def short_key(kind: str, words: Words, *, rare: bool) -> str:
    """The key of the names that are seldom shortened to these words, or of those that often are."""
    return f"{'<>'[rare]}{kind}:{'-'.join(words)}"


def _variant_keys(entity: str) -> set[str]:
    kind, words = parts(entity)
    keys = {letters_key(entity)} if kind in RESOLVED_TYPES else set()
    if kind == PERSON and len(words) > 1:
        keys.add(f"~{words[0][0]} {_sound(names.split_generation(words)[0][-1])}")
    elif kind == ORG:
        keys.add(f"~{''.join(map(_sound, _plain(words)))}")
    return keys


def asks(entity: str) -> set[str]:
    """The keys of its variants."""
    kind, words = parts(entity)
    keys = _variant_keys(entity)
    if kind == PERSON and len(words) > 1:
        surname = _sound(names.split_generation(words)[0][-1])
        keys |= {f"~{given[0]} {surname}" for given in _given_names(words[0])}
    return keys


@lru_cache(maxsize=1 << 16)
def short_forms(entity: str) -> dict[Words, float]:
    """How a name may be shortened, and how many articles are expected to do so for each of its own."""
    kind, words = parts(entity)
    found: dict[Words, float]
    if kind == PERSON:
        name = names.split_generation(words)[0]
        if len(name) < 2:
            return {}
        found = {(word,): 0.02 for word in name if len(word) > 2 or word == name[0]}
        found |= {name[-2:]: _SURNAME} if len(name) > 2 and len(name[-2]) > 1 else {}
        return found | {name[-1:]: _SURNAME if name == words else _SURNAME / 10}
    found = {(letters,): _ACRONYM if len(letters) > 2 else _TWO_LETTERS for letters in _acronyms(words)}
    if kind == ORG:
        for size in range(1, min(len(words), _LONGEST_SHORT_FORM + 1)):
            found |= {short: 0.02 for short in (words[:size], words[-size:]) if short[0] not in LINKS}
        found |= dict.fromkeys(_undescribed(words), _UNDESCRIBED)
    return {short: share for short, share in found.items() if short != words}


def most_share(kind: str, *, rare: bool) -> float:
    """The highest share that `short_forms` gives any name of a type, among the rare forms or the others."""
    if kind == PERSON:
        return _SURNAME / 10 if rare else _SURNAME
    return _TWO_LETTERS if rare else _UNDESCRIBED


def inner_names(entity: str) -> Iterator[tuple[Words, Words, Words]]:
    """Every way to cut a name into the words before, a shorter name, and the words after. Longest first."""
    words = names.words_of(entity)[:8]
    for size in range(len(words) - 1, 0, -1):
        for start in range(len(words) - size + 1):
            yield words[:start], words[start : start + size], words[start + size :]


def unglued_names(words: Words) -> Iterator[Words]:
    """Every name that would be left if one of these words had other text glued to its end."""
    for at in reversed(range(1, min(len(words), 8))):
        for size in range(len(words[at]) - 1, 2, -1):
            for given in dict.fromkeys([words[:at], *((word,) for word in words[:at])]):
                yield (*given, words[at][:size])


@lru_cache(maxsize=1 << 14)
def likeness(first: str, second: str) -> float:
    """The odds that two ids of one type, neither a short form of the other, are spellings of one name."""
    (kind, one), (other_kind, other) = parts(first), parts(second)
    if kind != other_kind:
        return 0
    letters = "".join(one)
    if letters == "".join(other):
        return CERTAIN if len(letters) > _LONG_WORD or one == other else LIKELY
    if kind == PERSON:
        return _of_people(one, other)
    return _of_bodies(one, other) if kind == ORG else 0


def _of_people(one: Words, other: Words) -> float:
    (one, generation), (other, other_generation) = names.split_generation(one), names.split_generation(other)
    if generation != other_generation or min(len(one), len(other)) < 2:
        return 0
    odds = LIKELY * _spelling(one[-1], other[-1])
    if one[0] != other[0]:
        if min(len(one[0]), len(other[0])) == 1:
            odds *= 2 * (one[0][0] == other[0][0])
        elif other[0] not in _given_names(one[0]):
            odds *= _spelling(one[0], other[0])
    middle, other_middle = sorted((one[1:-1], other[1:-1]), key=len)
    if not middle:
        # A middle name in full is often there to tell its bearer from another: John Quincy Adams.
        return odds / 4 if any(len(word) > 1 for word in other_middle) else odds
    # George W. is not George H. W.
    fits = len(middle) == len(other_middle) and all(
        a[0] == b[0] and (1 in (len(a), len(b)) or _spelling(a, b))
        for a, b in zip(middle, other_middle, strict=True)
    )
    return odds * fits


def _spelling(one: str, other: str) -> float:
    """1 for the same word, less for a misprint or another transliteration, and 0 for another word."""
    if one == other:
        return 1
    longest = max(len(one), len(other))
    close = longest >= 5 and one[0] == other[0] and OSA.distance(one, other) <= 1 + (longest >= _LONG_WORD)
    return 0.25 * (close and _sound(one) == _sound(other))


def _of_bodies(one: Words, other: Words) -> float:
    plain, other_plain = _plain(one), _plain(other)
    if plain == other_plain:
        # A court or a bank of this name may also be another country's.
        return LIKELY if len(plain) < 3 and _at_home(one) != _at_home(other) else CERTAIN
    different = [(a, b) for a, b in zip(plain, other_plain, strict=False) if a != b]
    if len(plain) != len(other_plain) or len(different) != 1:
        return 0
    word, other_word = different[0]
    if f"{word}s" == other_word or f"{other_word}s" == word:
        return POSSIBLE
    misprinted = min(len(word), len(other_word)) >= _LONG_WORD and OSA.distance(word, other_word) == 1
    return misprinted * (CERTAIN if len(plain) > 2 else POSSIBLE)


def _at_home(words: Words) -> int:
    return next(
        (len(home) for home in HOME_COUNTRIES if words[: len(home)] == home and len(words) > len(home)), 0
    )


@lru_cache(maxsize=1 << 14)
def _plain(words: Words) -> Words:
    """A body's name without its country and small words, and an office's in one order."""
    words = words[_at_home(words) :]
    words = min(words, names.inverted(words), key=len)
    return tuple(word for word in words if word not in (THE, AND, OF)) or words


def _undescribed(words: Words) -> Iterator[Words]:
    words = min(words, names.inverted(words), key=len)
    while len(words) > 1 and words[-1] in DESCRIPTORS:
        yield (words := words[:-1])
    if len(words) == 1 and (joined := _JOINED_DESCRIPTOR.fullmatch(words[0])):
        yield (joined[1],)


def _acronyms(words: Words) -> set[str]:
    # An id has lost its capitals, so a first word of two letters is taken for an acronym itself.
    name = " ".join([words[0].upper() if len(words[0]) == 2 else words[0], *words[1:]])
    return set(names.acronyms(name)) if 1 < len(words) < 10 else set()


@lru_cache(maxsize=1 << 15)
def _sound(word: str) -> str:
    return _UNSTABLE_LETTERS.sub("", word.removesuffix("s").replace("z", "s"))


def _given_names(given: str) -> set[str]:
    """A given name with its short and its formal forms."""
    return {given, *nicknames().get(given, ()), *_formal_names().get(given, ())}


@cache
def _formal_names() -> dict[str, set[str]]:
    formal: dict[str, set[str]] = {}
    for name, shorts in nicknames().items():
        for short in shorts:
            formal.setdefault(short, set()).add(name)
    return formal
