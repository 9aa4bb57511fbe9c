"""Lists of articles: a view of their own, and the part of other views that shows the newest."""

from collections.abc import Sequence
from typing import Annotated, Any, NamedTuple

from fastapi import APIRouter, Query, Response

from newsweave.client import Client
from newsweave.client.articles import ListedArticle
from newsweave.client.timelines import Timeline
from newsweave_services.web.rendering import Visit

router = APIRouter()

_NEWEST = 6


class News(NamedTuple):
    """What news.html shows of a community, an entity or a watchlist."""

    articles: list[ListedArticle]
    timeline: Timeline
    # For the addresses of the whole list and of its feed.
    filters: dict[str, Any]


def news_of(visit: Visit, **chosen: Any) -> News:
    client = visit.client
    articles = client.articles(limit=_NEWEST, **chosen, **visit.during)
    return News(articles, client.timeline(**chosen), chosen)


@router.get("/articles")
def articles(
    visit: Visit,
    entity: Annotated[tuple[str, ...], Query()] = (),
    community: str = "",
    watchlist: str = "",
    source: str = "",
    about: str = "",
) -> Response:
    client = visit.client
    given = {
        "entity": entity,
        "community": community,
        "watchlist": watchlist,
        "source": source,
        "about": about,
    }
    filters: dict[str, Any] = {name: value for name, value in given.items() if value}
    return visit.show_period(
        "articles.html",
        title=heading_of(client, **filters),
        page=visit.page(30, client.articles, **filters, **visit.during),
        timeline=None if source or about else client.timeline(**filters),
        filters=filters,
    )


def heading_of(
    client: Client,
    entity: Sequence[str] = (),
    community: str | None = None,
    watchlist: str | None = None,
    source: str | None = None,
    about: str | None = None,
) -> str:
    """What a list of articles with these filters is called."""
    parts = [
        community and client.community(community).title,
        " and ".join(client.entity(name).name for name in entity),
        watchlist and f"Watchlist {watchlist}",
        about and f"About “{about}”",
        source and f"From {source}",
    ]
    return " · ".join(filter(None, parts)) or "All articles"
