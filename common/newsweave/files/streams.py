"""Decompressing a stream, and looking at its first bytes without using them up."""

import bz2
import gzip
import io
import lzma
import re
import shutil
import tarfile
import tempfile
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import IO, Any

from newsweave.errors import BadInput
from newsweave.text.encodings import PIECE

# Of a text, a document's text or a message, which are held whole.
MAX_DOCUMENT_BYTES = 64 * 2**20
# A file may unpack to this much, and to so many times its size besides. Text shrinks some five times.
FREE_BYTES = 8 * 2**20
MAX_RATIO = 200

_HEAD_BYTES = 1024
# A line takes time to read however short it is, so it is charged this many bytes at least.
_LEAST_LINE = 32
_DECOMPRESSORS: dict[bytes, Callable[[Any], Any]] = {
    rb"\x1f\x8b": gzip.open,
    rb"BZh\d1AY": bz2.open,
    rb"\xfd7zXZ\x00": lzma.open,
}


class Damaged(BadInput):
    """Compressed data breaks off, and nothing after that can be read."""


class Allowance:
    """How much one file may still unpack to, with all the archives within it."""

    def __init__(self) -> None:
        self._packed = self._unpacked = self._fruitless = 0

    def earn(self, size: int) -> None:
        """Bytes of the file itself were read."""
        self._packed += size

    def spend(self, size: int) -> None:
        """A member of this size is about to be unpacked. Raises `BadInput` if it may not be."""
        self._check(self._unpacked + size, BadInput)
        self._unpacked += size

    def stream(self, size: int) -> None:
        """A stream gave more bytes. It holds no memory, so it may go on for as long as it gives articles."""
        self._fruitless += size
        self._check(self._fruitless, Damaged)

    def renew(self) -> None:
        """An article was read."""
        self._fruitless = 0

    def _check(self, size: int, error: type[BadInput]) -> None:
        if size > FREE_BYTES + MAX_RATIO * self._packed:
            raise error(f"It unpacks past the limit of {MAX_RATIO} times the size of the file.")


def opened(raw: IO[bytes], allowance: Allowance, *, outermost: bool) -> tuple[bytes, io.BufferedReader]:
    """The first bytes and the whole stream, after any decompression."""
    stream = _Peeked(raw, (lambda chunk: allowance.earn(len(chunk))) if outermost else None)
    # Twice, since a browser may compress what was compressed already.
    for _ in range(2):
        for magic, decompressor in _DECOMPRESSORS.items():
            if re.match(magic, stream.head):
                unpacked = decompressor(io.BufferedReader(stream, PIECE))
                stream = _Peeked(unpacked, lambda chunk: allowance.stream(_cost(chunk)))
                break
    return stream.head, io.BufferedReader(stream, PIECE)


@contextmanager
def on_disk(raw: IO[bytes], head: bytes, stream: IO[bytes], allowance: Allowance) -> Iterator[IO[bytes]]:
    """What `opened` gave as a real file, for the formats that keep their table of contents at the end."""
    if isinstance(getattr(raw, "raw", None), io.FileIO) and raw.seekable() and raw.tell() == len(head):
        raw.seek(0)
        if raw.read(len(head)) == head:
            allowance.earn(raw.seek(0, io.SEEK_END))
            yield raw
            return
    with tempfile.TemporaryFile() as copy:
        shutil.copyfileobj(stream, copy)
        copy.flush()
        yield copy


def _cost(chunk: bytes) -> int:
    return max(len(chunk), _LEAST_LINE * chunk.count(b"\n"), _LEAST_LINE * chunk.count(b"\r"))


class _Peeked(io.RawIOBase):
    """A stream with its first bytes put back, since a pipe cannot seek. Closing it leaves the stream open."""

    def __init__(self, stream: IO[bytes], count: Callable[[bytes], None] | None) -> None:
        self._stream = stream
        self._count = count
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
            chunk: bytes = getattr(self._stream, "read1", self._stream.read)(size)
        except (
            EOFError,
            zlib.error,
            gzip.BadGzipFile,
            lzma.LZMAError,
            zipfile.BadZipFile,
            tarfile.TarError,
        ) as error:
            raise Damaged("The compressed data is cut off or damaged; the rest cannot be read.") from error
        if self._count:
            self._count(chunk)
        return chunk
