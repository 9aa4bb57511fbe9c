"""From an address that a user gave to the feed that it stands for."""

from collections.abc import Awaitable, Callable
from urllib.parse import urljoin

from newsweave.errors import BadInput
from newsweave.feeds.entries import Feed
from newsweave.feeds.fetching import FetchFailed, Reply
from newsweave.feeds.pages import feed_links
from newsweave.feeds.reading import parse_feed
from newsweave.text.urls import page_key

_LINKS_TRIED = 4
_USUAL_PATHS = ("/feed", "/rss", "/feed.xml", "/rss.xml", "/atom.xml", "/index.xml", "/news-sitemap.xml")


async def discover(page: Reply, get: Callable[[str], Awaitable[Reply]]) -> tuple[Reply, Feed]:
    """The first feed that a web page leads to, else, for a home page, one at a usual path.

    The reply's `moved_to` is the feed's address. Raises `BadInput`, or `FetchFailed` if it may work later.
    """
    linked = feed_links(page.content, page.url, page.charset)[:_LINKS_TRIED]
    guessed = [] if page_key(page.url) else [urljoin(page.url, path) for path in _USUAL_PATHS]
    problem = ""
    for url in dict.fromkeys(linked + guessed):
        try:
            reply = await get(url)
            feed = parse_feed(reply.content, reply.url, reply.charset)
        except (FetchFailed, BadInput) as error:
            # Going on would settle for a lesser feed because the right one was down for a moment.
            if isinstance(error, FetchFailed) and error.temporary and url in linked:
                raise
            problem = problem or str(error)
            continue
        if feed.kind != "opml":
            reply.moved_to = reply.moved_to or url
            return reply, feed
    if linked:
        raise BadInput(f"It is a web page, and the feed that it names cannot be read. {problem}".strip())
    raise BadInput("It is a web page that leads to no feed.")
