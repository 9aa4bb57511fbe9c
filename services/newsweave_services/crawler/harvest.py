"""From an entry to its article: the feed's full text, else the page, else the summary."""

import logging
from dataclasses import dataclass

from msgspec.structs import replace

from newsweave.errors import BadInput, Unavailable
from newsweave.records import Article
from newsweave.sources.entries import Entry
from newsweave.sources.fetching import Access, FetchFailed, Reply
from newsweave.sources.markup import decode
from newsweave.sources.pages import MAX_PAGE_BYTES, read_page
from newsweave.sources.urls import page_key
from newsweave.store.feeds import Mark
from newsweave_services.crawler.politeness import Paused
from newsweave_services.crawler.workplace import Workplace

log = logging.getLogger(__name__)

PAGE_ATTEMPTS = 6


@dataclass
class Harvest:
    """`article` is None when there is nothing better than what was sent before."""

    key: str
    mark: Mark
    article: Article | None
    failure: FetchFailed | None = None


class Harvester:
    """Works for one poll."""

    def __init__(self, place: Workplace, access: Access) -> None:
        self._place = place
        self._access = access
        self._told_to_wait: FetchFailed | None = None

    async def harvest(self, entry: Entry, earlier: Mark | None) -> Harvest:
        mark = Mark(entry.version(), earlier.first_seen if earlier else self._place.client.store.clock())
        article, failure = entry.article(), None
        # An entry with an id of its own shares its link, so the page there is not its article.
        if entry.url and not entry.full and not entry.id:
            try:
                page = await self._page(entry.url)
            except FetchFailed as error:
                failure = error
            else:
                if len(page.text) > len(entry.text):
                    article = _merged(entry, page)
            if article.text == entry.text:
                return await self._summary(entry, mark, earlier, failure)
        return Harvest(entry.key(), mark, _dated(article, mark, earlier))

    async def _summary(
        self, entry: Entry, mark: Mark, earlier: Mark | None, failure: FetchFailed | None
    ) -> Harvest:
        """The summary goes in at once, as the entry may leave the feed; a page that comes later corrects it."""
        again = earlier is not None and earlier.version == mark.version
        if failure and failure.temporary:
            failures = (earlier.failures if earlier and again else 0) + (not isinstance(failure, Paused))
            mark = replace(mark, wanted=failures < PAGE_ATTEMPTS, failures=failures)
        known = self._place.client.store.intake.knows
        summary = (earlier is not None and earlier.summary) or not await self._place.lanes.store(
            known, entry.url
        )
        article = _dated(entry.article(), mark, earlier) if summary and not again else None
        return Harvest(entry.key(), replace(mark, summary=summary), article, failure)

    async def _page(self, url: str) -> Article:
        if self._told_to_wait:
            raise Paused("The feed's site", self._told_to_wait.retry_after)
        try:
            reply = await self._place.politeness.linked(url, self._access, limit=MAX_PAGE_BYTES)
            return await self._place.lanes.pages(_read, reply, url)
        except FetchFailed as error:
            if error.status == 503 and error.retry_after:
                self._told_to_wait = error
            raise
        except BadInput as error:
            raise FetchFailed(str(error), temporary=False) from error
        except Unavailable:
            raise
        except Exception as error:
            # One page that breaks a parser must not hold back its feed at every poll.
            log.debug("A page could not be read.", exc_info=True)
            raise FetchFailed(f"Reading it raised {type(error).__name__}.", temporary=False) from error


def _read(reply: Reply, link: str) -> Article:
    if not page_key(reply.url):
        raise BadInput("It redirects to a home page.")
    if reply.media_type == "text/plain" and not reply.content.lstrip().startswith(b"<"):
        return Article(text=decode(reply.content, reply.charset), url=link)
    if reply.media_type and not reply.media_type.startswith("text/") and "html" not in reply.media_type:
        raise BadInput("It is not a web page.")
    page = read_page(reply.content, reply.url, reply.charset)
    # A redirect may end at a page that many links share, asking for consent or a password.
    if page.url == reply.url and reply.url != reply.moved_to:
        page.url = link
    return page


def _merged(entry: Entry, page: Article) -> Article:
    published = page.published if entry.published is None else entry.published
    return Article(text=page.text, title=entry.title or page.title, url=page.url, published=published)


def _dated(article: Article, mark: Mark, earlier: Mark | None) -> Article:
    """An undated article keeps the time when it was first seen, however often it is edited."""
    return replace(article, published=mark.first_seen) if earlier and article.published is None else article
