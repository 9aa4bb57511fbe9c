"""Events, in pages and as a stream."""

import asyncio
import threading
from collections.abc import AsyncIterator, Callable
from contextlib import suppress
from typing import Annotated

import msgspec
from fastapi import Header, Query, Request, Response
from fastapi.concurrency import run_in_threadpool
from fastapi.responses import StreamingResponse

from newsweave.client import Client
from newsweave.errors import Unavailable
from newsweave.store.events import START, Event
from newsweave_services.api.routing import Limit, Routes, Served

routes = Routes("Events")

_POLL_SECONDS = 0.25
# Often enough that a proxy does not take the stream for idle.
_POLLS_PER_KEEPALIVE = 60
_BATCH = 500

After = Annotated[str | None, Query(description="The id of the last event seen, or 0 for the start.")]
Filter = Annotated[tuple[str, ...], Query(description="Only events that match; may be repeated.")]
MinWeight = Annotated[float, Query(ge=0, description="Only events that concern this many articles.")]


@routes.get("/events")
def events(
    client: Served,
    after: After = None,
    limit: Limit = 100,
    kind: Filter = (),
    entity: Filter = (),
    watchlist: Filter = (),
    min_weight: MinWeight = 0,
) -> list[Event]:
    """The latest events, or those after an id; oldest first."""
    return client.events(
        after=after, limit=limit, kinds=kind, entities=entity, watchlists=watchlist, min_weight=min_weight
    )


@routes.get(
    "/events/stream",
    response_class=StreamingResponse,
    responses={"200": {"content": {"text/event-stream": {}}}},
)
def event_stream(
    client: Served,
    request: Request,
    after: After = None,
    kind: Filter = (),
    entity: Filter = (),
    watchlist: Filter = (),
    min_weight: MinWeight = 0,
    last_event_id: Annotated[str | None, Header(description="Wins over `after`.")] = None,
) -> Response:
    """Server-sent events, from now or from after an id."""
    cursor = last_event_id or after or next((event.id for event in client.events(limit=1)), START)
    client.events(after=cursor, limit=1)  # Refuses a malformed id while the status can still say so.
    frames = _frames(
        client, cursor, client.event_filter(kind, entity, watchlist, min_weight), request.app.state.stop
    )
    return StreamingResponse(frames, media_type="text/event-stream", headers={"X-Accel-Buffering": "no"})


async def _frames(
    client: Client, cursor: str, wanted: Callable[[Event], bool], stop: threading.Event
) -> AsyncIterator[str]:
    """Polls, since a blocking read would hold a thread and a Redis connection for each listener."""
    # An id alone, so that a listener who is cut off before the first event still resumes from here.
    yield f"retry: 2000\nid: {cursor}\n\n"
    polls = 0
    while not stop.is_set():
        batch: list[Event] = []
        with suppress(Unavailable):
            batch = await run_in_threadpool(client.events, after=cursor, limit=_BATCH)
        for event in batch:
            cursor = event.id
            if wanted(event):
                yield f"id: {event.id}\ndata: {msgspec.json.encode(event).decode()}\n\n"
        if len(batch) < _BATCH:
            await asyncio.sleep(_POLL_SECONDS)
        if (polls := polls + 1) % _POLLS_PER_KEEPALIVE == 0:
            yield ":\n\n"
