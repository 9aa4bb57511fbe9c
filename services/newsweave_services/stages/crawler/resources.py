"""What the polls of one crawler share."""

import asyncio
import logging
from dataclasses import dataclass, field

from newsweave.client import Client
from newsweave_services.stages.crawler.lanes import Lanes
from newsweave_services.stages.crawler.politeness import Politeness

log = logging.getLogger(__name__)

_BACKLOG_PAUSE_SECONDS = 0.25


@dataclass
class Resources:
    client: Client
    politeness: Politeness
    lanes: Lanes
    # The name on this crawler's leases.
    owner: str
    # Held from seeing room in the backlog until it is filled, so that many polls cannot overshoot together.
    submitting: asyncio.Lock = field(default_factory=asyncio.Lock)
    _told: bool = False

    async def backlogged(self) -> bool:
        """Whether more articles wait for the extractors than `max_backlog`."""
        pending = await self.lanes.store(self.client.store.intake.pending)
        limit = self.client.settings.max_backlog
        if pending > limit and not self._told:
            log.info("%d articles wait for the extractors; crawling slows to their pace.", pending)
        self._told = pending > (limit / 2 if self._told else limit)
        return pending > limit

    async def room(self) -> None:
        while await self.backlogged():
            await asyncio.sleep(_BACKLOG_PAUSE_SECONDS)
