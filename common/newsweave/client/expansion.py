"""Growing a seed set once."""

import os
from collections.abc import Callable, Collection, Iterable, Sequence
from functools import cached_property
from itertools import chain
from typing import TYPE_CHECKING

import msgspec

from newsweave.client.session import Session
from newsweave.entities import ORG, PERSON, PLACE, Entity
from newsweave.errors import BadInput, NotFound, UnknownName
from newsweave.mining.expansion import METHODS
from newsweave.settings import Settings

if TYPE_CHECKING:
    from newsweave.client.snapshots import LiveNetwork

Describe = Callable[[Sequence[str]], list[Entity]]

_TIES_SHOWN = 3
# How many unknown seeds an error names.
_NAMED = 10


class ScoredEntity(Entity, frozen=True):
    """A member or a candidate, with the members that tie it in most strongly."""

    score: float
    ties: list[Entity]
    seed: bool = False


class UnknownSeed(msgspec.Struct, frozen=True):
    """A name that fits no entity, or several."""

    name: str
    suggestions: list[str]
    ambiguous: bool = False

    def __str__(self) -> str:
        return str(UnknownName(self.name, self.suggestions, ambiguous=self.ambiguous))


class Expanded(msgspec.Struct, frozen=True):
    """The members, best first and without the seeds. Only the published method estimates its own quality."""

    members: list[ScoredEntity]
    seeds: list[Entity]
    unknown: list[UnknownSeed]
    # Seeds that were set aside because the others hardly lead to them.
    outliers: list[Entity]
    method: str
    estimated_precision: float | None = None
    estimated_recall: float | None = None


class Expansion(Session):
    def expand(
        self,
        names: Iterable[str],
        *,
        method: str = "default",
        types: Sequence[str] = (),
        beta: float = 1.0,
        edges: str | os.PathLike[str] | None = None,
        random_seed: int = 0,
        limit: int | None = None,
    ) -> Expanded:
        """The rest of the community that the named seeds belong to, in the news or in a file of edges.

        A `beta` above 1 favours recall, and one below 1 precision. `types` limits the members, not the paths
        that lead to them. Unknown names are reported in the result; if none is known, that is an error.
        """
        check_method(method, beta)
        describe: Describe
        if edges is None:
            types = checked_types(types, self.settings)
            seeds, unknown = _found(names, self.store.names.find)
            snapshot, describe = self._network.snapshot(self.store), self.store.names.entities
        else:
            from newsweave.client.snapshots import Snapshot
            from newsweave.files.edges import read_edges
            from newsweave.files.nodes import node_entity, node_named
            from newsweave.mining.expansion.network import Network
            from newsweave.mining.graph.arrays import Graph

            snapshot = Snapshot(Network(Graph.from_edges(read_edges(edges))), skipped=())
            seeds, unknown = _found(names, lambda name: node_named(name, snapshot.graph.nodes))
            describe = lambda nodes: list(map(node_entity, nodes))  # noqa: E731
        if len(seeds) == 1 and method not in ("default", "pagerank"):
            raise BadInput(
                "The published method needs two seeds or more, as it holds some out; try the default."
            )

        ranking = snapshot.expand(seeds, method=method, types=types, beta=beta, random_seed=random_seed)
        nodes, shown = snapshot.graph.nodes, ranking.members[:limit]
        inside = {*seeds, *(nodes[member] for member in ranking.members)}
        scores = [(nodes[member], float(score)) for member, score in zip(shown, ranking.scores, strict=False)]
        return Expanded(
            members=scored(scores, [snapshot.ties(member, inside) for member in shown], describe),
            seeds=describe(seeds),
            unknown=unknown,
            outliers=describe([nodes[seed] for seed in ranking.outliers]),
            method=method,
            estimated_precision=ranking.precision,
            estimated_recall=ranking.recall,
        )

    @cached_property
    def _network(self) -> "LiveNetwork":
        from newsweave.client.snapshots import LiveNetwork

        return LiveNetwork(self.settings.mining_skip_types)


def scored(
    scores: Sequence[tuple[str, float]],
    ties: Sequence[Sequence[str]],
    describe: Describe,
    seeds: Collection[str] = (),
) -> list[ScoredEntity]:
    """Put names to ids. `ties` runs along `scores`, and each lists the strongest first."""
    ties = [each[:_TIES_SHOWN] for each in ties]
    ids = list({*(entity for entity, _ in scores), *chain.from_iterable(ties)})
    named = dict(zip(ids, describe(ids), strict=True))
    return [
        ScoredEntity(
            entity,
            named[entity].name,
            named[entity].type,
            score,
            [named[tie] for tie in tied],
            entity in seeds,
        )
        for (entity, score), tied in zip(scores, ties, strict=True)
    ]


def check_method(method: str, beta: float) -> None:
    if method not in METHODS:
        raise BadInput(f'"{method}" is not a method of expansion; the methods are {", ".join(METHODS)}.')
    if not 0.01 <= beta <= 100:
        raise BadInput(f"beta must lie between 0.01 and 100, which {beta:g} does not.")


def checked_types(types: Iterable[str], settings: Settings) -> tuple[str, ...]:
    known = dict.fromkeys([PERSON, ORG, PLACE, *(pattern.type for pattern in settings.patterns)])
    chosen = tuple(dict.fromkeys(kind.lower() for kind in types))
    for kind in chosen:
        if kind not in known:
            raise BadInput(f'"{kind}" is not a type of entity; the types are {", ".join(known)}.')
    return chosen


def distinct_names(names: Iterable[str]) -> list[str]:
    """With single spaces, and without blanks and repeats. A lone string is one name."""
    tidied = (" ".join(name.split()) for name in ([names] if isinstance(names, str) else names))
    return list(dict.fromkeys(filter(None, tidied)))


def _found(names: Iterable[str], find: Callable[[str], str]) -> tuple[list[str], list[UnknownSeed]]:
    seeds, unknown = [], []
    for name in distinct_names(names):
        try:
            seeds.append(find(name))
        except UnknownName as error:
            unknown.append(UnknownSeed(name, error.suggestions, error.ambiguous))
    if not seeds and not unknown:
        raise BadInput("Name at least one seed to expand from.")
    if not seeds:
        rest = [f"Nor are the other {len(unknown) - _NAMED} known."] if len(unknown) > _NAMED else []
        raise NotFound(" ".join(["There is no usable seed.", *map(str, unknown[:_NAMED]), *rest]))
    return list(dict.fromkeys(seeds)), unknown
