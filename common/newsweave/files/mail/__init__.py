"""Mail: an mbox file, or one message as in a .eml file or a Maildir. See docs/mail.md."""

import io
import re
from collections.abc import Iterator
from functools import partial
from typing import IO

from newsweave.errors import BadInput
from newsweave.files.items import UNDATED, Item, Placed, Problem
from newsweave.files.mail.messages import MessageReader
from newsweave.files.streams import MAX_DOCUMENT_BYTES
from newsweave.text.encodings import PIECE

# The line before each message of an mbox (RFC 4155). Its date tells it from a sentence that starts so.
_ENVELOPE = re.compile(
    rb"From .{0,300}\b[A-Z][a-z]{2} +\d\d? +(?:\d{4} )?\d\d?:\d\d.{0,40}\d{4}\s*$|From (?:- ?)?\r?$"
)
_ESCAPED = re.compile(rb">+From ")
# Apple Mail puts a message's length above it, and notes of its own below.
_APPLE_LENGTH = re.compile(rb"(\d{1,12}) *\n")
_HEADER = re.compile(r"[!-9;-~]+[ \t]*:")
_ONLY_IN_MAIL = re.compile(
    r"^(?:(?:From|To)\s*:.*@|X-[\w-]+:.*\n(?:X-|\s)"
    r"|(?:Received|Return-Path|Delivered-To|Message-ID|MIME-Version|DKIM-Signature|ARC-Seal)\s*:)",
    re.I | re.M,
)


def is_mail(start: str, suffix: str) -> bool:
    """Whether a file that starts so is a message or an mbox."""
    if suffix == ".emlx":
        return bool(_APPLE_LENGTH.match(start.encode()))
    first, _, rest = (start := re.sub(r"\r\n?", "\n", start.lstrip())).partition("\n")
    if first.startswith("From ") and not _HEADER.match(first):
        return bool(_HEADER.match(rest) and (_ENVELOPE.match(first.encode()) or _ONLY_IN_MAIL.search(rest)))
    headers = start.partition("\n\n")[0]
    return bool(
        _HEADER.match(first) and first[0].isalpha() and (suffix == ".eml" or _ONLY_IN_MAIL.search(headers))
    )


def read_mail(stream: IO[bytes], wide: str, reader: MessageReader) -> Iterator[Item]:
    """`wide` is the encoding of the whole file if an editor has saved it as Unicode."""
    for line, content in _messages(_pieces(stream, wide)):
        try:
            if len(content) > MAX_DOCUMENT_BYTES:
                raise BadInput(f"The message is larger than the limit of {MAX_DOCUMENT_BYTES // 2**20} MB.")
            if length := _APPLE_LENGTH.match(content):
                content = content[length.end() :][: int(length[1])]
            article, notes = reader.read(content)
        except BadInput as error:
            yield Problem(line, str(error))
            continue
        yield from notes if article.published else [*notes, UNDATED]
        yield Placed(line, article)


def _pieces(stream: IO[bytes], wide: str) -> Iterator[bytes]:
    """Line by line, whatever the line ends. Latin-1 hands every byte back as it was."""
    encoding = "latin-1" if wide in ("", "utf-8") else wide
    text = io.TextIOWrapper(stream, encoding, "replace", newline="")
    for piece in iter(partial(text.readline, PIECE), ""):
        content = piece.encode("latin-1" if encoding == "latin-1" else "utf-8", "replace")
        yield content[:-1] + b"\n" if content.endswith(b"\r") and len(piece) < PIECE else content


def _messages(pieces: Iterator[bytes]) -> Iterator[tuple[int, bytes]]:
    """Each message with its line, which is 0 outside an mbox. One past the limit ends just beyond it."""
    content, start, number = bytearray(), 0, 1
    for piece in pieces:
        if not content and not start:
            piece = piece.removeprefix(b"\xef\xbb\xbf").lstrip()
        opens_file = not content and not start and piece.startswith(b"From ") and b":" not in piece[:8]
        if opens_file or (start and piece.startswith(b"From ") and _ENVELOPE.match(piece)):
            if content:
                yield start, bytes(content)
            content, start = bytearray(), number
        elif len(content) <= MAX_DOCUMENT_BYTES:
            content += piece[1:] if start and piece[:1] == b">" and _ESCAPED.match(piece) else piece
        number += piece.endswith(b"\n")
    if content:
        yield start, bytes(content)
