"""Fetching as a publisher would wish: by robots.txt, a few requests at a time, and not when told to wait."""

import asyncio
import time
from collections import OrderedDict
from collections.abc import AsyncIterator, Mapping
from contextlib import asynccontextmanager
from dataclasses import dataclass, field
from functools import partial
from urllib.parse import urlsplit

from newsweave.feeds.addresses import host_of, is_loopback
from newsweave.feeds.fetching import Access, Fetcher, FetchFailed, Forbidden, Reply
from newsweave.feeds.robots import Robots
from newsweave.feeds.shortfalls import Shortfall
from newsweave.settings import Settings
from newsweave.store.feeds import Feeds
from newsweave.text.markup import MAX_BYTES
from newsweave_services.stages.crawler.lanes import Lanes

DEFAULT_DELAY = 1.0
MAX_CRAWL_DELAY = 120.0
CONNECTIONS_PER_HOST = 2

# A request that has hung this long gives up its place, or two dead feeds would stall their whole host.
_PATIENCE_SECONDS = 3.0
_PAUSE_SECONDS = 60.0
_ROBOTS_SECONDS = 3600.0
_ROBOTS_RETRY_SECONDS = 10.0
_HOSTS_REMEMBERED = 5000


class Paused(FetchFailed):
    """The host has asked for quiet, so no request was made."""

    def __init__(self, host: str, seconds: float) -> None:
        super().__init__(f"{host} has asked for a pause.", temporary=True, retry_after=seconds)


@dataclass
class _Host:
    name: str
    places: asyncio.Semaphore = field(default_factory=lambda: asyncio.Semaphore(CONNECTIONS_PER_HOST))
    asking: asyncio.Lock = field(default_factory=asyncio.Lock)
    # By origin: the rules, or why they could not be read; and until when that holds.
    robots: dict[str, tuple[Robots | str, float]] = field(default_factory=dict)
    crawl_delay: float = 0.0


class Politeness:
    def __init__(self, settings: Settings, feeds: Feeds, fetcher: Fetcher, lanes: Lanes) -> None:
        self._settings = settings
        self._feeds = feeds
        self._fetcher = fetcher
        self._lanes = lanes
        self._hosts: OrderedDict[str, _Host] = OrderedDict()

    async def subscribed(self, url: str, access: Access, headers: Mapping[str, str]) -> Reply:
        """Fetch an address that the user chose. As with any feed reader, robots.txt does not speak of it."""
        return await self._fetcher.get(url, access, headers=headers, gate=self._turn)

    async def linked(
        self, url: str, access: Access, headers: Mapping[str, str] | None = None, limit: int = MAX_BYTES
    ) -> Reply:
        """Fetch an address that the crawler found, if robots.txt allows it and each redirect."""

        @asynccontextmanager
        async def gate(url: str) -> AsyncIterator[None]:
            await self._check_robots(url, access)
            async with self._turn(url, page=True):
                yield

        return await self._fetcher.get(url, access, headers=headers, limit=limit, gate=gate)

    @asynccontextmanager
    async def _turn(self, url: str, page: bool = False) -> AsyncIterator[None]:
        host = self._host(url)
        await host.places.acquire()
        held = [host.places]

        def give_up_place() -> None:
            if held:
                held.pop().release()

        try:
            while wait := await self._lanes.store(self._take_turn, host, page):
                await asyncio.sleep(wait)
            asyncio.get_running_loop().call_later(_PATIENCE_SECONDS, give_up_place)
            yield
        except FetchFailed as error:
            if error.status == 429:
                error.retry_after = error.retry_after or min(_PAUSE_SECONDS, 5 * self._settings.poll_seconds)
                await self._lanes.store(self._feeds.pause, host.name, error.retry_after)
            elif error.status == 503 and error.retry_after and page:
                await self._lanes.store(self._feeds.pause, host.name, error.retry_after, pages_only=True)
            raise
        finally:
            give_up_place()

    def _take_turn(self, host: _Host, page: bool) -> float:
        if seconds := self._feeds.paused_for(host.name, page=page):
            raise Paused(host.name, seconds)
        delay = self._settings.host_delay
        if delay is None:
            delay = 0.0 if is_loopback(host.name) else DEFAULT_DELAY
        gap = max(delay, host.crawl_delay)
        return self._feeds.take_turn(host.name, gap) if gap else 0.0

    async def _check_robots(self, url: str, access: Access) -> None:
        host, parts = self._host(url), urlsplit(url)
        origin = f"{parts.scheme}://{parts.netloc.rpartition('@')[2]}"
        async with host.asking:
            if origin not in host.robots or host.robots[origin][1] < time.monotonic():
                host.robots[origin] = await self._read_robots(host, origin, access)
        rules = host.robots[origin][0]
        if isinstance(rules, str):
            raise FetchFailed(rules, temporary=True)
        if not await self._lanes.feeds(rules.allows, url):
            raise FetchFailed(
                f"The robots.txt of {host.name} forbids it.", temporary=False, shortfall=Shortfall.DISALLOWED
            )

    async def _read_robots(self, host: _Host, origin: str, access: Access) -> tuple[Robots | str, float]:
        """A missing file allows everything, and an unreachable one nothing (RFC 9309, section 2.3.1)."""
        gate = partial(self._turn, page=True)
        try:
            content = (await self._fetcher.get(f"{origin}/robots.txt", access, gate=gate)).content
        except FetchFailed as error:
            if error.retry_after or isinstance(error, Forbidden):
                raise
            if error.temporary:
                reason = f"The robots.txt of {host.name} cannot be read. {error}"
                return reason, time.monotonic() + min(_ROBOTS_RETRY_SECONDS, self._settings.poll_seconds)
            content = b""
        rules = await self._lanes.feeds(Robots, content)
        host.crawl_delay = min(rules.delay(), MAX_CRAWL_DELAY)
        return rules, time.monotonic() + _ROBOTS_SECONDS

    def _host(self, url: str) -> _Host:
        name = host_of(url)
        host = self._hosts.setdefault(name, _Host(name))
        self._hosts.move_to_end(name)
        if len(self._hosts) > _HOSTS_REMEMBERED:
            self._hosts.popitem(last=False)
        return host
