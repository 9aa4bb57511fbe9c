"""Subscriptions."""

from newsweave.store.connection import Connection


class Feeds:
    def __init__(self, connection: Connection) -> None:
        self._connection = connection
