"""Following the news: the brief, lists of articles and their Atom feeds, timelines and the map."""

from typing import Annotated, TypedDict

from fastapi import Depends, Query, Request, Response

from newsweave.briefs import Brief
from newsweave.client.articles import ListedArticle
from newsweave.client.brief import ITEMS
from newsweave.client.brief.forms import as_markdown
from newsweave.client.maps import NewsMap
from newsweave.client.timelines import Timeline
from newsweave_services.api.atom import MEDIA_TYPE, atom
from newsweave_services.api.routing import About, During, Limit, Paged, Routes, Served
from newsweave_services.web.articles import heading_of

routes = Routes("Monitoring")

Community = Annotated[str | None, Query(description="Only the articles of the community with this id.")]
Entities = Annotated[tuple[str, ...], Query(description="Only articles that name it; twice for an edge.")]
Watchlist = Annotated[str | None, Query(description="Only articles that name a member of this watchlist.")]
Items = Annotated[int, Query(ge=1, le=100, description="The most items in each section.")]


class _Filters(TypedDict):
    community: str | None
    entity: tuple[str, ...]
    watchlist: str | None
    source: str | None
    about: str | None


async def _filters(
    community: Community = None,
    entity: Entities = (),
    watchlist: Watchlist = None,
    source: Annotated[str | None, Query(description="Only what this outlet carried.")] = None,
    about: About = None,
) -> _Filters:
    return _Filters(community=community, entity=entity, watchlist=watchlist, source=source, about=about)


Filters = Annotated[_Filters, Depends(_filters)]


@routes.get("/brief")
def brief(client: Served, during: During, watchlist: Watchlist = None, limit: Items = ITEMS) -> Brief:
    """What moved in the last 24 hours, or in another period."""
    return client.brief(watchlist=watchlist, limit=limit, **during)


@routes.get("/brief.md", response_class=Response, responses={"200": {"content": {"text/markdown": {}}}})
def brief_markdown(
    client: Served, during: During, watchlist: Watchlist = None, limit: Items = ITEMS
) -> Response:
    """The brief as Markdown."""
    found = client.brief(watchlist=watchlist, limit=limit, **during)
    return Response(as_markdown(found), media_type="text/markdown")


@routes.get("/articles")
def articles(client: Served, page: Paged, during: During, filters: Filters) -> list[ListedArticle]:
    """The articles that pass every filter, newest first."""
    return page(client.articles, **filters, **during)


@routes.get("/articles.atom", response_class=Response, responses={"200": {"content": {MEDIA_TYPE: {}}}})
def articles_atom(
    request: Request, client: Served, during: During, filters: Filters, limit: Limit = 50
) -> Response:
    """The same as an Atom feed."""
    found = client.articles(limit=limit, **filters, **during)
    page = request.url.replace(path="/articles").remove_query_params("limit")
    feed = atom(found, title=heading_of(client, **filters), address=str(request.url), page=str(page))
    return Response(feed, media_type=f"{MEDIA_TYPE}; charset=utf-8")


@routes.get("/timeline")
def timeline(
    client: Served, community: Community = None, entity: Entities = (), watchlist: Watchlist = None
) -> Timeline:
    """How many articles there are in each day, week, month or year of the whole window."""
    return client.timeline(entity, community=community, watchlist=watchlist)


@routes.get("/map")
def news_map(client: Served, during: During, limit: Limit = 1000) -> NewsMap:
    """The beats, their communities with the most articles, and the members that those share."""
    return client.map(limit=limit, **during)
