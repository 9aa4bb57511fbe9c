"""Texts that a service has cut short, such as "... told Tobias Ren… [+2219 chars]"."""

import re

_MARK = re.compile(r"(?:…|\.\.\.)? ?\[(?:\+?\d+ (?:chars|symbols)|…|\.\.\.|&#8230;|&hellip;)\]$")
_ELLIPSIS = re.compile(r"(?<=\w) ?(?:…|\.\.\.)$")
# A bare ellipsis is the writer's own unless the text has the length of a preview.
_PREVIEW = range(150, 601)
_MARK_WITHIN = 40
# What Excel keeps of a longer cell.
_FULL_CELL = (32_759, 32_767)


def is_cut(text: str) -> bool:
    return _end(text.rstrip()) is not None


def up_to_cut(text: str) -> str:
    """Without the mark, the word that may be cut, and the rest of the name that it may be part of.

    >>> up_to_cut("Marta Quill told Tobias Ren… [+2219 chars]")
    'Marta Quill told'
    """
    if (end := _end(text.rstrip())) is None:
        return text
    if (text := text[:end].rstrip()).endswith((".", "!", "?", '"', "”")):
        return text
    words = text.split(" ")[:-1]
    while words and words[-1][:1].isupper() and words[-1][-1].isalpha():
        words.pop()
    return " ".join(words)


def _end(text: str) -> int | None:
    start = max(0, len(text) - _MARK_WITHIN)
    if mark := _MARK.search(text, start) or (len(text) in _PREVIEW and _ELLIPSIS.search(text, start)):
        return mark.start()
    return len(text) if len(text) in _FULL_CELL and text[-1].isalpha() else None
