"""The first page with its brief, the list of changes, and the search."""

from contextlib import suppress

from fastapi import APIRouter, Response

from newsweave.client import Client
from newsweave.errors import BadInput
from newsweave.store.events import Event
from newsweave_services.web.communities import beats_by_id
from newsweave_services.web.rendering import Visit, see

router = APIRouter()

# The weightiest changes are sought among this many of the newest.
_RECENT_EVENTS = 500
_FOUND = 8


@router.get("/")
def home(visit: Visit, watchlist: str = "") -> Response:
    client, status = visit.client, visit.client.status()
    # After a quiet weekend, the last day that had news says more than an empty brief.
    quiet = not visit.period and status.newest and client.empty_period(since="24h")
    during = {"until": status.newest} if quiet else visit.during
    return visit.show_period(
        "home.html",
        status=status,
        brief=client.brief(watchlist=watchlist or None, **during),
        quiet=quiet,
        watchlists=[each.name for each in client.watch.list()],
        timeline=client.timeline(watchlist=watchlist or None),
        page=visit.page(15, client.communities, **visit.during),
        beats=beats_by_id(client),
        events=_weightiest(client, _RECENT_EVENTS)[:10],
    )


@router.get("/changes")
def changes(visit: Visit) -> Response:
    return visit.show("changes.html", page=visit.page(50, lambda limit: _weightiest(visit.client, None)))


@router.get("/search")
def search(visit: Visit, text: str = "") -> Response:
    """Names like the text, and the communities and articles that have it as their subject."""
    client, text = visit.client, text.strip()
    if not text:
        return see(visit.period.link("/entities"))
    communities, articles = [], []
    with suppress(BadInput):  # Text without a word is no subject.
        communities = client.communities(about=text, limit=_FOUND, **visit.during)
        articles = client.articles(about=text, limit=_FOUND, **visit.during)
    return visit.show_period(
        "search.html",
        text=text,
        names=client.entities(text, limit=_FOUND, **visit.during),
        communities=communities,
        beats=beats_by_id(client),
        articles=articles,
    )


def _weightiest(client: Client, among: int | None) -> list[Event]:
    """The newest day first, and within a day those that concern the most news."""
    events = client.events(limit=among)[::-1]
    return sorted(events, key=lambda event: (event.time.partition("T")[0], event.weight), reverse=True)
