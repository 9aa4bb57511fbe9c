"""HTTP within limits of time, size, redirects and where a feed may lead. No message quotes an address."""

import asyncio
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
from yarl import URL

from newsweave.errors import BadInput, NewsweaveError
from newsweave.feeds.addresses import Allowed, host_of, is_local_name
from newsweave.feeds.robots import AGENT
from newsweave.feeds.shortfalls import BY_STATUS, Shortfall
from newsweave.feeds.transport import Transport, as_written, explained
from newsweave.settings import Settings
from newsweave.text.markup import MAX_BYTES
from newsweave.version import __version__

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

    def __init__(
        self,
        reason: str,
        *,
        temporary: bool,
        status: int = 0,
        retry_after: float = 0,
        shortfall: Shortfall = Shortfall.UNREACHABLE,
    ) -> None:
        super().__init__(reason)
        self.temporary = temporary
        self.status = status
        self.retry_after = retry_after
        self.shortfall = BY_STATUS.get(status, shortfall)


class Forbidden(FetchFailed):
    """The address is private, and this feed may not lead there."""

    def __init__(self, host: str) -> None:
        reason = f"{host} is a private address; list it in NEWSWEAVE_ALLOW_HOSTS to allow it."
        super().__init__(reason, temporary=False, shortfall=Shortfall.DISALLOWED)


@dataclass
class Access:
    """The one host that a subscription may reach at a private address: the one that the user typed.

    It is forgotten once that host answers from a public address, so that changing its DNS gains nothing.
    """

    host: str = ""

    def forget(self, host: str) -> None:
        if host == self.host:
            self.host = ""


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


@dataclass
class _Request:
    url: str
    host: str
    headers: Mapping[str, str]
    cookies: aiohttp.CookieJar
    limit: int


class Fetcher:
    """An HTTP client to use in `async with`."""

    def __init__(self, settings: Settings) -> None:
        self._allowed = Allowed(settings.allow_hosts)
        self._transport = Transport(settings)
        self._seconds = settings.fetch_seconds
        contact = f"; +{' '.join(settings.contact.split())}" if settings.contact else ""
        self._headers = {
            "User-Agent": f"{AGENT}/{__version__} (news feed reader{contact})",
            "Accept": _ACCEPT,
        }

    async def __aenter__(self) -> Self:
        # Two pools, so that a connection opened for a trusted host is never lent to another feed.
        self._guarded = self._transport.connector(self._guarded_socket)
        self._trusting = self._transport.connector()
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
        # Some sites set a cookie and redirect to the same page. No cookie outlives its fetch.
        cookies = aiohttp.CookieJar(unsafe=True, quote_cookie=False)
        for _ in range(MAX_REDIRECTS + 1):
            try:
                host = host_of(url)
            except BadInput:
                raise FetchFailed(
                    "It leads to an address that is not http or https.", temporary=False
                ) from None
            async with gate(url):
                started = time.monotonic()
                reply = await self._attempt(_Request(url, host, headers or {}, cookies, limit), access, left)
                left -= time.monotonic() - started
            if not reply.location:
                reply.moved_to = moved_to
                return reply
            url = reply.location
            if permanent := permanent and reply.status in _PERMANENT:
                moved_to = url
        raise FetchFailed(f"It redirects more than the limit of {MAX_REDIRECTS} times.", temporary=False)

    async def _attempt(self, request: _Request, access: Access, seconds: float) -> Reply:
        try:
            async with asyncio.timeout(seconds):
                return await self._route(request, access)
        except TimeoutError:
            reason = f"{request.host} did not finish its reply within the limit of {self._seconds:g} seconds."
            raise FetchFailed(reason, temporary=True) from None
        except (aiohttp.ClientError, aiohttp.http.HttpProcessingError, OSError, ValueError) as error:
            raise FetchFailed(f"{request.host} {explained(error)}.", temporary=True) from None

    async def _route(self, request: _Request, access: Access) -> Reply:
        host, proxy = request.host, self._transport.proxy_for(request.url)
        if self._allowed.host(host):
            return await self._send(request, self._trusting, proxy)
        if proxy:
            await self._check_name(request, access)
            return await self._send(request, self._trusting, proxy)
        try:
            return await self._send(request, self._guarded, on_answer=lambda: access.forget(host))
        except aiohttp.ClientConnectorError as error:
            if _REFUSAL not in str(error.os_error):
                raise
            if host != access.host:
                raise Forbidden(host) from None
        return await self._send(request, self._trusting)

    async def _check_name(self, request: _Request, access: Access) -> None:
        """The proxy opens the socket, so all that can be judged is what the name means on this machine."""
        name = (as_written(request.url).raw_host or "").rstrip(".")
        addresses = await _look_up(name)
        if addresses and all(map(self._allowed.address, addresses)):
            access.forget(request.host)
        elif (addresses or is_local_name(name)) and request.host != access.host:
            raise Forbidden(request.host)

    async def _send(
        self,
        request: _Request,
        pool: aiohttp.TCPConnector,
        proxy: URL | None = None,
        on_answer: Callable[[], None] = lambda: None,
    ) -> Reply:
        session = aiohttp.ClientSession(
            connector=pool,
            connector_owner=False,
            headers=self._headers,
            cookie_jar=request.cookies,
            timeout=aiohttp.ClientTimeout(),
            max_field_size=2**16,
        )
        url, headers = as_written(request.url), request.headers
        async with session, session.get(url, headers=headers, proxy=proxy, allow_redirects=False) as response:
            on_answer()
            return await _read(request.url, response, request.limit)

    def _guarded_socket(self, target: Any) -> socket.socket:
        """Sees the very address that is about to be connected to, after every look-up."""
        family, kind, protocol, _, address = target
        if not self._allowed.address(address[0]):
            raise OSError(_REFUSAL)
        return socket.socket(family, kind, protocol)


async def _look_up(name: str) -> list[str]:
    """No address if the name is unknown here: in many offices only the proxy can look up the internet."""
    try:
        found = await asyncio.get_running_loop().getaddrinfo(name, None, type=socket.SOCK_STREAM)
    except socket.gaierror:
        return []
    return [str(address[0]) for *_, address in found]


async def _read(url: str, response: aiohttp.ClientResponse, limit: int) -> Reply:
    headers, status = response.headers, response.status
    if status in _REDIRECTS and headers.get("Location"):
        return Reply(url, status, location=_redirected(url, _header(headers, "Location")))
    if status >= 300 and status != 304:
        wait = retry_after(headers.get("Retry-After", ""), time.time())
        who = "proxy" if status == 407 else "server"
        raise FetchFailed(
            f"The {who} answered {status} {responses.get(status, '')}".strip() + ".",
            temporary=status >= 500 or status in (407, 408, 425, 429),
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
