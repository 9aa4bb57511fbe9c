"""Watchlists: seed sets whose communities are kept current."""

import builtins
from collections.abc import Iterable, Sequence
from contextlib import suppress
from functools import partial
from typing import TYPE_CHECKING

import msgspec
from msgspec.structs import replace

from newsweave.client.expansion import (
    ScoredEntity,
    UnknownSeed,
    check_method,
    checked_types,
    distinct_names,
    scored,
)
from newsweave.display import printable
from newsweave.entities import Entity, slug
from newsweave.errors import BadInput, NotFound, UnknownName
from newsweave.mining.expansion import grower_of
from newsweave.store.seeds import Seed
from newsweave.store.watchlists import Definition, Revision, State

if TYPE_CHECKING:
    from newsweave.client import Client
    from newsweave.client.snapshots import Snapshot

_LONGEST_NAME = 64
_SEEDS_FROM_COMMUNITY = 20
_SEED_SCORE = 1.0


class Watchlist(msgspec.Struct, frozen=True):
    """`members` has the seeds first. `frontier` is the best outsiders by the score named in `grower`."""

    name: str
    method: str
    grower: str
    beta: float
    types: list[str]
    seeds: list[Entity]
    waiting: list[UnknownSeed]
    members: list[ScoredEntity]
    frontier: list[ScoredEntity]


class WatchlistSummary(msgspec.Struct, frozen=True):
    name: str
    method: str
    seeds: int
    waiting: int
    members: int
    frontier: int


