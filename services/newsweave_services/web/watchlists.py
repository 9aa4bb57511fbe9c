"""Watchlists, and the forms that change them."""

from typing import Annotated

from fastapi import APIRouter, Form, Response

from newsweave_services.web.articles import news_of
from newsweave_services.web.formatting import segment
from newsweave_services.web.rendering import Field, Visit, see

router = APIRouter(prefix="/watchlists")

_FRONTIER_SHOWN = 15

Fields = Annotated[tuple[str, ...], Form()]


@router.get("")
def watchlists(visit: Visit, seed: str = "") -> Response:
    return visit.show("watchlists.html", watchlists=visit.client.watch.list(), seed=seed)


@router.get("/{name}")
def watchlist(visit: Visit, name: str) -> Response:
    shown = visit.client.watch.show(name, frontier=_FRONTIER_SHOWN)
    return visit.show_period(
        "watchlist.html",
        news=news_of(visit, watchlist=shown.name),
        watchlist=shown,
        page=visit.page(25, lambda limit: shown.members),
        frontier=shown.frontier,
        events=visit.client.events(limit=6, watchlists=[shown.name])[::-1],
    )


@router.post("")
def add(
    visit: Visit,
    watchlist: Field,
    names: Field = "",
    community: Field = "",
    seed: Fields = (),
    without: Fields = (),
) -> Response:
    seeds = [*names.splitlines(), *seed]
    made = visit.client.watch.add(watchlist.strip(), seeds, community=community or None, without=without)
    return see(f"/watchlists/{segment(made.name)}")


@router.post("/{name}/remove")
def remove(visit: Visit, name: str, seed: Field = "") -> Response:
    watch = visit.client.watch
    watch.remove(name, [seed] if seed else [])
    remains = any(each.name == name for each in watch.list())
    return see(f"/watchlists/{segment(name)}" if remains else "/watchlists")


@router.post("/{name}/exclude")
def exclude(visit: Visit, name: str, entity: Field) -> Response:
    visit.client.watch.exclude(name, [entity])
    return see(f"/watchlists/{segment(name)}")


@router.post("/{name}/readmit")
def readmit(visit: Visit, name: str, entity: Field) -> Response:
    visit.client.watch.readmit(name, [entity])
    return see(f"/watchlists/{segment(name)}")
