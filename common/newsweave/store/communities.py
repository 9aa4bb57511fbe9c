"""The published communities, and what the next run needs to know of them."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import msgspec
import redis

from newsweave.communities import Beat, Change, Community
from newsweave.store.connection import Connection, lua
from newsweave.store.events import Event, Events
from newsweave.store.graph import LiveGraph
from newsweave.store.leases import Leases

RANKING = "nw:communities"
COMMUNITY = "nw:community:{}"
MEMBERSHIPS = "nw:entity:{}:communities"
BEATS = "nw:beats"
BEAT = "nw:beat:{}"

RUN = "nw:mining:run"
TRACKED = "nw:mining:tracked"
TRENDING = "nw:mining:trending"
HISTORY = "nw:mining:history:{}"
ENDINGS = "nw:mining:endings"
ENDED = "nw:mining:ended"

ORDERS = RANKING, TRENDING, BEATS

LEASE = "scheduler"
HISTORY_KEPT = 30
ENDINGS_KEPT = 5_000

_BATCH = 2_000
_COMMUNITY = msgspec.json.Decoder(Community)


class Run(msgspec.Struct, frozen=True):
    """The stamp of a published run."""

    # Never the same for two runs, so that a scheduler can tell whether what it remembers is still stored.
    token: str = ""
    # Of the articles and the settings that were mined. Empty while some work on them is put off.
    digest: str = ""
    # How many ids have been given out to communities, and to beats.
    issued: int = 0
    time: float | None = None
    beats_issued: int = 0


class Tracked(msgspec.Struct, frozen=True, array_like=True, gc=False):
    """A community as the next run compares it: its members, their roles, and digests of the rest."""

    members: list[str]
    roles: list[int]
    # Of what its wording was made from, and of its JSON.
    digest: int
    content: int = 0
    # How many of its articles name each member.
    appearances: list[int] = []
    beat: int = 0


class Ending(msgspec.Struct, frozen=True, array_like=True):
    """What became of an id that is no longer in use."""

    time: str
    successor: str = ""


@dataclass
class Publication:
    """A run, as its difference from the one before."""

    run: Run
    # For each of the `ORDERS`, the ids whose rank has changed; zero for those that have left it.
    ranks: dict[str, dict[str, int]]
    written: list[Community]
    beats: list[Beat]
    tracked: dict[str, Tracked]
    ended: dict[str, Ending]
    # Pairs of entity and community.
    joined: set[tuple[str, str]]
    left: set[tuple[str, str]]
    events: list[Event]
    history: list[tuple[str, Change]]


class Communities:
    def __init__(self, connection: Connection, events: Events) -> None:
        self._redis = connection.redis
        self._binary = connection.binary
        self._events, self._graph = events, LiveGraph(connection)
        self._read = connection.binary.register_script(lua("read_communities.lua"))

    def count(self) -> int:
        return int(self._redis.zcard(RANKING))

    def mined_at(self) -> float | None:
        """When the communities were last known to match the graph."""
        return self.run().time

    def run(self) -> Run:
        return msgspec.convert(self._redis.hgetall(RUN), Run, strict=False)

    def ranked(
        self, *, entity: str | None = None, trending: bool = False, limit: int | None = None
    ) -> list[Community]:
        keys = [TRENDING if trending else RANKING, *([MEMBERSHIPS.format(entity)] if entity else [])]
        found = self._read(keys, [COMMUNITY.format(""), -1 if limit is None else limit - 1])
        return [_COMMUNITY.decode(text) for text in found[:limit]]

    def beats(self, limit: int | None = None) -> list[Beat]:
        found = self._read([BEATS], [BEAT.format(""), -1 if limit is None else limit - 1])
        return [msgspec.json.decode(text, type=Beat) for text in found[:limit]]

    def of_beat(self, beat: str) -> list[Community] | None:
        """The communities of a beat, or None if there is no such beat."""
        if not (stored := self._binary.get(BEAT.format(beat))):
            return None
        ids = msgspec.json.decode(stored, type=Beat).communities
        # A run may have come in between.
        found = [_COMMUNITY.decode(text) for text in self._binary.mget(map(COMMUNITY.format, ids)) if text]
        return [community for community in found if community.beat == beat]

    def orders(self) -> dict[str, list[str]]:
        return {key: list(self._redis.zrange(key, 0, -1)) for key in ORDERS}

    def get(self, ids: Sequence[str]) -> list[Community] | None:
        """These communities, or None if a later run has ended one."""
        found = self._binary.mget([COMMUNITY.format(community) for community in ids]) if ids else []
        return [_COMMUNITY.decode(text) for text in found] if all(found) else None

    def look_up(self, community: str) -> tuple[Community, list[Change]] | Ending | None:
        """A current community with its history, or the ending of a past one."""
        pipeline = self._binary.pipeline()
        pipeline.get(COMMUNITY.format(community))
        pipeline.lrange(HISTORY.format(community), 0, -1)
        pipeline.hget(ENDINGS, community)
        current, history, ending = pipeline.execute()
        if current:
            return _COMMUNITY.decode(current), [msgspec.json.decode(entry, type=Change) for entry in history]
        return msgspec.json.decode(ending, type=Ending) if ending else None

    def memberships(self, entities: Sequence[str]) -> list[set[str]]:
        pipeline = self._redis.pipeline()
        for entity in entities:
            pipeline.smembers(MEMBERSHIPS.format(entity))
        return [set(ids) for ids in pipeline.execute()]

    def ties(self, members: Sequence[str]) -> list[tuple[str, str, int]]:
        """The live edges among some entities, each once, the highest count first."""
        return sorted(self._graph.among(members), key=lambda edge: -edge[2])

    def guests(self, ids: Sequence[str]) -> dict[str, frozenset[str]]:
        """The members of each community whose home is another. An edge between two is not its news."""
        from newsweave.mining.graph.cover import GUEST

        found = dict.fromkeys(ids, frozenset[str]())
        for id, text in zip(ids, self._binary.hmget(TRACKED, ids) if ids else (), strict=True):
            if text:
                state = msgspec.json.decode(text, type=Tracked)
                roles = zip(state.members, state.roles, strict=True)
                found[id] = frozenset(member for member, role in roles if role & GUEST)
        return found

    def tracked(self) -> dict[str, Tracked]:
        decoder = msgspec.json.Decoder(Tracked)
        entries = self._binary.hscan_iter(TRACKED, count=_BATCH)
        return {community.decode(): decoder.decode(text) for community, text in entries}

    def confirm(self, time: float) -> None:
        """Note that the published run still matches the graph."""
        self._redis.hset(RUN, "time", time)

    def publish(self, publication: Publication, *, after: Run, owner: str) -> bool:
        """Store a run and its events in one transaction.

        False, with nothing written, unless `owner` still holds the lease and `after` is still the last run.
        """
        lease = Leases.key(LEASE)
        with self._redis.pipeline() as pipeline:
            pipeline.watch(lease, RUN)
            if pipeline.get(lease) != owner or (pipeline.hget(RUN, "token") or "") != after.token:
                return False
            excess = pipeline.llen(ENDED) - ENDINGS_KEPT
            forgotten = pipeline.lrange(ENDED, 0, excess - 1) if excess > 0 else []
            pipeline.multi()
            _queue_communities(pipeline, publication)
            _queue_ranks(pipeline, publication)
            _queue_endings(pipeline, publication.ended, forgotten)
            _queue_history(pipeline, publication.history)
            self._events.add(pipeline, publication.events)
            pipeline.hset(RUN, mapping=msgspec.structs.asdict(publication.run))
            try:
                pipeline.execute()
            except redis.WatchError:
                return False
        return True


def _queue_communities(pipeline: Any, publication: Publication) -> None:
    for community in publication.written:
        pipeline.set(COMMUNITY.format(community.id), msgspec.json.encode(community))
    if tracked := {name: msgspec.json.encode(state) for name, state in publication.tracked.items()}:
        pipeline.hset(TRACKED, mapping=tracked)
    for entity, name in publication.left:
        pipeline.srem(MEMBERSHIPS.format(entity), name)
    for entity, name in publication.joined:
        pipeline.sadd(MEMBERSHIPS.format(entity), name)


def _queue_ranks(pipeline: Any, publication: Publication) -> None:
    for beat in publication.beats:
        pipeline.set(BEAT.format(beat.id), msgspec.json.encode(beat))
    for key, ranks in publication.ranks.items():
        if moved := {name: rank for name, rank in ranks.items() if rank}:
            pipeline.zadd(key, moved)
        if left := [name for name, rank in ranks.items() if not rank]:
            pipeline.zrem(key, *left)
            if key == BEATS:
                pipeline.delete(*map(BEAT.format, left))


def _queue_endings(pipeline: Any, ended: dict[str, Ending], forgotten: list[str]) -> None:
    if forgotten:
        pipeline.hdel(ENDINGS, *forgotten)
        pipeline.ltrim(ENDED, len(forgotten), -1)
    for name, ending in ended.items():
        pipeline.delete(COMMUNITY.format(name), HISTORY.format(name))
        pipeline.hdel(TRACKED, name)
        pipeline.hset(ENDINGS, name, msgspec.json.encode(ending))
        pipeline.rpush(ENDED, name)


def _queue_history(pipeline: Any, history: Sequence[tuple[str, Change]]) -> None:
    for name, change in history:
        pipeline.rpush(HISTORY.format(name), msgspec.json.encode(change))
        if change.kind != "born":
            pipeline.ltrim(HISTORY.format(name), -HISTORY_KEPT, -1)
