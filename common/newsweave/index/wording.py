"""What the words around a mention say, for the index to keep in place of the text."""

from newsweave.languages.english.lists import BETWEEN_LISTED


def is_listed(text: str, previous_end: int, start: int) -> bool:
    """Whether a name continues a list from the name before it.

    >>> is_listed("Ada Vance and Sen. Ben Orr", 9, 19), is_listed("Ada Vance met Ben Orr", 9, 14)
    (True, False)
    """
    return BETWEEN_LISTED.fullmatch(text, previous_end, start) is not None
