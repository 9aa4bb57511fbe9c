"""Messages that could not be handled."""

from newsweave.store.connection import Connection


class DeadLetters:
    def __init__(self, connection: Connection) -> None:
        self._connection = connection
