"""Puts the routes together behind the guard."""

import threading

from fastapi import FastAPI

from newsweave import __version__
from newsweave.client import Client
from newsweave.settings import Settings
from newsweave_services.api import health
from newsweave_services.api.guard import MAX_BODY_BYTES, Guard


def create_app(client: Client, stop: threading.Event) -> FastAPI:
    """`stop` ends the event streams, which would otherwise hold up a shutdown."""
    app = FastAPI(
        title="newsweave", version=__version__, docs_url=None, redoc_url=None, max_body_size=MAX_BODY_BYTES
    )
    app.state.client, app.state.stop = client, stop
    app.add_middleware(Guard, settings=client.settings)
    app.include_router(health.router)
    return app


def create_metrics_app(settings: Settings) -> FastAPI:
    app = FastAPI(openapi_url=None)
    app.add_middleware(Guard, settings=settings)
    app.include_router(health.router)
    return app
