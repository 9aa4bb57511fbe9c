"""The stream of events."""

from newsweave.store.connection import Connection


class Events:
    def __init__(self, connection: Connection) -> None:
        self._connection = connection
