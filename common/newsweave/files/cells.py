"""From the values that programs put in a cell or under a JSON name to the text of an article's field."""

import re
from collections.abc import Iterator
from typing import Any

from newsweave.errors import BadInput

_NO_VALUE = re.compile(
    r"|-|--|[–—?]|#?n/a|na[nt]?|none|null|\\n|\[(?:removed|deleted)\]|only available in [a-z ]+ plans?", re.I
)
_INNER_NAMES = ("rendered", "name", "main", "title", "value", "$date", "$oid")
# Of a text that comes as a tree of sections and paragraphs, the names that lead to its words.
_TEXT_NAMES = frozenset(
    "rendered value text plain summary sections headline paragraphs blocks children content body html".split()  # noqa: SIM905
)
# Wire copy writes tickers as <ACME>, and a story on software may quote <script>.
_BLOCK = re.compile(r"\A\s*<(?:!doctype|html|body|article|div|p|h[1-6])[\s>]|</(?:p|div|li|h[1-6]|td)>", re.I)
_INLINE = re.compile(r"</(?:a|b|i|u|em|strong|span|font|mark|sup|sub)>|<br\s*/?>|<img\s+\w+=", re.I)
_WHOLE_NUMBER = re.compile(r"(\d+)[.,]00?")


def first_value(field: str, values: list[Any]) -> str:
    """The first that is not empty, as text. Raises `BadInput`."""
    for value in values:
        text = _as_text(field, value)
        # An id of "NULL" in every row would make each article a correction of the last.
        if not _NO_VALUE.fullmatch(text.strip()):
            return text if field == "text" else text.strip()
    return ""


def plain_id(written: str) -> str:
    """Without the ".0" that a column of numbers gets once it has an empty cell."""
    return found[1] if (found := _WHOLE_NUMBER.fullmatch(written)) else written


def without_html(text: str) -> str:
    if "<" not in text or not ((blocks := _BLOCK.search(text)) or _INLINE.search(text)):
        return text
    from newsweave.text.prose import plain_text

    # Among inline tags alone, line ends still mean what they do in plain text.
    return plain_text(text if blocks else re.sub(r"(?i:<br\s*/?>)?\r?\n", "<br>", text))


def _as_text(field: str, value: Any) -> str:
    if field == "text" and isinstance(value, dict | list) and (parts := list(_paragraphs(value))):
        return "\n\n".join(filter(None, parts))
    if isinstance(value, dict):
        hollow = not any(value.values())
        value = next((value[name] for name in _INNER_NAMES if name in value), None if hollow else value)
    if isinstance(value, str):
        return value
    if value is None or value != value:
        return ""
    if isinstance(value, list) and all(isinstance(part, str) for part in value):
        return next(iter(value), "")
    if type(value) in (int, float) and field != "text":
        return str(value).removesuffix(".0")
    if field == "source":
        return ""
    raise BadInput(f'The value of "{field}" is not a string.')


def _paragraphs(value: Any) -> Iterator[str]:
    if isinstance(value, str):
        yield value
    elif isinstance(value, list):
        for item in value:
            yield from _paragraphs(item)
    elif isinstance(value, dict):
        # These are forms of one text; the others are its parts.
        form = next((name for name in ("text", "plain", "rendered", "html") if value.get(name)), None)
        for name, inner in value.items():
            if name == form or (not form and name.lower() in _TEXT_NAMES):
                yield from _paragraphs(inner)
