"""Threads for the work that would block the event loop, kept apart so that no kind starves another."""

import asyncio
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import ParamSpec, Self, TypeVar

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")


class Lane(ThreadPoolExecutor):
    async def __call__(
        self, work: Callable[Arguments, Result], *arguments: Arguments.args, **options: Arguments.kwargs
    ) -> Result:
        return await asyncio.wrap_future(self.submit(partial(work, *arguments, **options)))


class Lanes:
    def __init__(self) -> None:
        self.store = Lane(2, "store")
        self.intake = Lane(1, "intake")
        self.feeds = Lane(1, "feeds")
        # trafilatura is safe in one thread only.
        self.pages = Lane(1, "pages")
        # DNS: a name server that does not answer holds a thread for many seconds.
        self.look_ups = Lane(64, "look-ups")

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        for lane in (self.pages, self.feeds, self.intake, self.store, self.look_ups):
            lane.shutdown(cancel_futures=True)
