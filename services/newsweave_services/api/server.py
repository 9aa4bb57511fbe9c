"""Listens until told to stop."""

import socket
import threading
from collections.abc import Iterator
from contextlib import contextmanager

import uvicorn

from newsweave.client import Client
from newsweave.errors import BadInput
from newsweave.settings import Settings
from newsweave_services.api.app import create_app
from newsweave_services.api.guard import is_loopback

_DRAIN_SECONDS = 5


def run(settings: Settings, stop: threading.Event) -> None:
    """Serve on `settings.host` and `settings.port`. Raises `BadInput` if that is unsafe or impossible."""
    with listen(settings) as listener, Client(settings) as client:
        config = uvicorn.Config(
            create_app(client, stop),
            # A request line may hold a feed's address, and so its secret.
            access_log=False,
            log_config=None,
            log_level="warning",
            server_header=False,
            ws="none",
            timeout_graceful_shutdown=_DRAIN_SECONDS,
        )
        _Server(config, stop).run([listener])


def listen(settings: Settings) -> socket.socket:
    if not settings.token and not is_loopback(settings.host):
        raise BadInput(
            f"Listening on {settings.host} (NEWSWEAVE_HOST) would let other machines in; "
            "set NEWSWEAVE_TOKEN to a long secret first."
        )
    family = socket.AF_INET6 if ":" in settings.host else socket.AF_INET
    try:
        listener = socket.create_server((settings.host, settings.port), family=family)
    except OSError as error:
        reason = (error.strerror or str(error)).partition(" (while")[0]
        raise BadInput(
            f"The web page cannot be served on {settings.host}:{settings.port} ({reason}); "
            "choose another port with --port or NEWSWEAVE_PORT."
        ) from error
    # asyncio sets this only on sockets of its own making, and without it every reply waits 40 ms.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener


class _Server(uvicorn.Server):
    """Leaves signals to the stage that runs it."""

    def __init__(self, config: uvicorn.Config, stop: threading.Event) -> None:
        super().__init__(config)
        self._stop = stop

    @contextmanager
    def capture_signals(self) -> Iterator[None]:
        yield

    async def on_tick(self, counter: int) -> bool:
        return self._stop.is_set() or await super().on_tick(counter)
