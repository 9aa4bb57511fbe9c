"""Listens until told to stop."""

import gc
import socket
import threading
from collections.abc import Iterator
from contextlib import contextmanager

import uvicorn
from fastapi import FastAPI

from newsweave.client import Client
from newsweave.errors import BadInput
from newsweave.settings import Settings
from newsweave_services.api.app import create_app, create_metrics_app
from newsweave_services.api.guard import is_loopback

_DRAIN_SECONDS = 5


def run(settings: Settings, stop: threading.Event) -> None:
    """Serve on `settings.host` and `settings.port`. Raises `BadInput` if that is unsafe or impossible."""
    with listen(settings) as listener, Client(settings) as client:
        app = create_app(client, stop)
        # A full garbage collection walks every imported module, which takes longer than any query.
        gc.freeze()
        with app.state.rates.sampling():
            _Server(app, stop).run([listener])


@contextmanager
def serve_metrics(settings: Settings) -> Iterator[int]:
    """For a stage in a process of its own: /metrics and /healthz behind the same guard. Yields the port."""
    stop = threading.Event()
    with _listen(settings, settings.metrics_port or 0, "NEWSWEAVE_METRICS_PORT") as listener:
        server = _Server(create_metrics_app(settings), stop)
        thread = threading.Thread(target=server.run, args=([listener],), name="metrics", daemon=True)
        thread.start()
        try:
            yield listener.getsockname()[1]
        finally:
            stop.set()
            thread.join()


def listen(settings: Settings) -> socket.socket:
    return _listen(settings, settings.port, "--port or NEWSWEAVE_PORT")


def _listen(settings: Settings, port: int, setting: str) -> socket.socket:
    if not settings.token and not is_loopback(settings.host):
        raise BadInput(
            f"Listening on {settings.host} (NEWSWEAVE_HOST) would let other machines in; "
            "set NEWSWEAVE_TOKEN to a long secret first."
        )
    family = socket.AF_INET6 if ":" in settings.host else socket.AF_INET
    try:
        listener = socket.create_server((settings.host, port), family=family)
    except OSError as error:
        reason = (error.strerror or str(error)).partition(" (while")[0]
        raise BadInput(
            f"Nothing can be served on {settings.host}:{port} ({reason}); choose another port with {setting}."
        ) from error
    # asyncio sets this only on sockets of its own making, and without it every reply waits 40 ms.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener


class _Server(uvicorn.Server):
    """Leaves signals to the stage that runs it."""

    def __init__(self, app: FastAPI, stop: threading.Event) -> None:
        config = uvicorn.Config(
            app,
            # A request line may hold a feed's address, and so its secret.
            access_log=False,
            log_config=None,
            log_level="warning",
            server_header=False,
            # The rate limit goes by the address that connects, not by one that a header claims.
            proxy_headers=False,
            ws="none",
            timeout_graceful_shutdown=_DRAIN_SECONDS,
        )
        super().__init__(config)
        self._stop = stop

    @contextmanager
    def capture_signals(self) -> Iterator[None]:
        yield

    async def on_tick(self, counter: int) -> bool:
        return self._stop.is_set() or await super().on_tick(counter)
