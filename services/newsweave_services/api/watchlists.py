"""What `newsweave watch` does."""

from typing import Annotated

from fastapi import Query
from pydantic import Field

from newsweave.client.watch import Watchlist, WatchlistSummary
from newsweave_services.api.routing import Limit, Names, Paged, RequestBody, Routes, Served

routes = Routes("Watchlists")


class Seeds(RequestBody):
    """An option that is left out stays as it is."""

    names: list[str] = Field([], max_length=10_000)
    community: str | None = Field(None, description="Take the members of this community as seeds.")
    method: str | None = None
    types: list[str] | None = None
    beta: float | None = None
    without: list[str] = Field([], max_length=1000, description="Exclude these.")


class Exclusions(RequestBody):
    names: list[str] = Field(max_length=1000)


@routes.get("/watchlists")
def watchlists(client: Served, page: Paged) -> list[WatchlistSummary]:
    """Every watchlist."""
    return page.of(client.watch.list())


@routes.get("/watchlists/{watchlist}")
def show_watchlist(client: Served, watchlist: str, limit: Limit = 1000) -> Watchlist:
    """Its seeds, members and frontier."""
    return client.watch.show(watchlist, limit=limit)


@routes.post("/watchlists/{watchlist}")
def add_seeds(client: Served, watchlist: str, seeds: Seeds) -> Watchlist:
    """Make a watchlist or add seeds to it, and expand it at once."""
    return client.watch.add(watchlist, **seeds.model_dump())


@routes.delete("/watchlists/{watchlist}")
def remove_watchlist(
    client: Served,
    watchlist: str,
    name: Annotated[tuple[str, ...], Query(description="Remove only this seed; may be repeated.")] = (),
) -> list[WatchlistSummary]:
    """Remove a watchlist, or some of its seeds. Returns the watchlists as they are afterwards."""
    client.watch.remove(watchlist, name)
    return client.watch.list()


@routes.post("/watchlists/{watchlist}/exclusions")
def exclude(client: Served, watchlist: str, exclusions: Exclusions) -> Watchlist:
    """Keep some names off a watchlist, and count that against those like them."""
    return client.watch.exclude(watchlist, exclusions.names)


@routes.delete("/watchlists/{watchlist}/exclusions")
def readmit(client: Served, watchlist: str, name: Names) -> Watchlist:
    """Take exclusions back."""
    return client.watch.readmit(watchlist, name)
