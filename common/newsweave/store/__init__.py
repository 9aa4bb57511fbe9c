"""Every Redis key, command and script: a file per noun. docs/redis.md lists the keys."""

import time
from collections.abc import Callable, Sequence

from newsweave.entities import ORG, PERSON, PLACE
from newsweave.settings import Settings
from newsweave.store.articles import Articles
from newsweave.store.briefs import SentBriefs
from newsweave.store.communities import Communities
from newsweave.store.connection import Connection
from newsweave.store.dead_letters import DeadLetters
from newsweave.store.events import Events
from newsweave.store.excerpt import Excerpts
from newsweave.store.feeds import Feeds
from newsweave.store.graph import LiveGraph
from newsweave.store.heartbeats import Heartbeats
from newsweave.store.intake import Intake
from newsweave.store.leases import Leases
from newsweave.store.migration import migrate
from newsweave.store.names import Names
from newsweave.store.namesakes import Namesakes
from newsweave.store.offsets import Offsets
from newsweave.store.rules import StoredRules
from newsweave.store.server import Server
from newsweave.store.watchlists import Watchlists
from newsweave.store.window import Window


class Store:
    """One data set, on the embedded server or an external one."""

    def __init__(self, settings: Settings, clock: Callable[[], float] = time.time) -> None:
        self.connection = connection = Connection(settings)
        self.clock = clock
        self.rules = StoredRules(connection, [PERSON, ORG, PLACE, *(each.type for each in settings.patterns)])
        self.articles = Articles(connection, self.rules, clock)
        self.migrate()
        self.graph = LiveGraph(connection)
        self.names = Names(connection, self.rules)
        self.excerpt = Excerpts(connection, self.rules, self.names, self.graph)
        self.window = Window(connection, clock)
        self.events = Events(connection, settings)
        self.briefs = SentBriefs(connection)
        self.communities = Communities(connection, self.events)
        self.watchlists = Watchlists(connection, settings, self.names, self.events, clock)
        self.feeds = Feeds(connection)
        self.intake = Intake(connection)
        self.dead_letters = DeadLetters(connection)
        self.namesakes = Namesakes(connection)
        self.leases = Leases(connection)
        self.heartbeats = Heartbeats(connection)
        self.offsets = Offsets(connection)
        self.server = Server(connection)

    def migrate(self) -> None:
        """Bring what an earlier release stored to the current format."""
        migrate(self.connection, self.rules, self.articles)

    def recount(self, *, first: Sequence[str] = (), others: int | None = None) -> int:
        """Bring the graph and the watchlists into line with the rules. Returns the articles recounted."""
        recounted = self.articles.recount(first=first, others=others)
        self.watchlists.follow(self.rules.current())
        return recounted

    def expire(self) -> int:
        """Retract the articles that have aged out of the window. Returns how many."""
        cutoff, expired = self.window.cutoff(), 0
        while cutoff is not None and (ids := self.articles.before(cutoff)):
            self.intake.release([record for record in self.articles.get(ids) if record])
            expired += self.articles.retract(ids, before=cutoff)
        return expired

    def close(self) -> None:
        self.connection.close()
