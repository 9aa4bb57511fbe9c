"""One poll of one feed. Progress is stored only after the articles that it stands for are safe."""

import asyncio
import logging
import random
import time
from collections.abc import Mapping

from newsweave import metrics
from newsweave.client.submission import Admission
from newsweave.errors import BadInput, NewerFormat, Unavailable
from newsweave.sources.addresses import feed_id
from newsweave.sources.entries import Entry
from newsweave.sources.fetching import Access, FetchFailed
from newsweave.store.feeds import Mark, Subscription
from newsweave_services.crawler import pace
from newsweave_services.crawler.documents import POLLS_BETWEEN_FULL_FETCHES, Reader, Reading
from newsweave_services.crawler.harvest import Harvest, Harvester
from newsweave_services.crawler.politeness import Paused
from newsweave_services.crawler.workplace import Workplace

log = logging.getLogger(__name__)

_BATCH_SIZE = 16
# An entry that leaves its feed is remembered for a while, since caches make feeds go back and forth.
_MARK_SECONDS = 3 * 86400
_TURNED_AWAY = (Admission.FOREIGN, Admission.TOO_LONG)


class _LeaseLost(Exception):
    """The feed was removed, or another crawler has taken it over."""


class Poll:
    def __init__(self, place: Workplace, feed: Subscription) -> None:
        self._place = place
        self._feed = feed
        self._store = place.client.store
        self._base = place.client.settings.poll_seconds
        self._access = Access(feed.trusted)
        self._problems: list[str] = []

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
            return "throttled" if error.retry_after else "failed", max(
                self._fail(str(error)), error.retry_after
            )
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
        had_news = any(entry.key() not in marks for entry in fresh)
        retry_in, not_before = await self._collect(fresh, marks)
        if stale:
            await lanes.store(self._save, dict.fromkeys(stale))
        if reading.moved_to:
            if not await lanes.store(self._store.feeds.move, feed.id, feed_id(reading.moved_to)):
                log.info("Feed %s leads to another subscription, and was merged with it.", feed.id)
            feed.url = reading.moved_to
        # With pages still wanted, a 304 would hide the entries that lead to them.
        feed.validators = {} if retry_in else reading.validators
        self._succeed(reading, had_news)
        interval = self._base * feed.slack
        return max(min(interval, retry_in or interval), not_before)

    def _succeed(self, reading: Reading, had_news: bool) -> None:
        feed = self._feed
        in_full = reading.whole or feed.polls_since_full >= POLLS_BETWEEN_FULL_FETCHES
        feed.polls_since_full = 0 if in_full else feed.polls_since_full + 1
        feed.slack = pace.next_slack(feed.slack, had_news)
        if feed.failures:
            log.info("Feed %s works again.", feed.id)
            feed.last_error, feed.last_error_at = "", None
        feed.failures, feed.last_success = 0, self._store.clock()
        if problems := [reading.warning] if reading.warning else self._problems:
            more = f" {len(problems) - 1} more had trouble too." if len(problems) > 1 else ""
            feed.last_error, feed.last_error_at = problems[0] + more, feed.last_success

    def _compare(self, reading: Reading) -> tuple[list[Entry], dict[str, Mark], list[str]]:
        """The entries that need work, in the feed's order; the marks; and the keys of those no longer needed."""
        marks, cutoff = self._store.feeds.marks(self._feed.id), self._store.window.cutoff()
        latest: dict[str, Entry] = {}
        for entry in reading.entries:
            if (entry.published or 0) > (latest.setdefault(key := entry.key(), entry).published or 0):
                latest[key] = entry
        fresh = [entry for key, entry in latest.items() if _needs_work(entry, marks.get(key))]
        recent = [
            entry for entry in fresh if cutoff is None or entry.published is None or entry.published >= cutoff
        ]
        if len(recent) < len(fresh) == len(latest) and not recent:
            self._problems.append("Every entry is older than the window; `newsweave window` widens it.")
        long_ago = self._store.clock() - _MARK_SECONDS
        stale = [key for key, mark in marks.items() if key not in latest and mark.first_seen < long_ago]
        return recent, marks, stale if reading.whole else []

    async def _collect(self, entries: list[Entry], marks: dict[str, Mark]) -> tuple[float, float]:
        """Submit the articles. Returns how soon failed pages are worth retrying, and any wait that was asked."""
        place, harvester = self._place, Harvester(self._place, self._access)
        retries, not_before = [], 0.0
        for start in range(0, len(entries), _BATCH_SIZE):
            batch = entries[start : start + _BATCH_SIZE]
            harvests = await asyncio.gather(
                *(harvester.harvest(entry, marks.get(entry.key())) for entry in batch)
            )
            async with place.submitting:
                await place.room()
                await place.lanes.intake(self._submit, harvests)
            for harvest in harvests:
                if harvest.failure:
                    self._problems.append(f"A page was not read, so its summary stands in. {harvest.failure}")
                if harvest.failure and harvest.mark.wanted:
                    asked = harvest.failure.retry_after
                    retries.append(
                        max(asked, pace.back_off(self._base, max(2 * harvest.mark.failures - 1, 1)))
                    )
                    not_before = max(not_before, asked if harvest.failure.status == 503 else 0)
        return min(retries, default=0.0), not_before

    def _submit(self, harvests: list[Harvest]) -> None:
        for receipt in self._place.client.submit(harvest.article for harvest in harvests if harvest.article):
            metrics.ARTICLES.labels("crawler", receipt.outcome).inc()
            self._feed.articles += receipt.outcome is Admission.ACCEPTED
            if receipt.outcome in _TURNED_AWAY:
                self._problems.append(f"An article was left out. {receipt.reason}")
        self._save({harvest.key: harvest.mark for harvest in harvests})

    def _save(self, marks: Mapping[str, Mark | None], next_in: float | None = None) -> None:
        if not self._store.feeds.save(self._place.owner, self._feed, marks, next_in):
            raise _LeaseLost


def _needs_work(entry: Entry, mark: Mark | None) -> bool:
    return mark is None or mark.wanted or mark.version != entry.version()
