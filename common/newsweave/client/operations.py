"""Looking after a data set: its health, its window, its invariant and its backups."""

import math
from pathlib import Path

import msgspec

from newsweave.bus.interface import READERS
from newsweave.client.session import Session
from newsweave.client.submission import resend
from newsweave.display import moment
from newsweave.errors import BadInput, Unavailable
from newsweave.store import audit, backup
from newsweave.store.heartbeats import Heartbeat
from newsweave.store.steps import Progress
from newsweave.store.window import DAY

_LONGEST_WINDOW_DAYS = 100_000


class Status(msgspec.Struct, frozen=True, kw_only=True):
    """`lag` is the number of messages that wait for each stage; it is empty when the bus is unreachable."""

    articles: int
    entities: int
    edges: int
    communities: int
    mined_at: str | None
    newest: str | None
    window_days: float | None
    pending: int
    lag: dict[str, int]
    dead_letters: int
    feeds: int
    failing_feeds: int
    stages: list[Heartbeat]
    bus: str
    redis_bytes: int
    redis_cli: str
    problems: list[str]


class Window(msgspec.Struct, frozen=True):
    """A window, with how many stored articles are inside and outside it. `days` is None for no limit."""

    days: float | None
    articles: int
    outside: int


class Verification(msgspec.Struct, frozen=True):
    """`ok` says whether the invariant holds now: `problems` may have been repaired."""

    ok: bool
    articles: int
    problems: list[str]
    repaired: bool


class Backup(msgspec.Struct, frozen=True):
    file: str
    articles: int


class Operations(Session):
    def status(self) -> Status:
        """Sizes, lag and health."""
        store = self.store
        sizes, stages = store.graph.sizes(), store.heartbeats.alive()
        feeds, failing_feeds = store.feeds.health()
        mined_at, newest = store.communities.mined_at(), store.articles.newest()
        problems = [f"The {each.stage} is waiting: {each.problem}" for each in stages if each.problem]
        if policy := store.server.eviction_policy():
            problems.append(f"Redis may evict keys ({policy}); set its maxmemory-policy to noeviction.")
        try:
            lag = {stage: self.bus.lag(topic) for topic, stage in READERS.items()}
        except Unavailable as error:
            lag = {}
            problems.append(str(error))
        return Status(
            articles=sizes.articles,
            entities=sizes.entities,
            edges=sizes.edges,
            communities=store.communities.count(),
            mined_at=None if mined_at is None else moment(mined_at),
            newest=None if newest is None else moment(newest),
            window_days=store.window.days(),
            pending=store.intake.pending(),
            lag=lag,
            dead_letters=store.dead_letters.count(),
            feeds=feeds,
            failing_feeds=failing_feeds,
            stages=stages,
            bus="kafka" if self.settings.kafka else "streams",
            redis_bytes=store.server.memory(),
            redis_cli=store.connection.cli_command(),
            problems=list(dict.fromkeys(problems)),
        )

    def window(self) -> Window:
        """The data set's window. The scheduler retracts what is outside it."""
        return self.preview_window(self.store.window.days())

    def preview_window(self, days: float | None) -> Window:
        """What another window would keep and what it would drop. Changes nothing."""
        if days is not None and not 0 < days <= _LONGEST_WINDOW_DAYS:
            raise BadInput(
                f"A window is more than 0 and at most {_LONGEST_WINDOW_DAYS:,} days, not {days:g}."
            )
        articles = self.store.articles
        outside = 0 if days is None else articles.count_before(self.store.clock() - days * DAY)
        return Window(days, articles.count_before(math.inf) - outside, outside)

    def set_window(self, days: float | None) -> Window:
        """Change the window, and retract for good the articles that are `outside` it."""
        inside = self.preview_window(days).articles
        self.store.window.set(days)
        return Window(days, inside, self.store.expire())

    def verify(self, *, repair: bool = False, progress: Progress | None = None) -> Verification:
        """Compare the graph, its indexes and the frontiers with a recount of the stored records."""
        problems = audit.audit(self.store, repair=repair, progress=progress)
        repaired = repair and bool(problems)
        remaining = audit.audit(self.store, repair=False, progress=progress) if repaired else problems
        return Verification(not remaining, self.store.articles.count(), problems, repaired)

    def backup(self, path: str | Path, *, progress: Progress | None = None) -> Backup:
        """Save articles, rules, watchlists, feeds, communities and events. The pipeline may be running."""
        return Backup(str(path), backup.save(self.store, Path(path), progress))

    def restore(self, path: str | Path, *, replace: bool = False, progress: Progress | None = None) -> Backup:
        """Load a backup into an empty data set, or with `replace`, in place of what is there."""
        total = backup.check(Path(path), progress)
        if stages := sorted({each.stage for each in self.store.heartbeats.alive()}):
            raise BadInput(f"Stop the running stages ({', '.join(stages)}) before restoring a backup.")
        if not replace and not self._is_empty():
            raise BadInput(
                "This data set is not empty. Restore into another, or give --replace to discard it."
            )
        articles = backup.load(self.store, Path(path), total, progress)
        # What was on its way in when the backup was made.
        resend(self, older_than=0)
        self.store.server.compact()
        return Backup(str(path), articles)

    def _is_empty(self) -> bool:
        store = self.store
        return not (
            store.articles.newest() is not None
            or store.intake.pending()
            or store.dead_letters.count()
            or store.feeds.health()[0]
            or store.rules.current().corrections
            or store.watchlists.names()
        )
