"""Reads what a subscription stands for: a feed, the feed behind a home page, or the sitemaps of an index."""

from dataclasses import dataclass, field

from newsweave.errors import BadInput
from newsweave.feeds.discovery import discover
from newsweave.feeds.entries import Entry, Feed
from newsweave.feeds.fetching import Access, FetchFailed, Reply
from newsweave.feeds.reading import WebPage, parse_feed
from newsweave.feeds.sitemaps import newest, worth_following
from newsweave.store.feeds import Subscription
from newsweave_services.stages.crawler.resources import Resources

MAX_SITEMAPS = 10
MAX_SITEMAP_ENTRIES = 1000
# Some servers answer 304 for ever.
POLLS_BETWEEN_FULL_FETCHES = 20

_INDEX_DEPTH = 2


@dataclass
class Reading:
    """`whole` says that `entries` is all that the feed lists now: no part was unchanged or failed."""

    title: str = ""
    entries: list[Entry] = field(default_factory=list)
    validators: dict[str, tuple[str, str]] = field(default_factory=dict)
    moved_to: str = ""
    modified: bool = False
    whole: bool = True
    warning: str = ""


class Reader:
    """Works for one poll."""

    def __init__(self, place: Resources, feed: Subscription, access: Access) -> None:
        self._place = place
        self._feed = feed
        self._access = access
        self._known = feed.validators if feed.polls_since_full < POLLS_BETWEEN_FULL_FETCHES else {}
        self._reading = Reading()
        self._sitemaps_left = MAX_SITEMAPS

    async def read(self) -> Reading:
        """Raises `FetchFailed` or `BadInput`."""
        url, reading, politeness = self._feed.url, self._reading, self._place.politeness
        reply = await politeness.subscribed(url, self._access, self._conditions(url))
        try:
            document = await self._parse(reply)
        except WebPage:
            # A feed that has worked and now shows a page is down; what that page links to is not it.
            if self._feed.last_success is not None:
                raise
            reply, document = await discover(
                reply, lambda link: politeness.subscribed(link, self._access, {})
            )
        reading.moved_to = reply.moved_to
        reading.title = document.title if document else ""
        await self._take(url, reply, document, depth=0)
        if reply.moved_to and url in reading.validators:
            reading.validators[reply.moved_to] = reading.validators.pop(url)
        return reading

    def _conditions(self, url: str) -> dict[str, str]:
        """Both validators, exactly as they came: servers compare them as strings."""
        pairs = zip(("If-None-Match", "If-Modified-Since"), self._known.get(url, ("", "")), strict=True)
        return {name: value for name, value in pairs if value}

    async def _parse(self, reply: Reply) -> Feed | None:
        if reply.status == 304:
            return None
        return await self._place.lanes.feeds(parse_feed, reply.content, reply.url, reply.charset)

    async def _take(self, url: str, reply: Reply, document: Feed | None, depth: int) -> None:
        reading = self._reading
        if document is None:
            if url not in self._known:
                raise BadInput("The server answered 304 Not Modified to a request that set no condition.")
            reading.whole = False
            reading.validators[url] = self._known[url]
        elif document.kind == "opml":
            raise BadInput(
                "It is an OPML list of feeds: save it, and give the file to `newsweave feeds add`."
            )
        elif document.kind == "sitemap-index":
            # No validators are kept: an index may stay the same while its sitemaps change.
            await self._follow(document, depth + 1)
        else:
            sitemap = document.kind == "sitemap"
            reading.entries += newest(document.entries, MAX_SITEMAP_ENTRIES) if sitemap else document.entries
            reading.modified = True
            if document.cut_off:
                reading.whole, reading.warning = False, "It is cut off; its whole entries were read."
            elif reply.etag or reply.modified:
                reading.validators[url] = (reply.etag, reply.modified)

    async def _follow(self, index: Feed, depth: int) -> None:
        """One bad sitemap does not hold back the others; if all are bad, the poll fails."""
        failures: list[FetchFailed | BadInput] = []
        urls = worth_following(index, self._sitemaps_left) if depth <= _INDEX_DEPTH else []
        self._sitemaps_left -= len(urls)
        for url in urls:
            try:
                reply = await self._place.politeness.linked(url, self._access, self._conditions(url))
                await self._take(url, reply, await self._parse(reply), depth)
            except (FetchFailed, BadInput) as error:
                failures.append(error)
                self._reading.whole, self._reading.warning = False, f"A sitemap cannot be read. {error}"
        if failures and len(failures) == len(urls):
            raise failures[0]
