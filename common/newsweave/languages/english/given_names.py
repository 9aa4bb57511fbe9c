"""The first names that are common in English."""

from functools import cache


def is_given_name(word: str) -> bool:
    """Whether a word in lower case is one, in full or as a nickname."""
    return word in _given_names()


@cache
def _given_names() -> frozenset[str]:
    from nicknames import NickNamer

    nicknames = NickNamer().nickname_lookup
    return frozenset(nicknames).union(*nicknames.values())
