"""Watchlists: seed sets whose communities are kept current."""

import builtins
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from typing import TYPE_CHECKING, TypeVar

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
from newsweave.live.watchlists import SEED_SCORE, Refresher
from newsweave.mining.expansion import grower_of
from newsweave.mining.expansion.question import Member, Reason
from newsweave.store.seeds import Seed
from newsweave.store.watchlists import Definition

if TYPE_CHECKING:
    from newsweave.client import Client

_LONGEST_NAME = 64
_SEEDS_FROM_COMMUNITY = 20

Stored = TypeVar("Stored")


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
    excluded: list[Entity] = []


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
        without: Iterable[str] = (),
    ) -> Watchlist:
        """Make a watchlist, or add seeds to one or change its options, and expand it at once.

        `community` adds the leading members of a mined community. A name that is not in the news yet is
        kept as waiting. Options that are None stay as they were. `without` is as for `exclude`.
        """
        _check_name(name)
        check_method(method or "default", 1.0 if beta is None else beta)
        types = None if types is None else checked_types(types, self._client.settings)
        given = {"method": method or None, "types": types, "beta": beta}
        options = {option: value for option, value in given.items() if value is not None}
        seeds = [*map(_seed, distinct_names(names)), *self._leading(community)]
        unwanted = self._known(without)
        if both := [each for each in unwanted if self._among(each, seeds)]:
            raise BadInput(f"{both[0].name} cannot be both a seed and left out.")

        def extended(former: Definition | None) -> Definition:
            definition = former or Definition()
            if not definition.seeds and not seeds:
                raise BadInput("A new watchlist needs at least one seed, or a community to start from.")
            still = tuple(each for each in definition.without if not self._among(each, seeds))
            definition = replace(definition, seeds=(*definition.seeds, *seeds), without=still, **options)
            return _excluding(name, definition, unwanted)

        self._refresher().redefine(name, extended)
        return self.show(name)

    def exclude(self, name: str, names: Iterable[str]) -> Watchlist:
        """Keep some entities off a watchlist for good, which counts against those like them too."""
        unwanted = self._known(_some(names))
        self._refresher().redefine(
            name, lambda former: _excluding(name, self._existing(name, former), unwanted)
        )
        return self.show(name)

    def readmit(self, name: str, names: Iterable[str]) -> Watchlist:
        """Take back exclusions, so that the news decides again."""
        named = _some(names)

        def lifted(former: Definition | None) -> Definition:
            definition = self._existing(name, former)
            kept = self._all_but(named, definition.without, f"excluded from the watchlist {name}")
            return replace(definition, without=kept)

        self._refresher().redefine(name, lifted)
        return self.show(name)

    def show(self, name: str, *, limit: int | None = None, frontier: int | None = None) -> Watchlist:
        """The members as last expanded, and the frontier as of this moment. `limit` applies to each.

        `frontier` is a limit for that alone: around a famous member it grows with the window.
        """
        store, most = self._client.store, frontier or limit
        state = self._existing(name, store.watchlists.get(name))
        definition = state.definition
        seeds, waiting = self._sorted_out(definition)
        members = [(seed, SEED_SCORE) for seed in seeds]
        members += sorted(state.found().items(), key=lambda member: (-member[1], member[0]))

        reasons, excluded = store.watchlists.reasons(name), definition.excluded_ids()
        outsiders = store.watchlists.frontier(name, most and most + len(excluded))

        def described(
            scores: Sequence[tuple[str, float]], reasons: Mapping[str, Reason]
        ) -> list[ScoredEntity]:
            ties = store.watchlists.ties(name, [entity for entity, _ in scores])
            rows = [
                Member(*pair, reasons.get(pair[0]), tied) for pair, tied in zip(scores, ties, strict=True)
            ]
            return scored(rows, store.names.entities, set(seeds))

        return Watchlist(
            name=name,
            method=definition.method,
            grower=grower_of(definition.method),
            beta=definition.beta,
            types=[*definition.types],
            seeds=store.names.entities(seeds),
            waiting=[self._explained(seed) for seed in waiting],
            members=described(members[:limit], reasons),
            frontier=described([pair for pair in outsiders if pair[0] not in excluded][:most], {}),
            excluded=store.names.entities(excluded),
        )

    def list(self) -> list[WatchlistSummary]:
        watchlists, summaries = self._client.store.watchlists, []
        for name, state in watchlists.all().items():
            seeds, waiting = self._sorted_out(state.definition)
            outsiders = watchlists.frontier_size(name, state.definition.excluded_ids())
            sizes = len(seeds), len(waiting), len(seeds) + len(state.found()), outsiders
            summaries.append(WatchlistSummary(name, state.definition.method, *sizes))
        return summaries

    def remove(self, name: str, names: Iterable[str] = ()) -> None:
        """Remove a watchlist or, if any are named, only those of its seeds."""
        unwanted = distinct_names(names)

        def reduced(former: Definition | None) -> Definition | None:
            definition = self._existing(name, former)
            if not unwanted:
                return None
            seeds = self._all_but(unwanted, definition.seeds, f"a seed of the watchlist {name}")
            return _with_seeds(name, definition, seeds)

        self._refresher().redefine(name, reduced)

    def refresh(self) -> int:
        """Expand every watchlist again, without waiting for the scheduler. Returns the number of events."""
        return sum(map(self._refresher().refresh, self._client.store.watchlists.names()))

    def _refresher(self) -> Refresher:
        return Refresher(self._client.store, self._client.settings)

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

    def _known(self, names: Iterable[str]) -> Sequence[Seed]:
        """Raises `UnknownName`: unlike a seed, an exclusion does not wait for its name to turn up."""
        entities = map(self._client.entity, distinct_names(names))
        return [Seed(entity.name, (entity.id,), (entity.id,)) for entity in entities]

    def _among(self, entity: Seed, seeds: Sequence[Seed]) -> bool:
        return any(
            self._matching(seed.origins[-1] if seed.origins else seed.name, [entity]) for seed in seeds
        )

    def _matching(self, wanted: str, seeds: Sequence[Seed]) -> Sequence[Seed]:
        found = [seed for seed in seeds if slug(seed.name) == slug(wanted) or wanted in seed.ids]
        with suppress(UnknownName):
            entity = self._client.store.names.find(wanted)
            return found or [seed for seed in seeds if entity in seed.ids]
        return found

    def _all_but(self, unwanted: Sequence[str], seeds: Sequence[Seed], role: str) -> tuple[Seed, ...]:
        gone: set[Seed] = set()
        for wanted in unwanted:
            if not (found := self._matching(wanted, seeds)):
                raise NotFound(f'"{wanted}" is not {role}.')
            gone.update(found)
        return tuple(seed for seed in seeds if seed not in gone)

    def _existing(self, name: str, state: Stored | None) -> Stored:
        if state is None:
            names = self._client.store.watchlists.names()
            known = f"The watchlists are {', '.join(names)}." if names else "There are none yet."
            raise NotFound(f'No watchlist is named "{name}". {known}')
        return state


def _excluding(name: str, definition: Definition, unwanted: Sequence[Seed]) -> Definition:
    """A seed that is excluded stops being one."""
    ids = {entity for each in unwanted for entity in each.ids}
    seeds = tuple(seed for seed in definition.seeds if ids.isdisjoint(seed.ids))
    return replace(_with_seeds(name, definition, seeds), without=(*definition.without, *unwanted))


def _with_seeds(name: str, definition: Definition, seeds: tuple[Seed, ...]) -> Definition:
    if not seeds:
        raise BadInput(f"That would leave {name} with no seed; remove the whole watchlist instead.")
    return replace(definition, seeds=seeds)


def _some(names: Iterable[str]) -> list[str]:
    if not (distinct := distinct_names(names)):
        raise BadInput("Give at least one name.")
    return distinct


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
