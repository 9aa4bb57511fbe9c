"""What a user hands to `feeds add` or `feeds check`: an address, or a file."""

import asyncio
import os
import re
from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from newsweave.errors import BadInput
from newsweave.feeds.addresses import host_of, web_address, without_secrets
from newsweave.feeds.entries import Entry, Feed
from newsweave.feeds.reading import WebPage, parse_feed
from newsweave.settings import Settings
from newsweave.text.markup import MAX_BYTES, decode, decompressed

_HOST_FIRST = re.compile(r"(?:localhost|[\w-]+(?:\.[\w-]+)+)(?::\d+)?(?:[/?]\S*)?")
_FILE_NAME = re.compile(r"[^/]*\.(?:opml|xml|rss|atom|rdf|jsonl?|txt|csv|html?|gz)", re.I)


def read_addresses(sources: Iterable[str]) -> tuple[dict[str, str], list[str]]:
    """Titles by address, and what was skipped in files. Raises `BadInput` for a source that gives no feed."""
    titles: dict[str, str] = {}
    skipped = []
    for source in sources:
        if _is_address(source):
            titles.setdefault(web_address(source), "")
            continue
        listed = _read_list(source)
        usable = [entry for entry in listed.entries if _is_usable(entry.url)]
        if not usable:
            raise BadInput(f"{source} lists no feed with an http or https address.")
        for entry in listed.entries:
            if _is_usable(entry.url):
                titles.setdefault(web_address(entry.url), entry.title)
            else:
                skipped.append(f'{source}: "{without_secrets(entry.url)}" is not an http or https address.')
        if listed.cut_off:
            skipped.append(f"{source} is cut off, and may have listed more feeds.")
    return titles, skipped


def read_source(source: str, settings: Settings) -> tuple[str, Feed]:
    """The feed at an address or in a file, and where it was found. Raises `BadInput` or `FetchFailed`."""
    shown = without_secrets(source)
    if not _is_address(source):
        return source, _parse(source, _read_file(source))
    from newsweave.feeds.fetching import FetchFailed

    url = web_address(source)
    try:
        # In a thread of its own, since the caller may be running an event loop already, as a notebook is.
        with ThreadPoolExecutor(1) as thread:
            return thread.submit(asyncio.run, _fetch(url, settings)).result()
    except (BadInput, FetchFailed) as error:
        raise BadInput(f"{shown} cannot be read. {error}") from error


async def _fetch(url: str, settings: Settings) -> tuple[str, Feed]:
    from newsweave.feeds.discovery import discover
    from newsweave.feeds.fetching import Access, Fetcher

    access = Access(host_of(url))
    async with Fetcher(settings) as fetcher:
        reply = await fetcher.get(url, access)
        try:
            feed = parse_feed(reply.content, reply.url, reply.charset)
        except WebPage:
            reply, feed = await discover(reply, lambda link: fetcher.get(link, access))
    return without_secrets(reply.url), feed


def _is_address(source: str) -> bool:
    return _looks_like_address(source) and not os.path.isfile(source)  # noqa: PTH113 (Path raises for a long name)


def _looks_like_address(text: str) -> bool:
    if "://" in text:
        return True
    return bool(_HOST_FIRST.fullmatch(text.strip())) and not _FILE_NAME.fullmatch(text)


def _is_usable(text: str) -> bool:
    try:
        return _looks_like_address(text) and bool(web_address(text))
    except BadInput:
        return False


def _read_list(source: str) -> Feed:
    content = _read_file(source)
    text = decode(content).lstrip("\ufeff \t\r\n")
    if not text.startswith(("<", "{", "[")):
        lines = (line.strip() for line in text.splitlines())
        return Feed(kind="opml", entries=[Entry(url=line) for line in lines if line and line[0] != "#"])
    listed = _parse(source, content)
    if listed.kind != "opml":
        raise BadInput(
            f"{source} is a saved feed, not a list of feeds: add its address, or `ingest` the file."
        )
    return listed


def _read_file(source: str) -> bytes:
    try:
        with Path(source).expanduser().open("rb") as file:
            return decompressed(file.read(MAX_BYTES + 1))
    except FileNotFoundError as error:
        raise BadInput(f'"{source}" is neither a file nor a web address.') from error
    except OSError as error:
        raise BadInput(f"{source} cannot be read: {error.strerror}.") from error
    except BadInput as error:
        raise BadInput(f"{source} cannot be read. {error}") from error


def _parse(source: str, content: bytes) -> Feed:
    try:
        return parse_feed(content)
    except BadInput as error:
        raise BadInput(f"{source} cannot be read. {error}") from error
