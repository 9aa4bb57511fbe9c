"""Puts the API and the page together behind the guard."""

import threading
from typing import Any

from fastapi import FastAPI
from fastapi.staticfiles import StaticFiles
from starlette.middleware.body_limit import RequestBodyLimitMiddleware

from newsweave import __version__
from newsweave.client import Client
from newsweave.settings import Settings
from newsweave_services import web
from newsweave_services.api import (
    articles,
    corrections,
    events,
    feeds,
    health,
    monitoring,
    operations,
    queries,
    watchlists,
)
from newsweave_services.api.guard import MAX_BODY_BYTES, Guard
from newsweave_services.api.problems import explain_failures
from newsweave_services.web.rates import Rates

_ROUTES = [
    module.routes
    for module in (queries, monitoring, events, articles, watchlists, feeds, corrections, operations)
]


class _App(FastAPI):
    def openapi(self) -> dict[str, Any]:
        document = super().openapi()
        components = document["components"]
        for routes in _ROUTES:
            components["schemas"] |= routes.schemas
        components["securitySchemes"] = {"token": {"type": "http", "scheme": "bearer"}}
        return document | {"security": [{}, {"token": []}]}


def create_app(client: Client, stop: threading.Event) -> FastAPI:
    """`stop` ends the event streams, which would otherwise hold up a shutdown."""
    app = _App(
        title="newsweave",
        version=__version__,
        # FastAPI's own viewers load their scripts from a CDN; the page has one that does not.
        docs_url=None,
        redoc_url=None,
    )
    app.state.client, app.state.stop, app.state.rates = client, stop, Rates(client)
    # For a body in chunks, whose length the guard cannot know beforehand.
    app.add_middleware(RequestBodyLimitMiddleware, max_body_size=MAX_BODY_BYTES)
    app.add_middleware(Guard, settings=client.settings)
    explain_failures(app)
    for router in (*_ROUTES, health.of_api):
        app.include_router(router)
    for router in web.ROUTERS:
        app.include_router(router, include_in_schema=False)
    app.mount("/static", StaticFiles(packages=[(web.__name__, "static")]))
    return app


def create_metrics_app(settings: Settings) -> FastAPI:
    app = FastAPI(openapi_url=None)
    app.add_middleware(Guard, settings=settings)
    app.include_router(health.of_lone_stage)
    return app
