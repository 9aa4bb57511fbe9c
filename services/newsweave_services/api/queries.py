"""What the query commands do. Each route has the name of its command and returns what `--json` prints."""

from itertools import islice
from typing import Annotated

from fastapi import Query, Response
from fastapi.responses import StreamingResponse

from newsweave.client.expansion import Expanded
from newsweave.client.graph import Mentioned, Neighbor, Weight
from newsweave.client.namesakes import FlaggedName, NamesakeGroup
from newsweave.client.network import Format, Stats
from newsweave.client.relations import Method, Related
from newsweave.communities import Beat, Community, CommunityReport
from newsweave.evidence import Quote
from newsweave_services.api.routing import About, During, Limit, Name, Names, Paged, Routes, Served

routes = Routes("Queries")

_MEDIA_TYPES = {
    "csv": "text/csv",
    "graphml": "application/graphml+xml",
    "gexf": "application/gexf+xml",
    "json": "application/json",
}
_LINES_PER_CHUNK = 2000

Kind = Annotated[str | None, Query(description="Only entities of this type.")]


@routes.get("/communities")
def communities(
    client: Served,
    page: Paged,
    during: During,
    about: About = None,
    entity: Annotated[str | None, Query(description="Only the communities of this name.")] = None,
    trending: bool = False,
    beat: Annotated[str | None, Query(description="Only the communities of the beat with this id.")] = None,
) -> list[Community]:
    """The current communities, those with the most current news first."""
    return page(client.communities, entity, trending=trending, beat=beat, about=about, **during)


@routes.get("/communities/{id}")
def community(client: Served, id: str, during: During) -> CommunityReport:
    """One community with its history and edges. An old id leads to its successor."""
    return client.community(id, **during)


@routes.get("/beats")
def beats(client: Served, page: Paged, during: During) -> list[Beat]:
    """The groups of related communities, those with the most current news first."""
    return page(client.beats, **during)


@routes.get("/facets")
def facets(client: Served, name: Name, page: Paged, during: During) -> list[Community]:
    """The communities within one entity's articles."""
    return page(client.facets, name, **during)


@routes.get("/entities")
def entities(
    client: Served, page: Paged, during: During, text: str = "", type: Kind = None
) -> list[Mentioned]:
    """Search names and aliases; the most mentioned first."""
    return page(client.entities, text, type=type, **during)


@routes.get("/neighbors")
def neighbors(
    client: Served, name: Name, page: Paged, during: During, by: Weight = "count"
) -> list[Neighbor]:
    """An entity's edges with their current weights, the heaviest first."""
    return page(client.neighbors, name, by=by, **during)


@routes.get("/why")
def why(client: Served, first: Name, second: Name, page: Paged, during: During) -> list[Quote]:
    """The sentences behind an edge, newest first."""
    return page(client.why, first, second, **during)


@routes.get("/mentions")
def mentions(client: Served, name: Name, page: Paged, during: During) -> list[Quote]:
    """The sentences that name an entity, newest first."""
    return page(client.mentions, name, **during)


@routes.get("/related")
def related(
    client: Served,
    name: Names,
    page: Paged,
    during: During,
    all: Annotated[bool, Query(description="Related to all of the names, not to any.")] = False,
    type: Kind = None,
    method: Method = "default",
) -> list[Related]:
    """Relation search by spreading activation, the closest first."""
    return page(client.related, name, all=all, type=type, method=method, **during)


@routes.get("/expand")
def expand(
    client: Served,
    name: Names,
    during: During,
    without: Annotated[
        tuple[str, ...], Query(description="Not this one, and fewer like it; may be repeated.")
    ] = (),
    type: Annotated[tuple[str, ...], Query(description="Only members of this type; may be repeated.")] = (),
    method: str = "default",
    beta: Annotated[float, Query(description="Above 1 favours recall, below 1 precision.")] = 1.0,
    limit: Limit = 1000,
) -> Expanded:
    """Grow a seed set once."""
    return client.expand(name, method=method, types=type, beta=beta, limit=limit, without=without, **during)


@routes.get("/namesakes")
def namesakes(client: Served, name: Name, page: Paged, method: str = "default") -> list[NamesakeGroup]:
    """The people behind one name, the largest group of articles first."""
    return page.of(client.namesakes(name, method=method))


@routes.get("/namesakes/flagged")
def flagged_namesakes(client: Served, page: Paged) -> list[FlaggedName]:
    """The names that look like several people."""
    return page.of(client.flagged_namesakes())


@routes.get("/stats")
def stats(client: Served) -> Stats:
    """Degree distribution, clustering, assortativity and path length."""
    return client.stats()


@routes.get(
    "/export",
    response_class=StreamingResponse,
    responses={"200": {"content": {media_type: {} for media_type in _MEDIA_TYPES.values()}}},
)
def export(client: Served, during: During, format: Format = "csv") -> Response:
    """The whole graph as a file."""
    lines = client.export(format, **during)
    chunks = iter(lambda: "".join(islice(lines, _LINES_PER_CHUNK)), "")
    headers = {"Content-Disposition": f'attachment; filename="newsweave.{format}"'}
    return StreamingResponse(chunks, media_type=_MEDIA_TYPES[format], headers=headers)
