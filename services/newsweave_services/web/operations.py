"""For the operator and the programmer: feeds, the pipeline, and the reference of the API."""

from collections import defaultdict
from typing import Any

from fastapi import APIRouter, Response

from newsweave.feeds.addresses import web_address
from newsweave_services.web.rendering import Field, Visit, see

router = APIRouter()


@router.get("/feeds")
def feeds(visit: Visit) -> Response:
    failing_first = sorted(visit.client.feeds.list(), key=lambda feed: not feed.failures)
    return visit.show(
        "feeds.html", page=visit.page(50, lambda limit: failing_first), status=visit.client.status()
    )


@router.post("/feeds")
def add_feed(visit: Visit, url: Field) -> Response:
    # As an address, so that it cannot name a file on this machine.
    visit.client.feeds.add(web_address(url))
    return see("/feeds")


@router.post("/feeds/remove")
def remove_feed(visit: Visit, id: Field) -> Response:
    visit.client.feeds.remove(id)
    return see("/feeds")


@router.get("/pipeline")
def pipeline(visit: Visit) -> Response:
    status = visit.client.status()
    rates = visit.request.app.state.rates.now(status.articles)
    return visit.show(
        "pipeline.html", status=status, rates=rates, page=visit.page(20, visit.client.dead_letters.list)
    )


@router.post("/pipeline/dead-letters/{id}/retry")
def retry(visit: Visit, id: str) -> Response:
    visit.client.dead_letters.retry([id])
    return see("/pipeline")


@router.post("/pipeline/dead-letters/{id}/purge")
def purge(visit: Visit, id: str) -> Response:
    visit.client.dead_letters.purge([id])
    return see("/pipeline")


@router.get("/docs")
def reference(visit: Visit) -> Response:
    document = visit.request.app.openapi()
    groups: dict[str, list[tuple[str, str, Any]]] = defaultdict(list)
    for path, methods in document["paths"].items():
        for method, operation in methods.items():
            groups[operation["tags"][0]].append((method.upper(), path, operation))
    return visit.show("reference.html", groups=groups, schemas=document["components"]["schemas"])
