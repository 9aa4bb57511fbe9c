"""The crawler: polls the feeds that are due, fetches their pages and submits the articles."""

import asyncio
import threading

from newsweave.client import Client
from newsweave.feeds.fetching import Fetcher
from newsweave.settings import Settings
from newsweave_services.stages.crawler.dispatcher import Dispatcher
from newsweave_services.stages.crawler.lanes import Lanes


def run(settings: Settings, stop: threading.Event) -> None:
    """Crawl until told to stop. Any number of crawlers may run on one store."""

    async def crawl(client: Client, lanes: Lanes) -> None:
        asyncio.get_running_loop().set_default_executor(lanes.look_ups)
        async with Fetcher(settings) as fetcher:
            await Dispatcher(client, fetcher, lanes).run(stop)

    with Client(settings) as client, Lanes() as lanes:
        asyncio.run(crawl(client, lanes))
