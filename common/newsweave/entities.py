"""Entity ids: `TYPE:SLUG`, such as `person:serena-williams`."""

import re
import unicodedata
from functools import lru_cache

import msgspec

PERSON, ORG, PLACE = "person", "org", "place"
# The address of a correspondent, which is never counted.
MAILBOX = "mailbox"

_UNDECOMPOSED = str.maketrans(
    {"ø": "o", "ł": "l", "đ": "d", "ð": "d", "þ": "th", "æ": "ae", "œ": "oe", "ı": "i"}
)
# Apostrophes and the dots of initials join letters: O'Neill is oneill, U.S. is us.
_JOINERS = re.compile(r"['’‘`ʼ]|(?<=\b[^\W\d_])\.(?=[^\W\d_]\b)")
_WORD = re.compile(r"[^\W_]+")


class Entity(msgspec.Struct, frozen=True):
    """An entity as every result shows it."""

    id: str
    name: str
    type: str


@lru_cache(maxsize=1 << 15)
def slug(name: str) -> str:
    """A name without its letter case, accents and punctuation. Empty if it has no letter or digit."""
    text = name.casefold()
    if not text.isascii():
        letters = unicodedata.normalize("NFKD", text).casefold().translate(_UNDECOMPOSED)
        text = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return "-".join(_WORD.findall(_JOINERS.sub("", text)))


def entity_id(kind: str, name: str) -> str:
    return f"{kind}:{slug(name)}"


def type_of(entity: str) -> str:
    return entity.partition(":")[0]


def slug_of(entity: str) -> str:
    return entity.partition(":")[2]
