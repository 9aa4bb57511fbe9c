"""The list of corrections, and the forms that make and undo them. Each leads to where its effect shows."""

from fastapi import APIRouter, Response

from newsweave.client import Client
from newsweave.corrections import Forget, Merge
from newsweave.entities import slug_of
from newsweave.errors import UnknownName
from newsweave_services.web.formatting import segment
from newsweave_services.web.rendering import Field, Visit, see

router = APIRouter(prefix="/corrections")

_SUGGESTIONS = 20


@router.get("")
def corrections(visit: Visit) -> Response:
    client = visit.client
    page = visit.page(50, lambda limit: client.curate.list()[::-1])
    return visit.show("corrections.html", page=page, suggestions=client.curate.suggest(limit=_SUGGESTIONS))


@router.post("/merge")
def merge(visit: Visit, keep: Field, other: Field) -> Response:
    return _see_entity(visit.client, visit.client.curate.merge(keep, other).keep)


@router.post("/retype")
def retype(visit: Visit, name: Field, type: Field) -> Response:
    rule = visit.client.curate.retype(name, type)
    return _see_entity(visit.client, f"{rule.type}:{slug_of(rule.entity)}")


@router.post("/split")
def split(visit: Visit, name: Field) -> Response:
    return _see_entity(visit.client, visit.client.curate.split(name).namesakes[0].entity)


@router.post("/ignore")
def ignore(visit: Visit, name: Field) -> Response:
    visit.client.curate.ignore(name)
    return see("/corrections")


@router.post("/forget")
def forget(visit: Visit, article: Field) -> Response:
    visit.client.curate.forget(article.strip())
    return see("/corrections")


@router.post("/separate")
def separate(visit: Visit, name: Field, alias: Field) -> Response:
    return _see_entity(visit.client, visit.client.curate.separate(name, alias).alias)


@router.post("/accept")
def accept(visit: Visit, suggestion: Field) -> Response:
    visit.client.curate.accept(suggestion)
    return see("/corrections")


@router.post("/refuse")
def refuse(visit: Visit, suggestion: Field) -> Response:
    visit.client.curate.refuse(suggestion)
    return see("/corrections")


@router.post("/{id}/undo")
def undo(visit: Visit, id: int) -> Response:
    rule = visit.client.curate.undo(id)
    if isinstance(rule, Forget):
        return see("/corrections")
    return _see_entity(visit.client, rule.keep if isinstance(rule, Merge) else rule.entity)


def _see_entity(client: Client, entity: str) -> Response:
    try:
        return see(f"/entities/{segment(client.entity(entity).id)}")
    except UnknownName:
        return see("/corrections")
