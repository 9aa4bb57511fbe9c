"""Decompressing a stream, and looking at its first bytes without using them up."""

import bz2
import gzip
import io
import lzma
import re
import zlib
from collections.abc import Callable
from typing import IO, Any

from newsweave.errors import BadInput
from newsweave.text.encodings import PIECE

_HEAD_BYTES = 1024
_DECOMPRESSORS: dict[bytes, Callable[[Any], Any]] = {
    rb"\x1f\x8b": gzip.open,
    rb"BZh\d1AY": bz2.open,
    rb"\xfd7zXZ\x00": lzma.open,
}


class Damaged(BadInput):
    """Compressed data breaks off, and nothing after that can be read."""


def opened(raw: IO[bytes]) -> tuple[bytes, io.BufferedReader]:
    """The first bytes and the whole stream, after any decompression."""
    stream = _Peeked(raw)
    # Twice, since a browser may compress what was compressed already.
    for _ in range(2):
        for magic, decompressor in _DECOMPRESSORS.items():
            if re.match(magic, stream.head):
                stream = _Peeked(decompressor(io.BufferedReader(stream, PIECE)))
                break
    return stream.head, io.BufferedReader(stream, PIECE)


class _Peeked(io.RawIOBase):
    """A stream with its first bytes put back, since a pipe cannot seek. Closing it leaves the stream open."""

    def __init__(self, stream: IO[bytes]) -> None:
        self._stream = stream
        self.head = b""
        while len(self.head) < _HEAD_BYTES and (chunk := self._read(_HEAD_BYTES - len(self.head))):
            self.head += chunk
        self._unread = io.BytesIO(self.head)

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        chunk = self._unread.read(len(buffer)) or self._read(len(buffer))
        buffer[: len(chunk)] = chunk
        return len(chunk)

    def _read(self, size: int) -> bytes:
        try:
            # read1 gives what there is, where read would wait for more or lose it to an error that follows.
            return getattr(self._stream, "read1", self._stream.read)(size)
        except (EOFError, zlib.error, gzip.BadGzipFile, lzma.LZMAError) as error:
            raise Damaged("The compressed data is cut off or damaged; the rest cannot be read.") from error
