"""Fetches the story behind an entry's link: past forwarding pages, over all its pages, and not a barrier."""

import logging
import re
from dataclasses import dataclass, field

from newsweave.errors import BadInput
from newsweave.feeds import pagination
from newsweave.feeds.addresses import host_of
from newsweave.feeds.barriers import Comparison, Verdict
from newsweave.feeds.entries import Entry
from newsweave.feeds.fetching import Access, FetchFailed, Reply
from newsweave.feeds.pages import MAX_PAGE_BYTES, Page, examine_page
from newsweave.feeds.shortfalls import Shortfall
from newsweave.intake.completion import LIMITS
from newsweave.records import Article
from newsweave.text.markup import decode
from newsweave.text.urls import page_key
from newsweave_services.stages.crawler.resources import Resources

log = logging.getLogger(__name__)

_FORWARDS = 3
# A page with more text than this that refreshes itself is not there only to forward.
_FORWARDING_CHARACTERS = 200
_DOOR = re.compile(r"[^?]*/(?:consent|log-?in|sign-?in|(subscribe|paywall))(?:[./?]|$)", re.I)
_REASONS = {
    Shortfall.BLOCKED: "It is blocked: a challenge or a notice stands in the story's place.",
    Shortfall.PAYWALL: "The story is behind a paywall.",
    Shortfall.MISSING: "The story is not at its address.",
    Shortfall.UNREADABLE: "It has no text; it may need JavaScript.",
    Shortfall.OVERLONG: f"The story has over {pagination.MAX_PAGES} pages, or is too long for an article.",
}


@dataclass
class Story:
    """`text` is as much of it as was found: all, unless there is a `failure`.

    `lookalikes` are the keys of other pages that had the text of a barrier which was met here.
    """

    page: Article | None = None
    text: str = ""
    failure: FetchFailed | None = None
    lookalikes: set[str] = field(default_factory=set)


class Visit:
    """Has two steps, so that all the pages of a batch are noted before any is judged."""

    def __init__(self, place: Resources, access: Access, entry: Entry) -> None:
        self._place, self._access, self._entry = place, access, entry
        self._feeds = place.client.store.feeds
        self._opened: tuple[Page, Comparison] | FetchFailed

    async def open(self) -> None:
        lanes = self._place.lanes
        try:
            page = await self._arrive()
        except FetchFailed as failure:
            self._opened = failure
            return
        comparison = await lanes.pages(Comparison, self._entry, page)
        if fingerprints := comparison.fingerprints():
            url = page.article.url
            await lanes.store(self._feeds.note_paragraphs, host_of(page.address), page_key(url), fingerprints)
        self._opened = page, comparison

    async def story(self) -> Story:
        if isinstance(self._opened, FetchFailed):
            return Story(failure=self._opened)
        (page, comparison), lanes = self._opened, self._place.lanes
        repeated: dict[str, str] = {}
        if fingerprints := comparison.fingerprints():
            repeated = await lanes.store(self._feeds.repeated_paragraphs, host_of(page.address), fingerprints)
        verdict = await lanes.pages(comparison.verdict, repeated)
        if verdict.shortfall:
            return Story(page.article, verdict.text, _failure(verdict.shortfall), set(repeated.values()))
        story = Story(page.article, verdict.text)
        try:
            await self._read_on(story, page)
        except FetchFailed as failure:
            story.failure = failure
        return story

    async def _arrive(self) -> Page:
        page = await self._fetch(self._entry.url)
        for _ in range(_FORWARDS):
            leads_on = page.refresh and page_key(page.refresh) != page_key(page.address)
            if not leads_on or len(page.article.text) > _FORWARDING_CHARACTERS:
                break
            page = await self._fetch(page.refresh)
        return page

    async def _read_on(self, story: Story, first: Page) -> None:
        page, visited = first, {page_key(first.address)}
        while page.next and page_key(page.next) not in visited:
            if len(visited) == pagination.MAX_PAGES:
                raise _failure(Shortfall.OVERLONG)
            visited.add(page_key(page.next))
            page = await self._fetch(page.next, first.address, len(visited))
            verdict = await self._place.lanes.pages(_judge_later, first, page)
            if verdict.shortfall:
                raise _failure(verdict.shortfall)
            if not (longer := pagination.continued(story.text, verdict.text)):
                return
            if len(longer) > LIMITS["text"]:
                raise _failure(Shortfall.OVERLONG)
            story.text = longer

    async def _fetch(self, url: str, first: str = "", number: int = 1) -> Page:
        reply = await self._place.politeness.linked(url, self._access, limit=MAX_PAGE_BYTES)
        _check_destination(reply.url, url)
        try:
            return await self._place.lanes.pages(_read, reply, url, first, number)
        except BadInput as error:
            raise FetchFailed(str(error), temporary=False, shortfall=Shortfall.UNREADABLE) from error
        except Exception as error:
            # One page that breaks a parser must not hold back its feed at every poll.
            log.debug("A page could not be read.", exc_info=True)
            reason = f"Reading it raised {type(error).__name__}."
            raise FetchFailed(reason, temporary=False, shortfall=Shortfall.UNREADABLE) from error


def _failure(shortfall: Shortfall) -> FetchFailed:
    return FetchFailed(_REASONS[shortfall], temporary=False, shortfall=shortfall)


def _judge_later(first: Page, page: Page) -> Verdict:
    """A later page need share no word with the entry. It has no text if it is another story."""
    verdict = Comparison(Entry(), page).verdict()
    return (
        verdict
        if verdict.shortfall or pagination.same_headline(first.article.title, page.article.title)
        else Verdict()
    )


def _check_destination(url: str, link: str) -> None:
    if not page_key(url):
        raise FetchFailed("It redirects to a home page.", temporary=False, shortfall=Shortfall.MISSING)
    if (door := _DOOR.match(url)) and not _DOOR.match(link):
        reason = "It redirects to a log-in, an offer or a request for consent."
        raise FetchFailed(
            reason, temporary=False, shortfall=Shortfall.PAYWALL if door[1] else Shortfall.BLOCKED
        )


def _read(reply: Reply, link: str, first: str, number: int) -> Page:
    if reply.media_type == "text/plain" and not reply.content.lstrip().startswith(b"<"):
        return Page(Article(text=decode(reply.content, reply.charset), url=link), reply.url)
    if reply.media_type and not reply.media_type.startswith("text/") and "html" not in reply.media_type:
        raise BadInput("It is not a web page.")
    page = examine_page(reply.content, reply.url, reply.charset, first=first, number=number)
    # Within a site a temporary redirect may end at an address that many links share. One that leaves the
    # site is a short link or a click counter.
    if page.article.url == reply.url != reply.moved_to and host_of(reply.url) == host_of(link):
        page.article.url = link
    return page
