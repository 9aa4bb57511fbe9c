"""Watchlists and their frontiers."""

from newsweave.store.connection import Connection


class Watchlists:
    def __init__(self, connection: Connection) -> None:
        self._connection = connection
