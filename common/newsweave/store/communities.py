"""The published communities."""

from newsweave.store.connection import Connection


class Communities:
    def __init__(self, connection: Connection) -> None:
        self._connection = connection
