"""The ports on which the API and a lone stage's metrics are served."""

import socket
from collections.abc import Iterator
from contextlib import contextmanager, suppress

import msgspec

from newsweave.settings import Settings
from newsweave_services.runtime.lifecycle import Stage

_FIRST_METRICS_PORT = 9420


@contextmanager
def metrics_server(stage: Stage, settings: Settings) -> Iterator[int]:
    """Yields the port: `metrics_port`, or else the stage's usual one, or any if a second copy holds that."""
    from newsweave_services.api.server import serve_metrics

    port = settings.metrics_port
    if port is None:
        port = port_or_any(settings, _FIRST_METRICS_PORT + list(Stage).index(stage))
    with serve_metrics(msgspec.structs.replace(settings, metrics_port=port)) as bound:
        yield bound


def with_a_free_port(settings: Settings) -> Settings:
    """Raises `BadInput` now if the API could not listen, and turns port 0 into a number that can be shown."""
    from newsweave_services.api.server import listen

    with listen(settings) as listener:
        return msgspec.structs.replace(settings, port=listener.getsockname()[1])


def port_or_any(settings: Settings, port: int) -> int:
    """This port if it is free, else 0, which stands for any."""
    family = socket.AF_INET6 if ":" in settings.host else socket.AF_INET
    with suppress(OSError), socket.create_server((settings.host, port), family=family):
        return port
    return 0


def web_address(settings: Settings, port: int) -> str:
    host = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(settings.host, settings.host)
    return f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"
