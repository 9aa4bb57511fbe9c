"""A relay between one process and Redis, which can hold a request back or lose the reply to one."""

import select
import socket
import threading
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field


@dataclass
class _Trap:
    """Set off by the next request that holds all of `signs`."""

    signs: tuple[bytes, ...]
    then: Callable[[], None]
    holds: bool
    sprung: threading.Event = field(default_factory=threading.Event)


class Proxy:
    def __init__(self, server_socket):
        self._server_socket = str(server_socket)
        self._listener = socket.create_server(("127.0.0.1", 0))
        self.url = f"redis://127.0.0.1:{self._listener.getsockname()[1]}"
        self._traps = []
        self._released, self._answered = threading.Event(), threading.Event()
        threading.Thread(target=self._accept, daemon=True).start()

    def lose_reply(self, signs, then):
        """Let Redis run the request, call `then`, and hang up. Returns an event that is set afterwards."""
        self._traps = [trap := _Trap(signs, then, holds=False)]
        return trap.sprung

    def hold_request(self, signs, then):
        """Call `then`, and keep the request from Redis for now. Returns an event that is set afterwards."""
        self._released.clear()
        self._answered.clear()
        self._traps = [trap := _Trap(signs, then, holds=True)]
        return trap.sprung

    def release_request(self):
        """Returns when Redis has answered the request that was held."""
        self._released.set()
        assert self._answered.wait(120)

    def disarm(self):
        self._traps = []

    def close(self):
        self._released.set()
        with suppress(OSError):
            self._listener.shutdown(socket.SHUT_RDWR)
        self._listener.close()

    def _accept(self):
        with suppress(OSError):
            while True:
                client, _ = self._listener.accept()
                client.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
                threading.Thread(target=self._relay, args=(client,), daemon=True).start()

    def _relay(self, client):
        with suppress(OSError), client, socket.socket(socket.AF_UNIX) as server:
            server.connect(self._server_socket)
            while True:
                source = select.select([client, server], [], [])[0][0]
                if not (data := source.recv(1 << 20)):
                    return
                if source is server:
                    client.sendall(data)
                elif not (trap := self._trap_for(data)):
                    server.sendall(data)
                elif trap.holds:
                    self._hold(trap, data + _rest(client), server)
                else:
                    _deliver(data + _rest(client), server)
                    trap.then()
                    trap.sprung.set()
                    return

    def _hold(self, trap, request, server):
        trap.then()
        trap.sprung.set()
        self._released.wait()
        _deliver(request, server)
        self._answered.set()

    def _trap_for(self, request):
        with suppress(IndexError):
            if all(sign in request for sign in self._traps[0].signs):
                return self._traps.pop()
        return None


def _rest(client):
    """A pipeline may be sent in several pieces."""
    rest = b""
    while select.select([client], [], [], 0.02)[0] and (more := client.recv(1 << 20)):
        rest += more
    return rest


def _deliver(request, server):
    server.sendall(request)
    select.select([server], [], [])
