"""Subscriptions, the leases by which crawlers share them, and the turns that crawlers take at a host."""

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import msgspec

from newsweave.store.connection import Connection, lua

FEEDS = "nw:feeds"
DUE = "nw:feeds:due"
SPELLINGS = "nw:feeds:spellings"
OWNERS = "nw:run:feeds:owners"

_PARAGRAPHS_SECONDS = 7 * 86400
_MOST_PARAGRAPHS = 5000


class Subscription(msgspec.Struct, kw_only=True, omit_defaults=True):
    """A feed and all that is remembered between its polls. Its id is `HOST/DIGEST`, and is safe to log."""

    id: str
    url: str
    title: str = ""
    # The host that it may reach at a private address.
    trusted: str = ""
    # (ETag, Last-Modified) by address: a sitemap index has several.
    validators: dict[str, tuple[str, str]] = {}
    polls_since_full: int = 0
    # The interval between polls, as a multiple of `poll_seconds`.
    slack: float = 1.0
    failures: int = 0
    articles: int = 0
    # Its articles by their text: "full", or the cause of having less.
    texts: dict[str, int] = {}
    last_success: float | None = None
    last_error: str = ""
    last_error_at: float | None = None


class Mark(msgspec.Struct, array_like=True, frozen=True):
    """What was done about one version of an entry."""

    version: str
    first_seen: float
    stamp: str = ""
    # The address that its article goes by, if that is not its link.
    url: str = ""
    # Only its summary was sent, which a later summary may therefore replace.
    summary: bool = False
    # Its page is to be tried again, having failed so many times.
    wanted: bool = False
    failures: int = 0
    # Where its article is counted in the feed's `texts`. Empty if it is not, as a copy is not.
    counted: str = ""


class Feeds:
    def __init__(self, connection: Connection) -> None:
        self._redis = connection.redis
        self._script = connection.redis.register_script(lua("feeds.lua"))

    def add(self, subscriptions: Sequence[Subscription]) -> list[str]:
        """Subscribe, or leave a known feed as it is; either is due at once. Returns their ids."""
        pairs = [part for feed in subscriptions for part in (feed.id, msgspec.json.encode(feed))]
        return list(self._run("add", *pairs))

    def remove(self, feed: str) -> None:
        self._run("remove", feed)

    def move(self, feed: str, spelling: str) -> bool:
        """Note another spelling of a feed. If that is subscribed too, this one is dropped: False."""
        return bool(self._run("move", feed, spelling))

    def spelled(self, spelling: str) -> str:
        """The id of the feed that has, or once had, the address with this id."""
        return str(self._redis.hget(SPELLINGS, spelling) or spelling)

    def all(self) -> list[Subscription]:
        return sorted(map(_decoded, self._redis.hvals(FEEDS)), key=lambda feed: feed.id)

    def next_polls(self) -> dict[str, float]:
        """When each feed is due. One that is being polled is due when its lease ends."""
        return dict(self._redis.zrange(DUE, 0, -1, withscores=True))

    def count(self) -> int:
        return int(self._redis.hlen(FEEDS))

    def health(self) -> tuple[int, int]:
        """How many feeds there are, and how many failed their last poll."""
        feeds = self.all()
        return len(feeds), sum(feed.failures > 0 for feed in feeds)

    def claim(
        self, owner: str, seconds: float, limit: int, per_host: int, held: Iterable[str]
    ) -> list[Subscription]:
        """Lease due feeds, longest due first, so that with those `held` no host has more than `per_host`."""
        hosts = [feed.partition("/")[0] for feed in held]
        return [_decoded(feed) for feed in self._run("claim", owner, seconds, limit, per_host, *hosts)]

    def renew(self, owner: str, seconds: float, feeds: Iterable[str]) -> set[str]:
        """Extend leases. Returns the feeds that are still the owner's."""
        return set(self._run("renew", owner, seconds, *feeds))

    def release(self, owner: str, feeds: Iterable[str]) -> None:
        """Give feeds back unfinished, for any crawler to take at once."""
        self._run("renew", owner, 0, *feeds)

    def marks(self, feed: str) -> dict[str, Mark]:
        stored = self._redis.hgetall(f"nw:feed:{feed}:entries")
        return {key: msgspec.json.decode(mark, type=Mark) for key, mark in stored.items()}

    def save(
        self, owner: str, feed: Subscription, marks: Mapping[str, Mark | None], next_in: float | None = None
    ) -> bool:
        """Store progress if the lease is still the owner's. `next_in` ends it; None deletes a mark."""
        pairs = [
            part for key, mark in marks.items() for part in (key, msgspec.json.encode(mark) if mark else "")
        ]
        wait = "" if next_in is None else next_in
        return bool(self._run("save", owner, feed.id, msgspec.json.encode(feed), wait, *pairs))

    def note_paragraphs(self, host: str, page: str, fingerprints: Sequence[str]) -> None:
        """Remember for some days that a page of this host had these paragraphs."""
        self._run("note", _paragraphs_key(host), page, _PARAGRAPHS_SECONDS, _MOST_PARAGRAPHS, *fingerprints)

    def repeated_paragraphs(self, host: str, fingerprints: Sequence[str]) -> dict[str, str]:
        """Those that two or more of the host's pages had, each with the first of these pages."""
        pages = self._redis.hmget(_paragraphs_key(host), fingerprints)
        noted = zip(fingerprints, pages, strict=True)
        return {fingerprint: page[1:] for fingerprint, page in noted if page and page.startswith("+")}

    def take_turn(self, host: str, gap: float) -> float:
        """Zero if a request may go now, which closes the host for `gap` seconds; else the time to wait."""
        key = f"nw:run:host:{host}:turn"
        if self._redis.set(key, 1, nx=True, px=math.ceil(gap * 1000)):
            return 0.0
        return max(int(self._redis.pttl(key)), 1) / 1000

    def pause(self, host: str, seconds: float, *, pages_only: bool = False) -> None:
        """Keep every crawler away from a host. A longer pause that is already running stands."""
        key, milliseconds = _pause_key(host, pages_only), math.ceil(seconds * 1000)
        pipeline = self._redis.pipeline()
        pipeline.set(key, 1, nx=True, px=milliseconds).pexpire(key, milliseconds, gt=True).execute()

    def paused_for(self, host: str, *, page: bool = False) -> float:
        keys = {_pause_key(host, False), _pause_key(host, page)}
        return max(0, *(int(self._redis.pttl(key)) for key in keys)) / 1000

    def _run(self, operation: str, *arguments: str | bytes | float) -> Any:
        return self._script(keys=[FEEDS, DUE, SPELLINGS, OWNERS], args=[operation, *arguments])


def _paragraphs_key(host: str) -> str:
    return f"nw:run:host:{host}:paragraphs"


def _pause_key(host: str, pages_only: bool) -> str:
    return f"nw:run:host:{host}:{'pages-paused' if pages_only else 'paused'}"


def _decoded(stored: str) -> Subscription:
    return msgspec.json.decode(stored, type=Subscription)
