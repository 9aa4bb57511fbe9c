"""The list of entities, an entity with its tabs, and the sentences behind an edge."""

from typing import Any

from fastapi import APIRouter, Response

from newsweave.corrections import Correction, Merge, Retype, Separate, Split
from newsweave.entities import ORG, PERSON, PLACE, Entity, slug_of
from newsweave.settings import Settings
from newsweave_services.web.articles import news_of
from newsweave_services.web.communities import beats_by_id
from newsweave_services.web.rendering import Visit

router = APIRouter()


@router.get("/entities")
def search(visit: Visit, text: str = "", type: str = "") -> Response:
    page = visit.page(50, visit.client.entities, text, type=type or None, **visit.during)
    return visit.show_period(
        "entities.html", page=page, text=text, type=type, types=_types(visit.client.settings)
    )


@router.get("/entities/{name}")
def overview(visit: Visit, name: str) -> Response:
    client = visit.client
    return _show(
        visit,
        name,
        "overview",
        communities=client.communities(name, **visit.during),
        beats=beats_by_id(client),
        related=client.related(name, limit=10, **visit.during),
    )


@router.get("/entities/{name}/facets")
def facets(visit: Visit, name: str) -> Response:
    return _show(visit, name, "facets", page=visit.page(20, visit.client.facets, name, **visit.during))


@router.get("/entities/{name}/neighbors")
def neighbors(visit: Visit, name: str) -> Response:
    return _show(visit, name, "neighbors", page=visit.page(40, visit.client.neighbors, name, **visit.during))


@router.get("/entities/{name}/mentions")
def mentions(visit: Visit, name: str) -> Response:
    return _show(visit, name, "mentions", page=visit.page(20, visit.client.mentions, name, **visit.during))


@router.get("/entities/{name}/namesakes")
def namesakes(visit: Visit, name: str) -> Response:
    return _show(visit, name, "namesakes", groups=visit.client.namesakes(name))


@router.get("/why")
def why(visit: Visit, first: str, second: str) -> Response:
    client = visit.client
    page = visit.page(20, client.why, first, second, **visit.during)
    ends = {"first": client.entity(first), "second": client.entity(second)}
    return visit.show_period("why.html", page=page, timeline=client.timeline([first, second]), **ends)


def _show(visit: Visit, name: str, tab: str, **values: Any) -> Response:
    client = visit.client
    entity = client.entity(name)
    return visit.show_period(
        f"entity/{tab}.html",
        tab=tab,
        entity=entity,
        role=client.role(entity.id),
        articles=client.article_count(entity.id, **visit.during),
        news=news_of(visit, entity=entity.id),
        aliases=[alias for alias in client.aliases(entity.id) if alias != entity.name],
        separable=client.curate.separable(entity.id),
        flagged=any(each.id == entity.id for each in client.flagged_namesakes()),
        corrections=[each for each in reversed(client.curate.list()) if _made(each, entity)],
        types=_types(client.settings),
        **values,
    )


def _made(correction: Correction, entity: Entity) -> bool:
    """Whether a correction made this entity what it is, and so belongs on its page."""
    match correction:
        case Merge():
            return correction.keep == entity.id
        case Retype():
            return f"{correction.type}:{slug_of(correction.entity)}" == entity.id
        case Separate():
            return entity.id in (correction.entity, correction.alias)
        case Split():
            return entity.id in (correction.entity, *(namesake.entity for namesake in correction.namesakes))
    return False


def _types(settings: Settings) -> list[str]:
    return list(dict.fromkeys([PERSON, ORG, PLACE, *(pattern.type for pattern in settings.patterns)]))
