"""Watchlists: their definitions, members and frontiers. lua/frontiers.lua keeps the frontiers current."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from functools import partial
from typing import Any, NamedTuple

import msgspec
import redis

from newsweave.display import moment
from newsweave.entities import slug
from newsweave.mining.expansion import grower_of
from newsweave.rules import Rules
from newsweave.settings import Settings
from newsweave.store.connection import Connection
from newsweave.store.events import Event, Events
from newsweave.store.graph import EDGES, ENTITIES
from newsweave.store.names import Names
from newsweave.store.seeds import Seed, SeedLocator

DEFINITIONS = "nw:watchlists"
GROWERS = "nw:frontiers:growers"
TIES = "nw:frontiers:ties"


class Definition(msgspec.Struct, frozen=True, kw_only=True):
    """What the user asked for. Without `types`, every type that mining uses may be a member."""

    seeds: tuple[Seed, ...] = ()
    method: str = "default"
    beta: float = 1.0
    types: tuple[str, ...] = ()

    def seed_ids(self) -> list[str]:
        return list(dict.fromkeys(entity for seed in self.seeds for entity in seed.ids))


class State(NamedTuple):
    """A watchlist as stored. The members, with their scores, include the seeds that are in the news."""

    definition: Definition
    members: Mapping[str, float]

    def found(self) -> dict[str, float]:
        """The members that are not seeds."""
        seeds = set(self.definition.seed_ids())
        return {entity: score for entity, score in self.members.items() if entity not in seeds}

    def inside(self) -> list[str]:
        return sorted({*self.definition.seed_ids(), *self.members})


# What a watchlist becomes (None removes it), and the events that say so.
Revision = tuple[State | None, Sequence[Event]]


class Watchlists:
    def __init__(
        self,
        connection: Connection,
        settings: Settings,
        names: Names,
        events: Events,
        clock: Callable[[], float],
    ) -> None:
        self._connection = connection
        self._redis = connection.redis
        self._names = names
        self._events = events
        self._clock = clock
        self._skipped = settings.mining_skip_types
        self._locator = SeedLocator(names, settings)

    def names(self) -> list[str]:
        return sorted(self._redis.hkeys(DEFINITIONS))

    def get(self, name: str) -> State | None:
        with self._redis.pipeline() as pipeline:
            pipeline.hget(DEFINITIONS, name).zrange(_key(name, "members"), 0, -1, withscores=True)
            stored, members = pipeline.execute()
        return State(msgspec.json.decode(stored, type=Definition), dict(members)) if stored else None

    def all(self) -> dict[str, State]:
        return {name: state for name in self.names() if (state := self.get(name))}

    def frontier(self, name: str, limit: int | None = None) -> list[tuple[str, float]]:
        """The candidates with their scores, best first."""
        return list(self._redis.zrevrange(_key(name, "frontier"), 0, (limit or 0) - 1, withscores=True))

    def frontier_size(self, name: str) -> int:
        return int(self._redis.zcard(_key(name, "frontier")))

    def ties(self, name: str, entities: Sequence[str]) -> list[list[str]]:
        """For each entity its neighbours inside the watchlist, by falling count."""
        with self._redis.pipeline(transaction=False) as pipeline:
            for entity in entities:
                pipeline.zinter({EDGES + entity: -1, _key(name, "inside"): 0})
            return list(pipeline.execute())

    def locate(self, definition: Definition, rules: Rules) -> Definition:
        """The definition with its seeds looked up afresh, and without repeats."""
        seeds: dict[object, Seed] = {}
        for seed in definition.seeds:
            located = self._locator.locate(seed, rules)
            seeds.setdefault(located.origins or slug(seed.name), located)
        return msgspec.structs.replace(definition, seeds=tuple(seeds.values()))

    def moves(self, name: str, joined: Sequence[str], left: Sequence[str]) -> list[Event]:
        """The events that say who came and went."""
        event = partial(Event, watchlist=name, title=name, time=moment(self._clock()))
        arrivals = [event(kind="joined", joined=self._names.entities(joined))] if joined else []
        return arrivals + ([event(kind="left", left=self._names.entities(left))] if left else [])

    def revise(self, name: str, revision: Callable[[State | None], Revision]) -> Revision:
        """Replace a watchlist, rebuild its frontier with a new p and add its events, all in one transaction.

        `revision` is called again if another process changed the watchlist meanwhile.
        """
        # A server that came back empty has lost the functions, and a transaction would fail half-way.
        self._connection.prepare()
        while True:
            former = self.get(name)
            state, events = revision(former)
            with self._redis.pipeline() as pipeline, suppress(redis.WatchError):
                pipeline.watch(DEFINITIONS, _key(name, "members"))
                if self.get(name) == former:
                    pipeline.multi()
                    self._write(pipeline, name, state)
                    self._events.add(pipeline, events)
                    pipeline.execute()
                    return state, events

    def follow(self, rules: Rules) -> None:
        """Move seeds and members to the ids under which the rules now count them."""
        for name, state in self.all().items():
            if self._followed(name, rules, state)[0] != state:
                self.revise(name, partial(self._followed, name, rules))

    def rebuild(self) -> None:
        """Count every frontier again from the graph, after a restore or a repair."""
        self._redis.delete(GROWERS, TIES)
        for name in self.names():
            self.revise(name, lambda state: (state, []))

    def problems(self) -> list[str]:
        """A sentence for each frontier that differs from a recount."""
        errors = {name: self._connection.call("nw_frontier_errors", name) for name in self.names()}
        return [
            f"The frontier of the watchlist {name} "
            + ("is not being kept." if wrong < 0 else f"differs from a recount in {wrong} entities.")
            for name, wrong in errors.items()
            if wrong
        ]

    def _followed(self, name: str, rules: Rules, state: State | None) -> Revision:
        if state is None:
            return None, []
        # Members come by rising score, so of two that are merged the higher score is kept.
        members = {
            target: score for entity, score in state.members.items() if (target := rules.target(entity))
        }
        ignored = [entity for entity in state.members if rules.target(entity) is None]
        return State(self.locate(state.definition, rules), members), self.moves(name, [], ignored)

    def _write(self, pipeline: Any, name: str, state: State | None) -> None:
        pipeline.delete(_key(name, "members"))
        if state is None:
            pipeline.hdel(DEFINITIONS, name).fcall("nw_frontier_build", 0, name, "", "[]")
            return
        pipeline.hset(DEFINITIONS, name, msgspec.json.encode(state.definition))
        if state.members:
            pipeline.zadd(_key(name, "members"), state.members)
        pipeline.fcall("nw_frontier_build", 0, name, self._grower(state), msgspec.json.encode(state.inside()))

    def _grower(self, state: State) -> bytes:
        inside = max(1, sum(map(bool, self._names.article_counts(state.inside()))))
        return msgspec.json.encode(
            {
                "score": grower_of(state.definition.method),
                "p": inside / max(self._redis.zcard(ENTITIES), inside + 1),
                "types": dict.fromkeys(state.definition.types, True),
                "skipped": dict.fromkeys(self._skipped, True),
            }
        )


def _key(name: str, part: str) -> str:
    return f"nw:watch:{name}:{part}"
