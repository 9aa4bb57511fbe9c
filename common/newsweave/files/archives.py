"""The files in a folder, a ZIP archive or a tar archive, less what lies beside news."""

import tarfile
import zipfile
import zlib
from collections.abc import Iterator
from pathlib import Path, PurePosixPath
from typing import IO

from newsweave.errors import BadInput
from newsweave.files.items import Member, Unopened
from newsweave.files.streams import Allowance

# What lies beside saved pages and mailboxes.
_NOT_NEWS = frozenset(
    ".avif .css .db .gif .ico .ini .jpeg .jpg .js .msf .png .svg .webp .woff2".split()  # noqa: SIM905
)
_HIDDEN = (".", "~$", "__MACOSX")
_DELIVERED = ("cur", "new")
# What an empty member is charged, so that their number has a limit too.
_LEAST_BYTES = 4096
_ENCRYPTED = 1


def folder_files(folder: Path) -> Iterator[Path]:
    """In the order of the names, so that the later of two versions is the same on every machine."""
    paths = sorted(folder.iterdir())
    if _is_maildir(folder):
        # Its own folders have a dot before their names. The rest are indexes and half-written messages.
        paths = [path for path in paths if path.name in _DELIVERED or _is_maildir(path)]
    for path in paths:
        if path.is_file() and _is_wanted(PurePosixPath(path.name)):
            yield path
        elif path.is_dir() and not path.is_symlink() and not _belongs_to_page(path):
            yield from folder_files(path) if _is_maildir(path) or not path.name.startswith(_HIDDEN) else ()


def open_zip(file: IO[bytes]) -> zipfile.ZipFile:
    try:
        return zipfile.ZipFile(file)
    except (zipfile.BadZipFile, NotImplementedError, ValueError, OSError) as error:
        raise BadInput("The ZIP archive, workbook or Word file is damaged or cut off.") from error


def zip_members(archive: zipfile.ZipFile, allowance: Allowance) -> Iterator[Member | Unopened]:
    """`zipfile` holds a member to its declared size."""
    for info in sorted(archive.infolist(), key=lambda info: info.filename):
        if not info.filename or info.is_dir() or not _is_wanted(PurePosixPath(info.filename)):
            continue
        try:
            stream = _unzipped(archive, info, allowance)
        except BadInput as error:
            yield Unopened(info.filename, str(error))
            continue
        with stream:
            yield Member(info.filename, stream)


def tar_members(stream: IO[bytes], allowance: Allowance) -> Iterator[Member | Unopened]:
    """In the archive's order, as it is streamed. Links are not followed."""
    try:
        with tarfile.open(fileobj=stream, mode="r|", errors="replace") as archive:
            for info in archive:
                allowance.spend(info.size if info.issparse() else 0)
                if info.isfile() and _is_wanted(PurePosixPath(info.name)):
                    yield from (Member(info.name, file) for file in [archive.extractfile(info)] if file)
    except (tarfile.TarError, RecursionError, ValueError) as error:
        raise BadInput("The tar archive is cut off or damaged; the rest cannot be read.") from error


def _unzipped(archive: zipfile.ZipFile, info: zipfile.ZipInfo, allowance: Allowance) -> IO[bytes]:
    if info.flag_bits & _ENCRYPTED:
        raise BadInput("It has a password; unpack the archive first.")
    # With the other methods, zipfile unpacks all that it reads at once, however much that is.
    if info.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise BadInput("It is packed by another method than deflate; unpack the archive first.")
    allowance.spend(max(info.file_size, _LEAST_BYTES))
    try:
        return archive.open(info)
    except (zipfile.BadZipFile, NotImplementedError, ValueError, OSError, zlib.error) as error:
        raise BadInput("It is damaged.") from error


def _is_wanted(path: PurePosixPath) -> bool:
    following = [*path.parts[1:], ""]
    hidden = any(
        part.startswith(_HIDDEN) and part != ".." and after not in _DELIVERED
        for part, after in zip(path.parts, following, strict=False)
    )
    return not hidden and path.suffix.lower() not in _NOT_NEWS


def _is_maildir(folder: Path) -> bool:
    return (folder / "cur").is_dir() and ((folder / "new").is_dir() or (folder / "tmp").is_dir())


def _belongs_to_page(folder: Path) -> bool:
    """A browser saves a page's frames and scripts in a folder named after it."""
    page = folder.name.removesuffix("_files")
    return page != folder.name and any(folder.with_name(page + end).exists() for end in (".html", ".htm"))
