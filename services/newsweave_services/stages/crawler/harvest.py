"""From an entry to its article: the feed's full text, else the page if it is the story, else the summary."""

import asyncio
from collections.abc import Mapping
from dataclasses import dataclass, field

from msgspec.structs import replace

from newsweave.feeds.entries import Entry
from newsweave.feeds.fetching import Access, FetchFailed
from newsweave.feeds.headlines import split_publisher
from newsweave.feeds.shortfalls import FULL, Shortfall
from newsweave.records import Article
from newsweave.store.feeds import Mark
from newsweave.text.urls import page_key
from newsweave_services.stages.crawler.politeness import Paused
from newsweave_services.stages.crawler.resources import Resources
from newsweave_services.stages.crawler.stories import Story, Visit

PAGE_ATTEMPTS = 6


@dataclass
class Harvest:
    """`article` is None when there is nothing better than what was sent before.

    `text` is "full" or a `Shortfall`, and is empty if the full text that was sent before stands.
    """

    key: str
    mark: Mark
    article: Article | None
    text: str = FULL
    failure: FetchFailed | None = None
    lookalikes: set[str] = field(default_factory=set)


async def harvest(
    place: Resources, access: Access, entries: list[Entry], marks: Mapping[str, Mark]
) -> list[Harvest]:
    visits = [Visit(place, access, entry) if entry.needs_page() else None for entry in entries]
    await asyncio.gather(*(visit.open() for visit in visits if visit))
    pairs = zip(entries, visits, strict=True)
    return await asyncio.gather(
        *(_one(place, entry, visit, marks.get(entry.key())) for entry, visit in pairs)
    )


async def _one(place: Resources, entry: Entry, visit: Visit | None, earlier: Mark | None) -> Harvest:
    mark = Mark(entry.version(), place.client.store.clock(), entry.stamp())
    if earlier:
        mark = replace(mark, first_seen=earlier.first_seen, url=earlier.url, counted=earlier.counted)
    article = replace(entry.article(), url=mark.url or entry.url)
    if visit is None:
        return Harvest(entry.key(), mark, article, FULL if entry.full else Shortfall.UNLINKED)
    story = await visit.story()
    if story.page and _is_fuller(story, entry):
        article = _from_page(article, entry, story.page, story.text)
        # Once sent, an article keeps its address, or its correction would count as another article.
        if earlier is None and page_key(story.page.url) != page_key(entry.url):
            article.url = story.page.url
            mark = replace(mark, url=story.page.url)
        if not story.failure:
            return Harvest(entry.key(), mark, article)
    text = story.failure.shortfall if story.failure else FULL
    found = Harvest(entry.key(), mark, article, text, story.failure, story.lookalikes)
    return await _fall_back(place, found, entry, earlier)


def _is_fuller(story: Story, entry: Entry) -> bool:
    """A part of the story must be much longer than the summary, which tells of all of it."""
    if entry.posted and not story.failure:
        return True
    return len(story.text) > (2 if story.failure else 1) * len(entry.text)


def _from_page(article: Article, entry: Entry, page: Article, text: str) -> Article:
    title, source = split_publisher(entry, page.title)
    # All that a plain sitemap knows is when the page last changed.
    undated = entry.published is None or not (entry.title or entry.text)
    return replace(
        article,
        text=text,
        title=(page.title or title) if entry.posted else (title or page.title),
        source=source,
        published=page.published if undated and page.published is not None else article.published,
    )


async def _fall_back(place: Resources, summary: Harvest, entry: Entry, earlier: Mark | None) -> Harvest:
    """The summary goes in at once, as the entry may leave the feed. A page that comes later corrects it."""
    assert summary.article is not None
    retried = earlier if earlier and earlier.version == summary.mark.version else None
    if summary.failure and summary.failure.temporary:
        failures = (retried.failures if retried else 0) + (not isinstance(summary.failure, Paused))
        summary.mark = replace(summary.mark, wanted=failures < PAGE_ATTEMPTS, failures=failures)
    known = await place.lanes.store(place.client.store.intake.knows, summary.article.url)
    has_full_text = known and not (earlier and earlier.summary)
    summary.mark = replace(summary.mark, summary=not has_full_text)
    if has_full_text:
        summary.article, summary.text = None, ""
    # Only a part of the story can be more than the summary that was sent before.
    elif retried and summary.article.text == entry.text:
        summary.article = None
    return summary
