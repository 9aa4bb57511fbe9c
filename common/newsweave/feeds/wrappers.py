"""Links that carry their target: the click counters of searches, alerts, newsletters and social sites."""

import base64
import re
from collections.abc import Iterator
from urllib.parse import unquote, urlsplit

from newsweave.text.urls import page_key

_LAYERS = 4
_WEB = re.compile(r"https?://[^\s\x00-\x1f]+\Z", re.I)
_QUOTED = re.compile(r"https?(?::|%(?:25)?3A)(?:/|%(?:25)?2F){2}", re.I)
# "http" in base64, at each of the three offsets that it can have.
_ENCODED = re.compile(r"aHR0c|h0dH|odHRw")
# These say where the reader came from, or name a picture or a share button's subject.
_NOT_THE_TARGET = re.compile(
    r"ref(?!resh)|source|src|from|via|origin$|return|back|utm_|im(?:g|age)|share", re.I
)
_SLUG = re.compile(r"[^\W\d_]{2,}(?:[-_][^\W\d_]{2,}){2}")


def unwrapped(url: str) -> str:
    """The address that a link leads to, if the link itself says so. Nothing is fetched.

    >>> unwrapped("https://search.example/url?sa=t&url=https%3A%2F%2Fherald.example%2Fa%3Fid%3D7&ct=ga")
    'https://herald.example/a?id=7'
    """
    for _ in range(_LAYERS):
        try:
            target = next(filter(page_key, _carried(url)), "")
        except ValueError:
            break
        if not target:
            break
        url = target
    return url


def _carried(url: str) -> Iterator[str]:
    parts = urlsplit(url)
    if whole := re.search(r"https?://", parts.path):
        yield parts.path[whole.start() :] + (f"?{parts.query}" if parts.query else "")
    segments = parts.path.rstrip("/").split("/")
    pieces = list(segments)
    # An address that ends in a headline is a story's own, whatever its parameters hold.
    if not _SLUG.search(segments[-1]):
        yield from filter(_WEB.match, [parts.query, parts.fragment])
        pieces += [*parts.query.split("&"), parts.fragment]
    for piece in pieces:
        name, value = (
            ("", piece) if _QUOTED.match(piece) or "=" not in piece.rstrip("=") else piece.split("=", 1)
        )
        if not _NOT_THE_TARGET.search(name) and _WEB.match(target := _decoded(value)):
            yield target


def _decoded(value: str) -> str:
    value = unquote(value)
    if _QUOTED.match(value):
        return value if _WEB.match(value) else unquote(value).replace(" ", "%20")
    return _from_base64(value) if _ENCODED.search(value) else ""


def _from_base64(value: str) -> str:
    """The address may follow a prefix, or be one field of a binary record, with its length before it."""
    value = re.sub(r"[^\w+/-]", "", value, flags=re.A)
    for start in range(4):
        digits = value[start:]
        record = base64.urlsafe_b64decode(digits[: len(digits) - (len(digits) % 4 == 1)] + "==")
        if found := re.search(rb"https?://[!#-~]+", record):
            before = record[found.start() - 1] if found.start() else 0
            is_length = record[found.start() - 2 : found.start() - 1] == b'"' and before > len("http://")
            return found[0][: before if is_length else None].decode()
    return ""
