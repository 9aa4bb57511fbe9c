"""The scheduler's state in a file, so that a restart need not read the whole window. It is only a cache.

The file is a header and a pickle. Loading a pickle runs code, so one that another user could have written
is passed over, as is one that is damaged, or from other code or another epoch of the store.
"""

import fcntl
import hashlib
import logging
import os
import pickle
import struct
import sys
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache, partial
from pathlib import Path
from typing import IO, Any

import numpy as np

import newsweave
from newsweave.display import redacted
from newsweave.settings import Settings

log = logging.getLogger(__name__)

# A digest of the code and the epoch, and the checksum of what follows.
_HEADER = struct.Struct("<16sI")
_BLOCK = 1 << 20


class SavedIndex:
    def __init__(self, settings: Settings) -> None:
        server = hashlib.blake2b(redacted(settings.redis_url).encode(), digest_size=4).hexdigest()
        name = f"index-{server}" if settings.redis_url else "index"
        self.path = Path(settings.data_dir).expanduser() / f"{name}.cache"

    def load(self, epoch: str) -> Any:
        """What was saved, or None if that cannot be used."""
        try:
            with self.path.open("rb") as file:
                if not (reason := _unfit(file, epoch)):
                    file.seek(_HEADER.size)
                    return pickle.load(file)
        except FileNotFoundError:
            return None
        except OSError as error:
            reason = f"cannot be read ({error.strerror})"
        log.info("The saved index %s %s, so it is built again.", self.path, reason)
        return None

    def save(self, state: object, epoch: str) -> None:
        """Replace the file in one step. A failure is only logged, as the scheduler can do without."""
        unfinished = self.path.with_suffix(".partial")
        try:
            with self._alone():
                try:
                    _write(unfinished, state, epoch)
                    unfinished.replace(self.path)
                finally:
                    unfinished.unlink(missing_ok=True)
        except BlockingIOError:
            pass  # Another scheduler on this machine is saving its own.
        except OSError as error:
            log.warning(
                "The index cannot be saved to %s (%s); a restart will be slow.", self.path, error.strerror
            )

    @contextmanager
    def _alone(self) -> Iterator[None]:
        self.path.parent.mkdir(parents=True, exist_ok=True, mode=0o700)
        with self.path.with_suffix(".lock").open("ab") as lock:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
            yield


class _Summing:
    """A file that keeps the checksum of what is written to it."""

    def __init__(self, file: IO[bytes]) -> None:
        self._file, self.checksum = file, 0

    def write(self, content: bytes) -> int:
        self.checksum = zlib.crc32(content, self.checksum)
        return self._file.write(content)


def _write(path: Path, state: object, epoch: str) -> None:
    path.unlink(missing_ok=True)
    with open(path, "xb", opener=partial(os.open, mode=0o600)) as file:
        file.seek(_HEADER.size)
        summing = _Summing(file)
        pickle.dump(state, summing, protocol=5)
        file.seek(0)
        file.write(_HEADER.pack(_stamp(epoch), summing.checksum))


def _unfit(file: IO[bytes], epoch: str) -> str:
    status = os.fstat(file.fileno())
    if status.st_uid != os.geteuid() or status.st_mode & 0o022:
        return "could have been written by another user"
    stamp, checksum = _HEADER.unpack(file.read(_HEADER.size).ljust(_HEADER.size))
    if stamp != _stamp(epoch):
        return "is from another version of newsweave or of the store"
    found = 0
    while block := file.read(_BLOCK):
        found = zlib.crc32(block, found)
    return "" if found == checksum and status.st_size > _HEADER.size else "is damaged"


def _stamp(epoch: str) -> bytes:
    return hashlib.blake2b(_code() + epoch.encode(), digest_size=16).digest()


@cache
def _code() -> bytes:
    """Of the source itself, as a checkout changes without a new version number."""
    digest = hashlib.blake2b(f"{sys.version} {np.__version__}".encode())
    for folder in Path(newsweave.__file__).parent, Path(__file__).parent:
        for path in sorted(folder.rglob("*.py")):
            digest.update(path.read_bytes())
    return digest.digest()
