"""One poll of one feed. Progress is stored only after the articles that it stands for are safe."""

import asyncio
import logging
import random
import time
from collections import Counter, defaultdict
from collections.abc import Mapping
from urllib.parse import urlsplit

from msgspec.structs import replace

from newsweave import metrics
from newsweave.client.submission import Admission
from newsweave.errors import BadInput, NewerFormat, Unavailable
from newsweave.feeds.addresses import feed_id
from newsweave.feeds.entries import Entry
from newsweave.feeds.fetching import Access, FetchFailed
from newsweave.feeds.shortfalls import FULL
from newsweave.store.feeds import Mark, Subscription
from newsweave.text.urls import page_key
from newsweave_services.stages.crawler import pace
from newsweave_services.stages.crawler.documents import POLLS_BETWEEN_FULL_FETCHES, Reader, Reading
from newsweave_services.stages.crawler.harvest import Harvest, harvest
from newsweave_services.stages.crawler.politeness import Paused
from newsweave_services.stages.crawler.resources import Resources

log = logging.getLogger(__name__)

_BATCH_SIZE = 16
_HOSTS_AT_ONCE = 8
# An entry that leaves its feed is remembered for a while, since caches make feeds go back and forth.
_MARK_SECONDS = 3 * 86400
_TURNED_AWAY = (Admission.FOREIGN, Admission.TOO_LONG)


class _LeaseLost(Exception):
    """The feed was removed, or another crawler has taken it over."""


