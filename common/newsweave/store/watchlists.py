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
from newsweave.mining.expansion.question import Reason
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
# Hashes by watchlist, which every expansion writes afresh.
REASONS = "nw:watchlists:reasons"
BASES = "nw:run:watchlists:bases"

# A new p means scoring the whole frontier again, so the old one stays until it is off by this factor.
_LEEWAY = 1.5


class Definition(msgspec.Struct, frozen=True, kw_only=True):
    """What the user asked for. Without `types`, every type that mining uses may be a member."""

    seeds: tuple[Seed, ...] = ()
    method: str = "default"
    beta: float = 1.0
    types: tuple[str, ...] = ()
    # Those whom the user has excluded. They follow merges as the seeds do.
    without: tuple[Seed, ...] = ()

    def seed_ids(self) -> list[str]:
        return list(dict.fromkeys(entity for seed in self.seeds for entity in seed.ids))

    def excluded_ids(self) -> list[str]:
        """One that has been merged with a seed is a seed."""
        seeds = set(self.seed_ids())
        return list(dict.fromkeys(e for each in self.without for e in each.ids if e not in seeds))


class Basis(msgspec.Struct, frozen=True):
    """The news on which a watchlist was last expanded, by which to tell when it is due again."""

    # The numbers of articles of the seeds and of the leading members, as they were then.
    counts: dict[str, int]
    # How much of their news has been touched since.
    churn: float = 0.0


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

    def definitions(self) -> dict[str, Definition]:
        stored = self._redis.hgetall(DEFINITIONS)
        return {name: msgspec.json.decode(stored[name], type=Definition) for name in sorted(stored)}

    def all(self) -> dict[str, State]:
        return {name: state for name in self.names() if (state := self.get(name))}

    def frontier(self, name: str, limit: int | None = None) -> list[tuple[str, float]]:
        """The candidates with their scores, best first."""
        return list(self._redis.zrevrange(_key(name, "frontier"), 0, (limit or 0) - 1, withscores=True))

    def frontier_size(self, name: str, without: Sequence[str] = ()) -> int:
        key = _key(name, "frontier")
        left_out = self._redis.zmscore(key, list(without)) if without else []
        return int(self._redis.zcard(key)) - sum(score is not None for score in left_out)

    def ties(self, name: str, entities: Sequence[str]) -> list[list[str]]:
        """For each entity its neighbours inside the watchlist, by falling count."""
        with self._redis.pipeline(transaction=False) as pipeline:
            for entity in entities:
                pipeline.zinter({EDGES + entity: -1, _key(name, "inside"): 0})
            return list(pipeline.execute())

    def reasons(self, name: str) -> dict[str, Reason]:
        return msgspec.json.decode(self._redis.hget(REASONS, name) or "{}", type=dict[str, Reason])

    def bases(self) -> dict[str, Basis]:
        return {
            name: msgspec.json.decode(each, type=Basis) for name, each in self._redis.hgetall(BASES).items()
        }

    def annotate(self, name: str, basis: Basis, reasons: Mapping[str, Reason] | None = None) -> None:
        pipeline = self._redis.pipeline().hset(BASES, name, msgspec.json.encode(basis))
        if reasons is not None:
            pipeline.hset(REASONS, name, msgspec.json.encode(reasons))
        pipeline.execute()

    def locate(self, definition: Definition, rules: Rules) -> Definition:
        """The definition with its names looked up afresh, and without repeats."""

        def located(names: Sequence[Seed]) -> tuple[Seed, ...]:
            distinct: dict[object, Seed] = {}
            for each in (self._locator.locate(name, rules) for name in names):
                distinct.setdefault(each.origins or slug(each.name), each)
            return tuple(distinct.values())

        seeds, without = located(definition.seeds), located(definition.without)
        return msgspec.structs.replace(definition, seeds=seeds, without=without)

    def moves(self, name: str, joined: Sequence[str], left: Sequence[str]) -> list[Event]:
        """The events that say who came and went."""
        event = partial(Event, watchlist=name, title=name, time=moment(self._clock()))
        named, events = self._names.entities, []
        if joined:
            events.append(event(kind="joined", joined=named(joined), weight=self._weight(joined)))
        if left:
            events.append(event(kind="left", left=named(left), weight=self._weight(left)))
        return events

    def revise(self, name: str, revision: Callable[[State | None], Revision]) -> Revision:
        """Replace a watchlist, bring its frontier into line and add its events, all in one transaction.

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
                    self._write(pipeline, name, state, former)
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

    def _weight(self, entities: Sequence[str]) -> float:
        # One who has dropped out of the news had at least one article.
        return float(sum(max(count, 1) for count in self._names.article_counts(entities)))

    def _followed(self, name: str, rules: Rules, state: State | None) -> Revision:
        if state is None:
            return None, []
        # Members come by rising score, so of two that are merged the higher score is kept.
        near = rules.about(entities=state.members)
        members = {
            target: score for entity, score in state.members.items() if (target := near.target(entity))
        }
        ignored = [entity for entity in state.members if near.target(entity) is None]
        definition = self.locate(state.definition, rules)
        excluded = [entity for entity in definition.excluded_ids() if members.pop(entity, None)]
        return State(definition, members), self.moves(name, [], ignored + excluded)

    def _write(self, pipeline: Any, name: str, state: State | None, former: State | None) -> None:
        pipeline.delete(_key(name, "members"))
        if state is None:
            pipeline.hdel(DEFINITIONS, name).fcall("nw_frontier_build", 0, name, "", "[]")
            pipeline.hdel(REASONS, name).hdel(BASES, name)
            return
        pipeline.hset(DEFINITIONS, name, msgspec.json.encode(state.definition))
        if state.members:
            pipeline.zadd(_key(name, "members"), state.members)
        held = self._redis.hget(GROWERS, name) if former and former.definition == state.definition else None
        grower = self._grower(state, msgspec.json.decode(held)["p"] if held else 0)
        pipeline.fcall("nw_frontier_build", 0, name, grower, msgspec.json.encode(state.inside()))

    def _grower(self, state: State, held: float) -> bytes:
        inside = max(1, sum(map(bool, self._names.article_counts(state.inside()))))
        p = inside / max(self._redis.zcard(ENTITIES), inside + 1)
        return msgspec.json.encode(
            {
                "score": grower_of(state.definition.method),
                "p": held if p / _LEEWAY <= held <= p * _LEEWAY else p,
                "types": dict.fromkeys(state.definition.types, True),
                "skipped": dict.fromkeys(self._skipped, True),
            }
        )


def _key(name: str, part: str) -> str:
    return f"nw:watch:{name}:{part}"
