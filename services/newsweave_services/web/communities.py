"""The map of the beats, a beat, and a community."""

from collections import Counter
from contextlib import suppress

from fastapi import APIRouter, Response

from newsweave.client import Client
from newsweave.communities import Beat, Community, CommunityReport, Member
from newsweave.errors import NotFound
from newsweave_services.web import beat_map
from newsweave_services.web.articles import news_of
from newsweave_services.web.drawing import NARROW, WIDE, draw
from newsweave_services.web.rendering import Visit, see

router = APIRouter()

_QUOTES_BESIDE_DRAWING = 5
_OVERLAPS_SHOWN = 5
_CANVASES = {"wide": WIDE, "narrow": NARROW}
_SHEETS = {"wide": beat_map.WIDE, "narrow": beat_map.NARROW}


@router.get("/map")
def news_map(visit: Visit) -> Response:
    found = visit.client.map(**visit.during)
    return visit.show_period(
        "map.html",
        maps={name: beat_map.lay_out(found, sheet) for name, sheet in _SHEETS.items()},
        total=sum(len(beat.communities) for beat in found.beats),
        page=visit.page(30, lambda limit: found.beats),
        timeline=visit.client.timeline(),
    )


@router.get("/beats/{id}")
def beat(visit: Visit, id: str) -> Response:
    client = visit.client
    page = visit.page(20, client.communities, beat=id, **visit.during)
    if (found := next((each for each in client.beats() if each.id == id.strip().lower()), None)) is None:
        raise NotFound(f"The beat {id} has just ended.")
    return visit.show_period("beat.html", beat=found, page=page)


@router.get("/trending")
def trending(visit: Visit) -> Response:
    page = visit.page(20, visit.client.communities, trending=True, **visit.during)
    return visit.show_period("trending.html", page=page, beats=beats_by_id(visit.client))


@router.get("/communities/{id}")
def community(visit: Visit, id: str, first: str = "", second: str = "", was: str = "") -> Response:
    """With `first` and `second`, the sentences behind that edge stand beside the drawing."""
    client = visit.client
    report = client.community(id, **visit.during)
    if report.id != id.strip().lower():
        return see(visit.period.link(f"/communities/{report.id}", was=id))
    tie = [client.entity(first), client.entity(second)] if first and second else []
    tied = {end for each in report.ties for end in (each.source, each.target)}
    drawn = [member for member in report.members if member.id in tied or not visit.period]
    return visit.show_period(
        "community.html",
        community=report,
        beat=beats_by_id(client).get(report.beat),
        news=news_of(visit, community=report.id),
        was=was,
        members={member.id: member for member in report.members},
        drawings={name: draw(drawn, report.ties, canvas) for name, canvas in _CANVASES.items() if drawn},
        overlaps=_overlaps(client, report),
        tie=tie,
        quotes=client.why(first, second, limit=_QUOTES_BESIDE_DRAWING, **visit.during) if tie else [],
    )


def beats_by_id(client: Client) -> dict[str, Beat]:
    """Those that are worth naming: a beat of one community would only repeat its title."""
    return {beat.id: beat for beat in client.beats() if len(beat.communities) > 1}


def _overlaps(client: Client, report: CommunityReport) -> list[tuple[Community, list[Member]]]:
    """The communities that share the most members with this one, each with those members."""
    found = []
    sizes = Counter(other for others in report.shared.values() for other in others)
    for id, _ in sizes.most_common(_OVERLAPS_SHOWN):
        shared = [member for member in report.members if id in report.shared.get(member.id, ())]
        with suppress(NotFound):  # The member may have left the graph since the last mining.
            found += [(other, shared) for other in client.communities(shared[0].id) if other.id == id]
    return found
