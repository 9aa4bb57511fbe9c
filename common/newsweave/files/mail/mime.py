"""A message's headers, text and attachments, in any MIME encoding. Nothing that it refers to is fetched."""

import email
import re
from collections.abc import Iterator
from contextlib import suppress
from email.errors import HeaderParseError
from email.header import decode_header
from email.message import Message
from email.policy import Compat32
from email.utils import collapse_rfc2231_value

from newsweave.errors import BadInput
from newsweave.text.dates import parse_date
from newsweave.text.encodings import as_text

MAX_DEPTH = 30
MAX_PARTS = 1000

_LONGEST_HEADER = 200_000
# The parameters of a part's own headers take quadratic time to read.
_LONGEST_LABEL = 4000
_ENCODED_WORDS = re.compile(r"=\?[^?\s]+\?[bq]\?[^?]*\?=(?:\s*=\?[^?\s]+\?[bq]\?[^?]*\?=)*", re.I)
_END_OF_HEADERS = re.compile(rb"\n\n|\Z")
_SPACED_NAME = re.compile(rb"^([!-9;-~]+)[ \t]+:", re.M)
_NO_HEADER = re.compile(rb"\n(?![!-9;-~]+:|[ \t]|\Z)")
_QUOTATION = re.compile(r"<(/?)blockquote\b[^<>]*>", re.I)
# Mail leaves these open by the hundred, and the parser gives up on what lies too deep.
_NESTING = re.compile(r"</?(?:(div|table|tr|center)|(t[dh])|font|span|tbody|[biu])(?:\s[^<>]*)?>", re.I)
_HEAD = re.compile(r"\A.*?</head>", re.I | re.S)
# Marks that no text has, to carry the ends of a quotation through the conversion from HTML.
_OPEN, _CLOSE = "\ufdd0", "\ufdd1"
_UNDERSTOOD = ("text/plain", "text/html")


class _AsWritten(Compat32):
    """Leaves headers alone, as the modern policy raises or gives up on many that archives hold."""

    def header_fetch_parse(self, name: str, value: str) -> str:
        return value[: _LONGEST_LABEL if name.lower().startswith("content-") else _LONGEST_HEADER].strip()


def parse(content: bytes) -> Message:
    """Raises `BadInput`."""
    content = content.replace(b"\r\n", b"\n").lstrip(b"\n")
    if len(re.findall(rb"boundary\*?\d*\*?\s*=", content, re.I)) > MAX_PARTS:
        raise BadInput(f"The message has more than the limit of {MAX_PARTS:,} parts.")
    end = next(_END_OF_HEADERS.finditer(content)).start()
    # The parser would take the first malformed header for the start of the text.
    headers = _SPACED_NAME.sub(rb"\1:", content[:end])
    if end < len(content):
        headers = _NO_HEADER.sub(b"\n ", headers)
    try:
        return email.message_from_bytes(headers + content[end:], policy=_AsWritten())
    except RecursionError:
        raise BadInput(f"The message's parts are nested deeper than the limit of {MAX_DEPTH}.") from None


def raw_header(message: Message, name: str) -> str:
    """Every header of the name, unfolded, with its encoded words still encoded."""
    content = ", ".join(message.get_all(name, [])).encode("utf-8", "surrogateescape")
    return " ".join(as_text(content, _charset(message)).split())


def header(message: Message, name: str) -> str:
    return decoded_words(raw_header(message, name))


def decoded_words(text: str) -> str:
    """RFC 2047.

    >>> decoded_words("=?utf-8?q?Zo=C3=AB?= Vance")
    'Zoë Vance'
    """

    def decoded(found: re.Match[str]) -> str:
        with suppress(HeaderParseError, UnicodeError):
            return "".join(
                word if isinstance(word, str) else as_text(word, (charset or "").partition("*")[0])
                for word, charset in decode_header(found[0])
            )
        return found[0]

    return _ENCODED_WORDS.sub(decoded, text)


