"""The home page, a community, and the changes in them."""

from collections import Counter
from contextlib import suppress
from urllib.parse import urlencode

from fastapi import APIRouter, Response

from newsweave.client import Client
from newsweave.communities import Community, CommunityReport, Member
from newsweave.errors import NotFound
from newsweave.store.events import Event
from newsweave_services.web.drawing import NARROW, WIDE, draw
from newsweave_services.web.rendering import Visit, see

router = APIRouter()

_QUOTES_BESIDE_DRAWING = 5
_OVERLAPS_SHOWN = 5
_CANVASES = {"wide": WIDE, "narrow": NARROW}


@router.get("/")
def home(visit: Visit) -> Response:
    client = visit.client
    return visit.show(
        "home.html",
        status=client.status(),
        page=visit.page(20, client.communities),
        trending=client.communities(trending=True, limit=3),
        events=_newest_events(client, limit=10),
    )


@router.get("/trending")
def trending(visit: Visit) -> Response:
    return visit.show("trending.html", page=visit.page(20, visit.client.communities, trending=True))


@router.get("/changes")
def changes(visit: Visit) -> Response:
    return visit.show("changes.html", page=visit.page(50, _newest_events, visit.client))


@router.get("/communities/{id}")
def community(visit: Visit, id: str, first: str = "", second: str = "", was: str = "") -> Response:
    """With `first` and `second`, the sentences behind that edge stand beside the drawing."""
    client = visit.client
    report = client.community(id)
    if report.id != id.strip().lower():
        return see(f"/communities/{report.id}?{urlencode({'was': id})}")
    tie = [client.entity(first), client.entity(second)] if first and second else []
    return visit.show(
        "community.html",
        community=report,
        was=was,
        members={member.id: member for member in report.members},
        drawings={name: draw(report.members, report.ties, canvas) for name, canvas in _CANVASES.items()},
        overlaps=_overlaps(client, report),
        tie=tie,
        quotes=client.why(first, second, limit=_QUOTES_BESIDE_DRAWING) if tie else [],
    )


def _newest_events(client: Client, *, limit: int) -> list[Event]:
    return client.events(limit=limit)[::-1]


def _overlaps(client: Client, report: CommunityReport) -> list[tuple[Community, list[Member]]]:
    """The communities that share the most members with this one, each with those members."""
    found = []
    sizes = Counter(other for others in report.shared.values() for other in others)
    for id, _ in sizes.most_common(_OVERLAPS_SHOWN):
        shared = [member for member in report.members if id in report.shared.get(member.id, ())]
        with suppress(NotFound):  # The member may have left the graph since the last mining.
            found += [(other, shared) for other in client.communities(shared[0].id) if other.id == id]
    return found
