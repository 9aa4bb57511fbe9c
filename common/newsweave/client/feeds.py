"""Subscriptions: adding, listing, removing, exporting and trying out feeds."""

from __future__ import annotations

import builtins
import os
from collections import Counter
from collections.abc import Iterable
from contextlib import suppress

import msgspec

from newsweave.client.session import Session
from newsweave.display import moment
from newsweave.errors import BadInput, NotFound
from newsweave.feeds.addresses import feed_id, host_of, web_address, without_secrets
from newsweave.feeds.shortfalls import FULL
from newsweave.store.feeds import Subscription

Given = str | os.PathLike[str]


class FeedStatus(msgspec.Struct, kw_only=True):
    """A subscription. `url` has its secrets masked; `failures` counts the polls that have failed in a row.

    Of its `articles`, `full_text` are whole stories. `summaries` counts the rest by cause, as "paywall".
    """

    id: str
    url: str
    title: str
    articles: int
    failures: int
    last_success: str | None
    last_error: str | None
    last_error_at: str | None
    next_poll: str | None
    full_text: int = 0
    summaries: dict[str, int] = {}


class Subscribed(msgspec.Struct, kw_only=True):
    """What came of adding feeds. `skipped` says why, for each outline of an OPML file that was of no use."""

    added: list[FeedStatus]
    existing: list[FeedStatus]
    skipped: list[str]


class CheckedEntry(msgspec.Struct, kw_only=True):
    """`text` is what the feed itself holds: the whole article if `full`, else a summary.

    `source` is the publisher, where an aggregator names one.
    """

    title: str | None
    url: str | None
    published: str | None
    text: str
    full: bool
    source: str | None = None


class CheckedFeed(msgspec.Struct, kw_only=True):
    """What the crawler would find. `url` is where the feed turned out to be."""

    url: str
    kind: str
    title: str
    cut_off: bool
    entries: list[CheckedEntry]


class Subscriptions:
    """`client.feeds`."""

    def __init__(self, session: Session) -> None:
        self._session = session

    def add(self, sources: Given | Iterable[Given]) -> Subscribed:
        """Subscribe to addresses of feeds or home pages, and to those in OPML files or plain lists.

        Nothing is fetched here: a running crawler polls each at once. One wrong argument adds nothing.
        """
        from newsweave.feeds.subscribing import read_addresses

        titles, skipped = read_addresses(_each(sources))
        feeds = self._session.store.feeds
        before = {feed.id for feed in feeds.all()}
        wanted = [
            Subscription(id=feed_id(url), url=url, title=name, trusted=host_of(url))
            for url, name in titles.items()
        ]
        ids = dict.fromkeys(feeds.add(wanted))
        now = {status.id: status for status in self.list()}
        return Subscribed(
            added=[now[feed] for feed in ids if feed in now and feed not in before],
            existing=[now[feed] for feed in ids if feed in now and feed in before],
            skipped=skipped,
        )

    def list(self) -> builtins.list[FeedStatus]:
        """Every subscription, by host."""
        feeds = self._session.store.feeds
        due = feeds.next_polls()
        return [_status(feed, due.get(feed.id)) for feed in feeds.all()]

    def remove(self, feeds: str | Iterable[str]) -> builtins.list[FeedStatus]:
        """Unsubscribe by address (in any spelling, past or present), id or title. The articles stay."""
        listed = self.list()
        found = {status.id: status for status in (self._find(name, listed) for name in _each(feeds))}
        for feed in found:
            self._session.store.feeds.remove(feed)
        return [*found.values()]

    def export(self) -> str:
        """The subscriptions as OPML, with their addresses whole."""
        from newsweave.feeds.opml import write_opml

        feeds = self._session.store.feeds.all()
        return write_opml((feed.title or host_of(feed.url), feed.url) for feed in feeds)

    def check(self, source: Given) -> CheckedFeed:
        """Read a feed, sitemap, OPML file or home page, from an address or a file. Nothing is stored."""
        from newsweave.feeds.subscribing import read_source

        where, feed = read_source(os.fspath(source), self._session.settings)
        entries = [
            CheckedEntry(
                title=entry.title or None,
                url=entry.url or None,
                published=_moment(entry.published),
                text=entry.text,
                full=entry.full,
                source=entry.source or None,
            )
            for entry in feed.entries
        ]
        return CheckedFeed(url=where, kind=feed.kind, title=feed.title, cut_off=feed.cut_off, entries=entries)

    def _find(self, name: str, listed: builtins.list[FeedStatus]) -> FeedStatus:
        spelled = name
        with suppress(BadInput):
            spelled = self._session.store.feeds.spelled(feed_id(web_address(name)))
        found = [feed for feed in listed if feed.id in (name, spelled)] or [
            feed
            for feed in listed
            if name and name.casefold() in (feed.url.casefold(), feed.title.casefold())
        ]
        if len(found) > 1:
            raise BadInput(
                f'"{name}" fits several feeds; give an id: {", ".join(feed.id for feed in found)}.'
            )
        if not found:
            raise NotFound(f'There is no feed "{without_secrets(name)}"; `newsweave feeds list` shows them.')
        return found[0]


def _each(given: Given | Iterable[Given]) -> list[str]:
    return [os.fspath(one) for one in ([given] if isinstance(given, str | os.PathLike) else given)]


def _moment(seconds: float | None) -> str | None:
    return None if seconds is None else moment(seconds)


def _status(feed: Subscription, due: float | None) -> FeedStatus:
    return FeedStatus(
        id=feed.id,
        url=without_secrets(feed.url),
        title=feed.title,
        articles=feed.articles,
        failures=feed.failures,
        last_success=_moment(feed.last_success),
        last_error=feed.last_error or None,
        last_error_at=_moment(feed.last_error_at),
        next_poll=_moment(due),
        full_text=feed.texts.get(FULL, 0),
        summaries={cause: count for cause, count in Counter(feed.texts).most_common() if cause != FULL},
    )