def sent(message: Message) -> float | None:
    """When it was written or, failing that, delivered."""
    delivered = [line.rpartition(";")[2] for line in message.get_all("Received", [])]
    for written in (*message.get_all("Date", []), *delivered):
        text = re.sub(r"\s*:\s*", ":", " ".join(re.sub(r"\([^()]*\)", "", written).split()))
        if (date := parse_date(text)) is not None:
            return date
    return None


def leaves(message: Message, depth: int = 0) -> Iterator[Message]:
    """The parts that have content, in order, and one of each set of alternatives. Raises `BadInput`."""
    if depth > MAX_DEPTH:
        raise BadInput(f"The message's parts are nested deeper than the limit of {MAX_DEPTH}.")
    if message.get_content_maintype() != "multipart" or not message.is_multipart():
        yield message
        return
    parts = inner(message)
    if message.get_content_subtype() == "alternative":
        parts = _best(parts)
    for part in parts:
        yield from leaves(part, depth + 1)


def inner(message: Message) -> list[Message]:
    payload = message.get_payload() if message.is_multipart() else []
    return [part for part in payload if isinstance(part, Message)]


def file_name(part: Message) -> str:
    name = part.get_param("filename", header="content-disposition") or part.get_param("name") or ""
    with suppress(ValueError):
        name = collapse_rfc2231_value(name)
    return decoded_words(as_text(str(name).encode("utf-8", "surrogateescape")))


def is_body(part: Message) -> bool:
    # A multipart whose boundary is missing is all text.
    readable = part.get_content_type() in _UNDERSTOOD or part.get_content_maintype() == "multipart"
    return readable and part.get_content_disposition() != "attachment"


def content(part: Message) -> bytes:
    payload = part.get_payload(decode=True)
    return payload if isinstance(payload, bytes) else b""


def text_of(part: Message) -> str:
    """The plain text of a text part. What HTML sets off as a quotation is marked with ">"."""
    text = re.sub(r"\r\n?", "\n", as_text(content(part), _charset(part))).replace("\xa0", " ")
    if part.get_content_subtype() == "html":
        return _from_html(text).replace("\xa0", " ")
    if str(part.get_param("format", "")).lower() == "flowed":
        # RFC 3676: a line that ends in a space goes on in the next.
        joint = "" if str(part.get_param("delsp", "")).lower() == "yes" else " "
        return re.sub(r"(?m)^(?!-- $|>)(.+) \n(?!>)", rf"\1{joint}", text)
    return text


def _charset(part: Message) -> str:
    with suppress(ValueError):
        return part.get_content_charset("")
    return ""


def _best(alternatives: list[Message]) -> list[Message]:
    """The plain text, unless it only says that the message is in HTML."""
    plain = [part for part in alternatives if part.get_content_type() == "text/plain"]
    rich = [part for part in alternatives if part.is_multipart() or part.get_content_type() == "text/html"]
    if not plain or not rich or rich[-1].is_multipart():
        return rich[-1:] or plain[:1] or alternatives[:1]
    return plain[:1] if 2 * len(text_of(plain[0]).split()) >= len(text_of(rich[-1]).split()) else rich[-1:]


def _from_html(html: str) -> str:
    from newsweave.text.prose import plain_text

    html = _QUOTATION.sub(lambda tag: f"<p>{_CLOSE if tag[1] else _OPEN}</p>", _HEAD.sub("", html))
    html = _NESTING.sub(lambda tag: "<p></p>" if tag[1] else " " if tag[2] else "", html)
    lines, depth = [], 0
    for line in plain_text(f"<div>{html}</div>").split("\n"):
        depth = max(0, depth + line.count(_OPEN) - line.count(_CLOSE))
        if line not in (_OPEN, _CLOSE):
            lines.append(f"> {line}" if depth else line)
    return "\n".join(lines)
