"""What every outgoing request shares: its address as it was written, the proxy, and whom TLS trusts."""

import os
import re
import socket
import ssl
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any
from urllib.parse import quote, urlsplit
from urllib.request import proxy_bypass_environment  # type: ignore[attr-defined]

import aiohttp
from yarl import URL

from newsweave.errors import BadInput
from newsweave.feeds.addresses import host_of
from newsweave.settings import Settings
from newsweave.text.urls import without_dots
from newsweave.trust import client_context

_MUST_BE_QUOTED = re.compile(r'[^!-~]+|["<>]|%(?![0-9A-Fa-f]{2})')
# OpenSSL's codes for a chain that ends at an authority which is not in the store.
_UNKNOWN_ISSUER = (2, 18, 19, 20, 21)


class Transport:
    """The way out, as the settings describe it. Raises `BadInput` for a wrong `proxy` or `ca_file`."""

    def __init__(self, settings: Settings) -> None:
        self._proxy = _proxy_address(settings.proxy) if settings.proxy else None
        self._direct = {"no": ",".join(settings.no_proxy)}
        self._tls = _tls_context(settings.ca_file)

    def connector(self, sockets: Callable[[Any], socket.socket] | None = None) -> aiohttp.TCPConnector:
        """A pool of connections. `sockets` makes each socket, and may refuse to."""
        return aiohttp.TCPConnector(
            ssl=self._tls, limit=0, socket_factory=sockets, ttl_dns_cache=300, keepalive_timeout=5
        )

    def proxy_for(self, url: str) -> URL | None:
        """The proxy that a request to this address goes through, if any."""
        parts = urlsplit(url)
        places = (parts.hostname or "", parts.netloc.rpartition("@")[2])
        direct = any(proxy_bypass_environment(place, self._direct) for place in places)
        return None if direct else self._proxy


def as_written(url: str) -> URL:
    """The address for aiohttp, which would otherwise requote it and so break a signed link.

    >>> as_written("http://herald.example/a%2Cb/é?q=it%27s 5%#top").raw_path_qs
    '/a%2Cb/%C3%A9?q=it%27s%205%25'
    """
    parts = urlsplit(url)
    target = without_dots(parts.path) + (f"?{parts.query}" if parts.query else "")
    quoted = _MUST_BE_QUOTED.sub(lambda found: quote(found[0], safe=""), target)
    return URL(f"{URL(f'{parts.scheme}://{parts.netloc}')}{quoted}", encoded=True)


def explained(error: Exception) -> str:
    """What went wrong, to follow a host's name. The library's own messages quote addresses, secrets too."""
    if isinstance(error, aiohttp.ClientHttpProxyError):
        return f"cannot be reached: the proxy answered {error.status}"
    if isinstance(error, aiohttp.ClientConnectorCertificateError):
        cause = error.certificate_error
        reason = f"has a bad certificate: {getattr(cause, 'verify_message', 'unknown')}".rstrip(".")
        unknown = getattr(cause, "verify_code", 0) in _UNKNOWN_ISSUER
        return reason + (" (NEWSWEAVE_CA_FILE adds an authority of your own)" if unknown else "")
    if isinstance(error, aiohttp.ClientSSLError):
        return "failed to set up TLS"
    if isinstance(error, aiohttp.ClientConnectorDNSError):
        return f"cannot be reached: {error.host} was not found in DNS"
    if isinstance(error, aiohttp.ClientConnectorError):
        way = " through the proxy" if isinstance(error, aiohttp.ClientProxyConnectionError) else ""
        return f"cannot be reached{way}: {os.strerror(error.errno) if error.errno else 'no address answered'}"
    if isinstance(error, TimeoutError):
        return "did not answer in time"
    if isinstance(error, aiohttp.ClientConnectionError | OSError):
        return "closed the connection"
    if isinstance(error, ValueError):
        return "was given a malformed address"
    return "sent a broken or cut-off reply"


def _proxy_address(typed: str) -> URL:
    address = typed if "://" in typed else f"http://{typed}"
    try:
        host_of(address)
        return URL(address)
    except (BadInput, ValueError):
        raise BadInput("NEWSWEAVE_PROXY must be an HTTP proxy, as in http://proxy.example:3128.") from None


@cache
def _tls_context(ca_file: str) -> ssl.SSLContext:
    context = client_context()
    context.set_alpn_protocols(["http/1.1"])
    if ca_file:
        try:
            context.load_verify_locations(Path(ca_file).expanduser())
        except OSError as error:
            cause = "it holds no certificate in PEM" if isinstance(error, ssl.SSLError) else error.strerror
            raise BadInput(f"NEWSWEAVE_CA_FILE ({ca_file}) cannot be read: {cause}.") from error
    return context
