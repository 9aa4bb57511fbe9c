"""HTTP within limits of time, size, redirects and where a feed may lead. No message quotes an address."""

import asyncio
import os
import socket
import time
from collections.abc import Callable, Mapping
from contextlib import AbstractAsyncContextManager, nullcontext, suppress
from dataclasses import dataclass
from email.utils import mktime_tz, parsedate_tz
from http.client import responses
from typing import Any, Self
from urllib.parse import urljoin, urlsplit

import aiohttp

from newsweave.errors import BadInput, NewsweaveError
from newsweave.feeds.addresses import Allowed, host_of
from newsweave.settings import Settings
from newsweave.text.markup import MAX_BYTES
from newsweave.version import __version__

AGENT = "newsweave"
MAX_REDIRECTS = 10
MAX_RETRY_AFTER = 24 * 3600

_REDIRECTS = (301, 302, 303, 307, 308)
_PERMANENT = (301, 308)
# Known by its words: when a host's addresses fail in different ways, only their messages survive.
_REFUSAL = "refused as a private address"
_ACCEPT = "application/rss+xml, application/atom+xml, application/feed+json, text/html;q=0.9, */*;q=0.8"

# Entered around each request of a chain of redirects, with that request's address.
Gate = Callable[[str], AbstractAsyncContextManager[object]]


class FetchFailed(NewsweaveError):
    """No usable reply came. It is `temporary` if asking again later may help."""

    def __init__(self, reason: str, *, temporary: bool, status: int = 0, retry_after: float = 0) -> None:
        super().__init__(reason)
        self.temporary = temporary
        self.status = status
        self.retry_after = retry_after


class Forbidden(FetchFailed):
    """The address is private, and this feed may not lead there."""

    def __init__(self, host: str) -> None:
        reason = f"{host} is a private address; list it in NEWSWEAVE_ALLOW_HOSTS to allow it."
        super().__init__(reason, temporary=False)


@dataclass
class Access:
    """The one host that a subscription may reach at a private address: the one that the user typed.

    It is forgotten once that host answers from a public address, so that changing its DNS gains nothing.
    """

    host: str = ""


@dataclass
class Reply:
    """`url` is where the redirects ended, and `moved_to` where the permanent ones at their start did."""

    url: str
    status: int
    content: bytes = b""
    charset: str = ""
    media_type: str = ""
    etag: str = ""
    modified: str = ""
    location: str = ""
    moved_to: str = ""


class Fetcher:
    """An HTTP client to use in `async with`."""

    def __init__(self, settings: Settings) -> None:
        self._allowed = Allowed(settings.allow_hosts)
        self._seconds = settings.fetch_seconds
        contact = f"; +{' '.join(settings.contact.split())}" if settings.contact else ""
        self._agent = f"{AGENT}/{__version__} (news feed reader{contact})"

    async def __aenter__(self) -> Self:
        # Two pools, so that a connection opened for a trusted host is never lent to another feed.
        self._guarded = self._session(self._guarded_socket)
        self._trusting = self._session(None)
        return self

    async def __aexit__(self, *_: object) -> None:
        await self._guarded.close()
        await self._trusting.close()

    async def get(
        self,
        url: str,
        access: Access,
        *,
        headers: Mapping[str, str] | None = None,
        limit: int = MAX_BYTES,
        gate: Gate = lambda _: nullcontext(),
    ) -> Reply:
        """A reply with content, or a 304. Raises `FetchFailed`. Time spent at the gate is not counted."""
        left, moved_to, permanent = self._seconds, "", True
        for _ in range(MAX_REDIRECTS + 1):
            try:
                host = host_of(url)
            except BadInput:
                raise FetchFailed(
                    "It leads to an address that is not http or https.", temporary=False
                ) from None
            async with gate(url):
                started = time.monotonic()
                reply = await self._attempt(url, host, access, headers or {}, limit, left)
                left -= time.monotonic() - started
            if not reply.location:
                reply.moved_to = moved_to
                return reply
            url = reply.location
            if permanent := permanent and reply.status in _PERMANENT:
                moved_to = url
        raise FetchFailed(f"It redirects more than the limit of {MAX_REDIRECTS} times.", temporary=False)

    async def _attempt(
        self, url: str, host: str, access: Access, headers: Mapping[str, str], limit: int, seconds: float
    ) -> Reply:
        try:
            async with asyncio.timeout(seconds):
                async with await self._open(url, host, access, headers) as response:
                    return await _read(url, response, limit)
        except TimeoutError:
            reason = f"{host} did not finish its reply within the limit of {self._seconds:g} seconds."
            raise FetchFailed(reason, temporary=True) from None
        except (aiohttp.ClientError, aiohttp.http.HttpProcessingError, OSError, ValueError) as error:
            raise FetchFailed(f"{host} {_explained(error)}.", temporary=True) from None

    async def _open(
        self, url: str, host: str, access: Access, headers: Mapping[str, str]
    ) -> aiohttp.ClientResponse:
        if not self._allowed.host(host):
            try:
                response = await self._guarded.get(url, headers=headers, allow_redirects=False)
            except aiohttp.ClientConnectorError as error:
                if _REFUSAL not in str(error.os_error):
                    raise
                if host != access.host:
                    raise Forbidden(host) from None
            else:
                if host == access.host:
                    access.host = ""
                return response
        return await self._trusting.get(url, headers=headers, allow_redirects=False)

    def _guarded_socket(self, target: Any) -> socket.socket:
        """Sees the very address that is about to be connected to, after every look-up."""
        family, kind, protocol, _, address = target
        if not self._allowed.address(address[0]):
            raise OSError(_REFUSAL)
        return socket.socket(family, kind, protocol)

    def _session(self, sockets: Callable[[Any], socket.socket] | None) -> aiohttp.ClientSession:
        return aiohttp.ClientSession(
            connector=aiohttp.TCPConnector(
                limit=0, socket_factory=sockets, ttl_dns_cache=300, keepalive_timeout=5
            ),
            headers={"User-Agent": self._agent, "Accept": _ACCEPT},
            cookie_jar=aiohttp.DummyCookieJar(),
            timeout=aiohttp.ClientTimeout(),
            max_field_size=2**16,
        )