class Watch:
    def __init__(self, client: "Client") -> None:
        self._client = client

    def add(
        self,
        name: str,
        names: Iterable[str] = (),
        *,
        community: str | None = None,
        method: str | None = None,
        types: Sequence[str] | None = None,
        beta: float | None = None,
    ) -> Watchlist:
        """Make a watchlist, or add seeds to one or change its options, and expand it at once.

        `community` adds the leading members of a mined community. A name that is not in the news yet is
        kept as waiting. Options that are None stay as they were.
        """
        _check_name(name)
        check_method(method or "default", 1.0 if beta is None else beta)
        types = None if types is None else checked_types(types, self._client.settings)
        given = {"method": method or None, "types": types, "beta": beta}
        options = {option: value for option, value in given.items() if value is not None}
        seeds = [*map(_seed, distinct_names(names)), *self._leading(community)]

        def extended(former: State | None) -> Revision:
            definition = former.definition if former else Definition()
            if not definition.seeds and not seeds:
                raise BadInput("A new watchlist needs at least one seed, or a community to start from.")
            return self._expanded(
                name, former, replace(definition, seeds=(*definition.seeds, *seeds), **options)
            )

        self._client.store.watchlists.revise(name, extended)
        return self.show(name)

    def show(self, name: str, *, limit: int | None = None) -> Watchlist:
        """The members as last expanded, and the frontier as of this moment. `limit` applies to each."""
        store = self._client.store
        state = self._existing(name, store.watchlists.get(name))
        definition = state.definition
        seeds, waiting = self._sorted_out(definition)
        members = [(seed, _SEED_SCORE) for seed in seeds]
        members += sorted(state.found().items(), key=lambda member: (-member[1], member[0]))

        def described(scores: Sequence[tuple[str, float]]) -> list[ScoredEntity]:
            ties = store.watchlists.ties(name, [entity for entity, _ in scores])
            return scored(scores, ties, store.names.entities, set(seeds))

        return Watchlist(
            name=name,
            method=definition.method,
            grower=grower_of(definition.method),
            beta=definition.beta,
            types=[*definition.types],
            seeds=store.names.entities(seeds),
            waiting=[self._explained(seed) for seed in waiting],
            members=described(members[:limit]),
            frontier=described(store.watchlists.frontier(name, limit)),
        )

    def list(self) -> list[WatchlistSummary]:
        watchlists, summaries = self._client.store.watchlists, []
        for name, state in watchlists.all().items():
            seeds, waiting = self._sorted_out(state.definition)
            sizes = len(seeds), len(waiting), len(seeds) + len(state.found()), watchlists.frontier_size(name)
            summaries.append(WatchlistSummary(name, state.definition.method, *sizes))
        return summaries

    def remove(self, name: str, names: Iterable[str] = ()) -> None:
        """Remove a watchlist or, if any are named, only those of its seeds."""
        unwanted = distinct_names(names)

        def reduced(former: State | None) -> Revision:
            definition = self._existing(name, former).definition
            if not unwanted:
                return None, []
            gone = {seed for each in unwanted for seed in self._seeds_named(each, name, definition)}
            seeds = tuple(seed for seed in definition.seeds if seed not in gone)
            if not seeds:
                raise BadInput(f"That would leave {name} with no seed; remove the whole watchlist instead.")
            return self._expanded(name, former, replace(definition, seeds=seeds))

        self._client.store.watchlists.revise(name, reduced)

    def refresh(self) -> int:
        """Expand every watchlist again, as the scheduler does each cycle. Returns the number of events."""
        store = self._client.store
        states = store.watchlists.all()
        if not states:
            return 0
        snapshot, events = self._client._network.snapshot(store), 0

        def refreshed(name: str, former: State | None) -> Revision:
            if former is None or former != states[name]:
                # Someone has just expanded it, perhaps on later news than this snapshot's.
                return former, []
            return self._expanded(name, former, former.definition, snapshot)

        for name, state in states.items():
            if snapshot.expanded.get(name) != state:
                revised, made = store.watchlists.revise(name, partial(refreshed, name))
                snapshot.expanded[name] = revised
                events += len(made)
        return events

    def _expanded(
        self, name: str, former: State | None, definition: Definition, snapshot: "Snapshot | None" = None
    ) -> Revision:
        store = self._client.store
        snapshot = snapshot or self._client._network.snapshot(store)
        # Near misses stay only as the news moves; after the user's own change the list is drawn afresh.
        staying = former.members if former and former.definition == definition else {}
        definition = store.watchlists.locate(definition, store.rules.current())
        seeds = [seed for seed in definition.seed_ids() if seed in snapshot.graph.number]
        ranking = snapshot.expand(
            seeds, method=definition.method, types=definition.types, beta=definition.beta
        )
        members = dict.fromkeys(seeds, _SEED_SCORE)
        for rank, (node, score) in enumerate(zip(ranking.nodes, ranking.scores.tolist(), strict=True)):
            if rank < ranking.size or snapshot.graph.nodes[node] in staying:
                members[snapshot.graph.nodes[node]] = score
        before = former.members if former else members
        joined = [entity for entity in members if entity not in before]
        left = [entity for entity in before if entity not in members]
        return State(definition, members), store.watchlists.moves(name, joined, left[::-1])

    def _sorted_out(self, definition: Definition) -> tuple[builtins.list[str], builtins.list[Seed]]:
        """The seeds' ids that are in the news, and the seeds that are waiting."""
        ids = definition.seed_ids()
        counts = dict(zip(ids, self._client.store.names.article_counts(ids), strict=True))
        waiting = [seed for seed in definition.seeds if not any(map(counts.get, seed.ids))]
        return [entity for entity in ids if counts[entity]], waiting

    def _explained(self, seed: Seed) -> UnknownSeed:
        try:
            self._client.store.names.find(seed.name)
        except UnknownName as error:
            return UnknownSeed(seed.name, error.suggestions, error.ambiguous)
        return UnknownSeed(seed.name, [])

    def _leading(self, community: str | None) -> Sequence[Seed]:
        members = self._client.community(community).members if community else []
        return [Seed(member.name, origins=(member.id,)) for member in members[:_SEEDS_FROM_COMMUNITY]]

    def _seeds_named(self, wanted: str, name: str, definition: Definition) -> Sequence[Seed]:
        seeds = [seed for seed in definition.seeds if slug(seed.name) == slug(wanted) or wanted in seed.ids]
        with suppress(UnknownName):
            entity = self._client.store.names.find(wanted)
            seeds = seeds or [seed for seed in definition.seeds if entity in seed.ids]
        if not seeds:
            raise NotFound(f'"{wanted}" is not a seed of the watchlist {name}.')
        return seeds

    def _existing(self, name: str, state: State | None) -> State:
        if state is None:
            names = self._client.store.watchlists.names()
            known = f"The watchlists are {', '.join(names)}." if names else "There are none yet."
            raise NotFound(f'No watchlist is named "{name}". {known}')
        return state


def _check_name(name: str) -> None:
    """The name becomes part of Redis keys and of URLs."""
    plain = name == printable(name).strip() and ":" not in name and "/" not in name
    if not (plain and slug(name) and len(name) <= _LONGEST_NAME):
        raise BadInput(
            f'"{name}" cannot name a watchlist: use up to {_LONGEST_NAME} characters, with a letter or digit '
            "and no colon or slash."
        )


def _seed(name: str) -> Seed:
    if not slug(name):
        raise BadInput(f'"{name}" cannot be a seed, as it has no letter or digit.')
    return Seed(name)
