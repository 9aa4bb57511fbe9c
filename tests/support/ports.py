"""Loopback ports for the servers that tests start."""

import secrets
import socket
from contextlib import suppress

# Below those that the system hands out, one of which any connection could take before the server binds it.
_PORTS = range(12_000, 32_000)


def free_port():
    while True:
        with suppress(OSError), socket.create_server(("127.0.0.1", secrets.choice(_PORTS))) as listener:
            return listener.getsockname()[1]


def listening(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0
