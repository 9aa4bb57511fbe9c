"""Leases the feeds that are due and keeps a poll running for each."""

import asyncio
import threading
import time
import uuid
from contextlib import suppress

from newsweave.client import Client
from newsweave.errors import Unavailable
from newsweave.feeds.fetching import Fetcher
from newsweave_services.stages.crawler.lanes import Lanes
from newsweave_services.stages.crawler.politeness import Politeness
from newsweave_services.stages.crawler.poll import Poll
from newsweave_services.stages.crawler.resources import Resources

MAX_POLLS = 200
# So that the feeds of one slow host cannot take every place.
MAX_POLLS_PER_HOST = 32
# Claiming a few at a time leaves the other crawlers their share.
_CLAIM_SIZE = 20
_TICK_SECONDS = 0.1


class Dispatcher:
    def __init__(self, client: Client, fetcher: Fetcher, lanes: Lanes) -> None:
        self._feeds = client.store.feeds
        self._lease = client.settings.lease_seconds
        politeness = Politeness(client.settings, self._feeds, fetcher, lanes)
        self._place = Resources(client, politeness, lanes, owner=uuid.uuid4().hex)
        self._polls: dict[str, asyncio.Task[None]] = {}
        self._renewed = time.monotonic()

    async def run(self, stop: threading.Event) -> None:
        try:
            while not stop.is_set():
                self._reap()
                await self._renew()
                if await self._claim() < _CLAIM_SIZE:
                    await asyncio.sleep(_TICK_SECONDS)
        finally:
            await self._hand_back()

    def _reap(self) -> None:
        """Forget the polls that have ended. One that met an unavailable server raises here."""
        for feed, poll in list(self._polls.items()):
            if poll.done():
                if not poll.cancelled():
                    poll.result()
                del self._polls[feed]

    async def _renew(self) -> None:
        if time.monotonic() - self._renewed < self._lease / 3:
            return
        self._renewed = time.monotonic()
        held = await self._place.lanes.store(
            self._feeds.renew, self._place.owner, self._lease, [*self._polls]
        )
        for feed in self._polls.keys() - held:
            self._polls[feed].cancel()

    async def _claim(self) -> int:
        place = self._place
        room = min(_CLAIM_SIZE, MAX_POLLS - len(self._polls))
        if not room or await place.backlogged():
            return 0
        claimed = await place.lanes.store(
            self._feeds.claim, place.owner, self._lease, room, MAX_POLLS_PER_HOST, [*self._polls]
        )
        for feed in claimed:
            if stale := self._polls.get(feed.id):
                stale.cancel()
            self._polls[feed.id] = asyncio.create_task(Poll(place, feed).run())
        return len(claimed)

    async def _hand_back(self) -> None:
        for poll in self._polls.values():
            poll.cancel()
        await asyncio.gather(*self._polls.values(), return_exceptions=True)
        # Without a store the leases run out by themselves.
        with suppress(Unavailable):
            await self._place.lanes.intake(self._feeds.release, self._place.owner, self._polls)