async def _read(url: str, response: aiohttp.ClientResponse, limit: int) -> Reply:
    headers, status = response.headers, response.status
    if status in _REDIRECTS and headers.get("Location"):
        return Reply(url, status, location=_redirected(url, _header(headers, "Location")))
    if status >= 300 and status != 304:
        wait = retry_after(headers.get("Retry-After", ""), time.time())
        raise FetchFailed(
            f"The server answered {status} {responses.get(status, '')}".strip() + ".",
            temporary=status >= 500 or status in (408, 425, 429),
            status=status,
            retry_after=wait,
        )
    too_large = FetchFailed(f"The reply is larger than the limit of {limit // 2**20} MB.", temporary=False)
    if (response.content_length or 0) > limit:
        raise too_large
    content = bytearray()
    async for chunk in response.content.iter_chunked(2**16):
        content += chunk
        if len(content) > limit:
            raise too_large
    return Reply(
        url,
        status,
        bytes(content),
        charset=response.charset or "",
        media_type=response.content_type if "Content-Type" in headers else "",
        etag=_header(headers, "ETag"),
        modified=_header(headers, "Last-Modified"),
    )


def _redirected(url: str, location: str) -> str:
    """A user name and password follow a redirect on their own host only, and never from https to http."""
    old, new = urlsplit(url), urlsplit(urljoin(url, location))
    login, _, place = old.netloc.rpartition("@")
    if login and new.netloc == place and new.scheme in (old.scheme, "https"):
        new = new._replace(netloc=old.netloc)
    return new.geturl()


def _header(headers: Mapping[str, str], name: str) -> str:
    """Bytes that are not UTF-8 arrive as surrogates, which can be neither stored nor sent back."""
    return headers.get(name, "").encode(errors="ignore").decode()


def retry_after(value: str, now: float) -> float:
    """The seconds that a Retry-After header asks for, as a number or as a date (RFC 9110, section 10.2.3)."""
    seconds = 0.0
    with suppress(ValueError, OverflowError):
        seconds = mktime_tz(date) - now if (date := parsedate_tz(value)) else float(value)
    return min(seconds, MAX_RETRY_AFTER) if seconds > 0 else 0.0


def _explained(error: Exception) -> str:
    """The library's own messages quote the address, secrets and all."""
    if isinstance(error, aiohttp.ClientConnectorCertificateError):
        return (
            f"has a bad certificate: {getattr(error.certificate_error, 'verify_message', 'unknown')}".rstrip(
                "."
            )
        )
    if isinstance(error, aiohttp.ClientSSLError):
        return "failed to set up TLS"
    if isinstance(error, aiohttp.ClientConnectorDNSError):
        return "was not found in DNS"
    if isinstance(error, aiohttp.ClientConnectorError):
        return f"cannot be reached: {os.strerror(error.errno) if error.errno else 'no address answered'}"
    if isinstance(error, aiohttp.ClientConnectionError | OSError):
        return "closed the connection"
    return (
        "was given a malformed address" if isinstance(error, ValueError) else "sent a broken or cut-off reply"
    )
