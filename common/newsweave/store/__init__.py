"""Every Redis key, command and script: a file per noun. docs/redis.md lists the keys."""

from newsweave.settings import Settings
from newsweave.store.communities import Communities
from newsweave.store.connection import Connection
from newsweave.store.dead_letters import DeadLetters
from newsweave.store.events import Events
from newsweave.store.feeds import Feeds
from newsweave.store.heartbeats import Heartbeats
from newsweave.store.intake import Intake
from newsweave.store.leases import Leases
from newsweave.store.offsets import Offsets
from newsweave.store.server import Server
from newsweave.store.watchlists import Watchlists


class Store:
    """One data set, on the embedded server or an external one."""

    def __init__(self, settings: Settings) -> None:
        self.connection = connection = Connection(settings)
        self.communities = Communities(connection)
        self.events = Events(connection, settings)
        self.watchlists = Watchlists(connection)
        self.feeds = Feeds(connection)
        self.intake = Intake(connection)
        self.dead_letters = DeadLetters(connection)
        self.leases = Leases(connection)
        self.heartbeats = Heartbeats(connection)
        self.offsets = Offsets(connection)
        self.server = Server(connection)

    def close(self) -> None:
        self.connection.close()