class Poll:
    def __init__(self, place: Resources, feed: Subscription) -> None:
        self._place = place
        self._feed = feed
        self._store = place.client.store
        self._base = place.client.settings.poll_seconds
        self._access = Access(feed.trusted)
        self._hosts_at_once = asyncio.Semaphore(_HOSTS_AT_ONCE)
        self._problems: list[str] = []
        # For each page that is still wanted, the seconds until it is worth another try.
        self._retries: list[float] = []
        self._lookalikes: set[str] = set()

    async def run(self) -> None:
        """Raises only what stops the whole crawler, such as `Unavailable`."""
        started = time.monotonic()
        try:
            outcome, wait = await self._attempt()
            self._feed.trusted = self._access.host
            # A little spread keeps feeds that were added together from staying in step.
            await self._place.lanes.store(self._save, {}, wait * random.uniform(1, 1.1))
        except _LeaseLost:
            outcome = "abandoned"
        metrics.FEED_POLLS.labels(outcome).inc()
        metrics.STAGE_SECONDS.labels("crawler").observe(time.monotonic() - started)

    async def _attempt(self) -> tuple[str, float]:
        """The outcome, and the seconds until the next poll."""
        try:
            reading = await Reader(self._place, self._feed, self._access).read()
            return "changed" if reading.modified else "unchanged", await self._digest(reading)
        except Paused as pause:
            return "postponed", pause.retry_after
        except FetchFailed as error:
            wait = max(self._fail(str(error)), error.retry_after)
            return "throttled" if error.retry_after else "failed", wait
        except BadInput as error:
            return "failed", self._fail(str(error))
        except (Unavailable, NewerFormat, _LeaseLost):
            raise
        except Exception as error:
            log.debug("The poll of %s broke.", self._feed.id, exc_info=True)
            return "failed", self._fail(f"Reading it raised {type(error).__name__}.")

    def _fail(self, reason: str) -> float:
        feed = self._feed
        if not feed.failures or reason != feed.last_error:
            log.warning("Feed %s failed, and will be tried again. %s", feed.id, reason)
        feed.failures += 1
        feed.last_error, feed.last_error_at = reason, self._store.clock()
        return pace.back_off(self._base, feed.failures)

    async def _digest(self, reading: Reading) -> float:
        feed, lanes = self._feed, self._place.lanes
        feed.title = feed.title or reading.title[:200]
        fresh, marks, stale = await lanes.feeds(self._compare, reading) if reading.modified else ([], {}, [])
        await asyncio.gather(*(self._collect(entries, marks) for entries in _by_host(fresh)))
        if self._lookalikes:
            await self._reconsider(reading.entries)
        if stale:
            await lanes.store(self._save, dict.fromkeys(stale))
        if reading.moved_to:
            if not await lanes.store(self._store.feeds.move, feed.id, feed_id(reading.moved_to)):
                log.info("Feed %s leads to another subscription, and was merged with it.", feed.id)
            feed.url = reading.moved_to
        # With pages still wanted, a 304 would hide the entries that lead to them.
        feed.validators = {} if self._retries else reading.validators
        self._succeed(reading, had_news=any(entry.key() not in marks for entry in fresh), worked=bool(fresh))
        return min([self._base * feed.slack, *self._retries])

    def _succeed(self, reading: Reading, *, had_news: bool, worked: bool) -> None:
        feed = self._feed
        in_full = reading.whole or feed.polls_since_full >= POLLS_BETWEEN_FULL_FETCHES
        feed.polls_since_full = 0 if in_full else feed.polls_since_full + 1
        feed.slack = pace.next_slack(feed.slack, had_news)
        if feed.failures:
            log.info("Feed %s works again.", feed.id)
        if feed.failures or worked:
            feed.last_error, feed.last_error_at = "", None
        feed.failures, feed.last_success = 0, self._store.clock()
        if problems := ([reading.warning] if reading.warning else self._problems):
            more = f" {len(problems) - 1} more had trouble too." if len(problems) > 1 else ""
            feed.last_error, feed.last_error_at = problems[0] + more, feed.last_success
            log.info("Feed %s: %s", feed.id, feed.last_error)

    def _compare(self, reading: Reading) -> tuple[list[Entry], dict[str, Mark], list[str]]:
        """The entries that need work, in the feed's order; the marks; and the keys that can be forgotten."""
        marks, cutoff = self._store.feeds.marks(self._feed.id), self._store.window.cutoff()
        latest: dict[str, Entry] = {}
        for entry in reading.entries:
            if (entry.published or 0) > (latest.setdefault(key := entry.key(), entry).published or 0):
                latest[key] = entry
        recent = {key: entry for key, entry in latest.items() if not _is_before(entry, cutoff)}
        if latest and not recent:
            self._problems.append("Every entry is older than the window; `newsweave window` widens it.")
        fresh = _needing_work(recent, marks)
        long_ago = self._store.clock() - _MARK_SECONDS
        stale = [key for key, mark in marks.items() if key not in latest and mark.first_seen < long_ago]
        return fresh, marks, stale if reading.whole else []

    async def _collect(self, entries: list[Entry], marks: dict[str, Mark]) -> None:
        """Submit in the feed's order, whichever page arrives first, since of two copies the first counts."""
        place = self._place
        async with self._hosts_at_once:
            for start in range(0, len(entries), _BATCH_SIZE):
                harvests = await harvest(place, self._access, entries[start : start + _BATCH_SIZE], marks)
                async with place.submitting:
                    await place.room()
                    await place.lanes.intake(self._submit, harvests)

    async def _reconsider(self, entries: list[Entry]) -> None:
        """A barrier may pass for a story until it is met again. The summary then takes its place."""
        marks = await self._place.lanes.store(self._store.feeds.marks, self._feed.id)
        doubted = {
            key: entry
            for entry in entries
            if (mark := marks.get(key := entry.key()))
            and mark.counted == FULL
            and page_key(mark.url or entry.url) in self._lookalikes
        }
        undone = {key: replace(marks[key], version="", summary=True) for key in doubted}
        await self._collect(list(doubted.values()), undone)

    def _submit(self, harvests: list[Harvest]) -> None:
        receipts = iter(self._place.client.submit(found.article for found in harvests if found.article))
        for found in harvests:
            outcome = None
            if found.article:
                outcome = (receipt := next(receipts)).outcome
                metrics.ARTICLES.labels("crawler", outcome).inc()
                if outcome in _TURNED_AWAY:
                    self._problems.append(f"An article was left out. {receipt.reason}")
                if receipt.accepted:
                    metrics.FEED_TEXTS.labels(found.text).inc()
            self._count(found, is_new=outcome is Admission.ACCEPTED)
            self._lookalikes |= found.lookalikes
        self._save({found.key: found.mark for found in harvests})
        for found in harvests:
            if found.failure:
                self._problems.append(f"A page was not read. {found.failure}")
            if found.failure and found.mark.wanted:
                usual = pace.page_retry(self._base, found.mark.failures)
                self._retries.append(found.failure.retry_after or usual)

    def _count(self, found: Harvest, *, is_new: bool) -> None:
        """Each of the feed's articles is counted once, under the text that it has now."""
        if found.text and (is_new or found.mark.counted):
            texts = Counter(self._feed.texts) + Counter([str(found.text)])
            self._feed.texts = dict(texts if is_new else texts - Counter([found.mark.counted]))
            self._feed.articles += is_new
            found.mark = replace(found.mark, counted=str(found.text))

    def _save(self, marks: Mapping[str, Mark | None], next_in: float | None = None) -> None:
        if not self._store.feeds.save(self._place.owner, self._feed, marks, next_in):
            raise _LeaseLost


def _by_host(entries: list[Entry]) -> list[list[Entry]]:
    """Apart by the host of their pages, so that a slow one holds up no other. Full texts join the first."""
    hosts = [urlsplit(entry.url).netloc if entry.needs_page() else "" for entry in entries]
    first = next(filter(None, hosts), "")
    groups = defaultdict(list)
    for host, entry in zip(hosts, entries, strict=True):
        groups[host or first].append(entry)
    return list(groups.values())


def _is_before(entry: Entry, cutoff: float | None) -> bool:
    return cutoff is not None and entry.published is not None and entry.published < cutoff


def _needing_work(entries: dict[str, Entry], marks: dict[str, Mark]) -> list[Entry]:
    done = {
        key
        for key, entry in entries.items()
        if key in marks and not marks[key].wanted and marks[key].version == entry.version()
    }
    restamped = {key for key in done if marks[key].stamp != entries[key].stamp()}
    # Some feeds give every entry the time of the request, which says nothing of its page.
    if len(restamped) == len(done) > 1:
        restamped.clear()
    return [entry for key, entry in entries.items() if key not in done or key in restamped]
