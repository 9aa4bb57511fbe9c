"""Articles on their way in."""

from newsweave.store.connection import Connection


class Intake:
    def __init__(self, connection: Connection) -> None:
        self._connection = connection
