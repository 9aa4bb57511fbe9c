"""From an entry to its article: the feed's full text, else the page, else the summary."""

import logging
import re
from dataclasses import dataclass

from msgspec.structs import replace

from newsweave.errors import BadInput
from newsweave.feeds.entries import Entry
from newsweave.feeds.fetching import Access, FetchFailed, Reply
from newsweave.feeds.pages import MAX_PAGE_BYTES, read_page
from newsweave.records import Article
from newsweave.store.feeds import Mark
from newsweave.text.markup import decode
from newsweave.text.urls import page_key
from newsweave_services.stages.crawler.politeness import Paused
from newsweave_services.stages.crawler.resources import Resources

log = logging.getLogger(__name__)

PAGE_ATTEMPTS = 6

_BARRIER = re.compile(r"[^?]*/(?:consent|log-?in|sign-?in|subscribe|paywall)(?:[./?]|$)", re.I)


@dataclass
class Harvest:
    """`article` is None when there is nothing better than what was sent before."""

    key: str
    mark: Mark
    article: Article | None
    failure: FetchFailed | None = None


async def harvest(place: Resources, access: Access, entry: Entry, earlier: Mark | None) -> Harvest:
    first_seen, filed_under = (
        (earlier.first_seen, earlier.url) if earlier else (place.client.store.clock(), "")
    )
    mark = Mark(entry.version(), first_seen, entry.stamp(), filed_under)
    article = replace(entry.article(), url=filed_under or entry.url)
    if not entry.needs_page():
        return Harvest(entry.key(), mark, article)
    try:
        page = await _fetch_page(place, access, entry.url)
    except FetchFailed as failure:
        return await _fall_back(place, Harvest(entry.key(), mark, article, failure), earlier)
    if len(page.text) <= len(entry.text):
        return await _fall_back(place, Harvest(entry.key(), mark, article), earlier)
    # Once sent, an article keeps its address, or its correction would count as another article.
    if earlier is None and page_key(page.url) != page_key(entry.url):
        article.url = page.url
        mark = replace(mark, url=page.url)
    # All that a plain sitemap knows is when the page last changed.
    if page.published is not None and (entry.published is None or not (entry.title or entry.text)):
        article.published = page.published
    return Harvest(entry.key(), mark, replace(article, text=page.text, title=entry.title or page.title))


async def _fall_back(place: Resources, summary: Harvest, earlier: Mark | None) -> Harvest:
    """The summary goes in at once, as the entry may leave the feed. A page that comes later corrects it."""
    assert summary.article is not None
    retried = earlier if earlier and earlier.version == summary.mark.version else None
    if summary.failure and summary.failure.temporary:
        failures = (retried.failures if retried else 0) + (not isinstance(summary.failure, Paused))
        summary.mark = replace(summary.mark, wanted=failures < PAGE_ATTEMPTS, failures=failures)
    known = await place.lanes.store(place.client.store.intake.knows, summary.article.url)
    has_full_text = known and not (earlier and earlier.summary)
    summary.mark = replace(summary.mark, summary=not has_full_text)
    if has_full_text or retried:
        summary.article = None
    return summary


async def _fetch_page(place: Resources, access: Access, url: str) -> Article:
    reply = await place.politeness.linked(url, access, limit=MAX_PAGE_BYTES)
    try:
        return await place.lanes.pages(_read, reply, url)
    except BadInput as error:
        raise FetchFailed(str(error), temporary=False) from error
    except Exception as error:
        # One page that breaks a parser must not hold back its feed at every poll.
        log.debug("A page could not be read.", exc_info=True)
        raise FetchFailed(f"Reading it raised {type(error).__name__}.", temporary=False) from error


def _read(reply: Reply, link: str) -> Article:
    if not page_key(reply.url) or (_BARRIER.match(reply.url) and not _BARRIER.match(link)):
        raise BadInput("It redirects to a home page, a log-in or a request for consent.")
    if reply.media_type == "text/plain" and not reply.content.lstrip().startswith(b"<"):
        return Article(text=decode(reply.content, reply.charset), url=link)
    if reply.media_type and not reply.media_type.startswith("text/") and "html" not in reply.media_type:
        raise BadInput("It is not a web page.")
    page = read_page(reply.content, reply.url, reply.charset)
    # A temporary redirect may end at an address that many links share.
    if page.url == reply.url != reply.moved_to:
        page.url = link
    return page
