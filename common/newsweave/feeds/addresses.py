"""Which addresses a feed may send the crawler to, and how a subscription's address is spelled."""

import hashlib
import ipaddress
import re
from collections.abc import Iterable
from contextlib import suppress
from urllib.parse import urlsplit

from newsweave.display import redacted
from newsweave.errors import BadInput
from newsweave.text.urls import canonical_url

# IPv6 ranges whose last 32 bits are an IPv4 address: NAT64 (RFC 6052), compatible and translated.
_CARRIERS = [ipaddress.ip_network(prefix) for prefix in ("64:ff9b::/96", "::/96", "::ffff:0:0:0/96")]
_GLOBAL_UNICAST = ipaddress.ip_network("2000::/3")
_THIS_MACHINE = ("localhost", "127.0.0.1", "::1")
_LOCAL_SUFFIXES = (".localhost", ".localdomain", ".local", ".internal", ".home.arpa", ".lan", ".corp")
_SECRET = re.compile(r"([?&][\w.-]*(?:token|key|secret|auth|pass|pwd|sig|session)[\w.-]*=)[^&#]+", re.I)


def is_public(address: str) -> bool:
    """Whether an IP address belongs to the internet at large, however it is wrapped.

    >>> is_public("::ffff:10.0.0.1"), is_public("9.9.9.9")
    (False, True)
    """
    try:
        ip = ipaddress.ip_address(address)
    except ValueError:
        return False
    if isinstance(ip, ipaddress.IPv4Address):
        return ip.is_global and not ip.is_multicast
    if any(ip in carrier for carrier in _CARRIERS):
        return is_public(str(ipaddress.IPv4Address(int(ip) & 0xFFFFFFFF)))
    if carried := ip.ipv4_mapped or ip.sixtofour:
        return is_public(str(carried))
    return ip.is_global and ip in _GLOBAL_UNICAST


def host_of(url: str) -> str:
    """The host with any unusual port: what is trusted, paced and paused as one. Raises `BadInput`."""
    try:
        parts = urlsplit(url)
        name, port = (parts.hostname or "").rstrip(".").encode("idna").decode(), parts.port
    except ValueError:
        name = ""
    if not name or parts.scheme not in ("http", "https") or re.search(r"[^\w.:-]", name):
        raise BadInput(f"{redacted(url) if '://' in url else 'That'} is not an http or https address.")
    name = "localhost" if name in _THIS_MACHINE else name.removeprefix("www.")
    name = f"[{name}]" if ":" in name else name
    return name if port in (None, {"http": 80, "https": 443}[parts.scheme]) else f"{name}:{port}"


def is_loopback(host: str) -> bool:
    return bool(re.fullmatch(r"(?:localhost|127(?:\.\d+){3})(?::\d+)?", host))


def is_local_name(name: str) -> bool:
    """Whether a name can have no public address: a bare one, or one under a suffix kept for private use."""
    return "." not in name or name.endswith(_LOCAL_SUFFIXES)


def web_address(typed: str) -> str:
    """What a user means by `example.org/rss` or `feed://example.org/rss`. Raises `BadInput`."""
    url = re.sub(r"^feed:(?=https?:)", "", typed.strip(), flags=re.I)
    url = re.sub(r"^feed://", "http://", url, flags=re.I)
    if "://" not in url:
        url = f"{'http' if is_loopback(url.partition('/')[0]) else 'https'}://{url}"
    host_of(url)
    return url.partition("#")[0]


def without_secrets(url: str) -> str:
    """An address to show its owner: passwords and tokens are masked, and what tells feeds apart is kept."""
    return _SECRET.sub(r"\1***", re.sub(r"^(\w+://)[^/?#]*@", r"\1***@", url))


class Allowed:
    """The private hosts and networks that the `allow_hosts` setting opens to every feed."""

    def __init__(self, entries: Iterable[str]) -> None:
        self._hosts: set[str] = set()
        self._networks: list[ipaddress.IPv4Network | ipaddress.IPv6Network] = []
        for entry in entries:
            with suppress(ValueError):
                self._networks.append(ipaddress.ip_network(entry, strict=False))
                continue
            try:
                self._hosts.add(host_of(entry if "://" in entry else f"http://{entry}"))
            except BadInput as error:
                raise BadInput(
                    f'NEWSWEAVE_ALLOW_HOSTS has "{entry}", which is no host or network.'
                ) from error

    def host(self, host: str) -> bool:
        """Whether it is allowed by name. A name without a port stands for all its ports."""
        return host in self._hosts or re.sub(r":\d+$", "", host) in self._hosts

    def address(self, address: str) -> bool:
        """Whether any feed may lead to this IP address."""
        return is_public(address) or any(ipaddress.ip_address(address) in net for net in self._networks)


def feed_id(url: str) -> str:
    """The same for every spelling of a feed's address, and free of its secrets."""
    host, parts = host_of(url), urlsplit(canonical_url(url))
    spelling = f"{parts.path.rstrip('/')}?{parts.query}"
    return f"{host}/{hashlib.blake2b(spelling.encode(), digest_size=5).hexdigest()}"
