"""A copy of the live network in memory, for expansion. After the first read it fetches only what changed."""

import threading
from collections.abc import Collection, Sequence

import numpy as np

from newsweave.entities import type_of
from newsweave.mining.expansion.methods import Expander
from newsweave.mining.expansion.network import Network, NetworkBuilder
from newsweave.mining.expansion.ranking import Ranking
from newsweave.mining.graph.arrays import Graph
from newsweave.store import Store

_SPARE_ENTITIES = 10_000


class Snapshot:
    """The network at one moment. `skipped` types are left out of it unless they are asked for."""

    def __init__(self, network: Network, skipped: Collection[str]) -> None:
        self.graph = network.graph
        # The watchlists as they were left by expanding them on this snapshot, which need not be done twice.
        self.expanded: dict[str, object] = {}
        self._network = network
        self._skipped = frozenset(skipped)
        self._types = np.array([type_of(node) for node in self.graph.nodes], np.str_)
        self._usual = Expander(network.among(~np.isin(self._types, list(skipped))) if skipped else network)

    def expand(
        self, seeds: Sequence[str], *, method: str, types: Collection[str], beta: float, random_seed: int = 0
    ) -> Ranking:
        """Paths lead through every type that is not skipped; `types` limits only who is ranked."""
        numbers = [self.graph.number[seed] for seed in seeds if seed in self.graph.number]
        expander = self._usual
        if self._skipped.intersection([*types, *map(type_of, seeds)]):
            chosen = ~np.isin(self._types, list(self._skipped.difference(types)))
            chosen[numbers] = True
            expander = Expander(self._network.among(chosen))
        ranking = expander.expand(numbers, method=method, beta=beta, random_seed=random_seed)
        return ranking.keeping(np.isin(self._types[ranking.nodes], list(types))) if types else ranking

    def ties(self, node: int, inside: Collection[str]) -> list[str]:
        """A node's neighbours among some entities, by falling count."""
        graph = self.graph
        counts = graph.weights[graph.indptr[node] : graph.indptr[node + 1]]
        neighbors = (
            graph.nodes[other] for other in graph.neighbors(node)[np.argsort(-counts, kind="stable")]
        )
        return [neighbor for neighbor in neighbors if neighbor in inside]


class LiveNetwork:
    """Safe to share among threads."""

    def __init__(self, skipped: Collection[str]) -> None:
        self._skipped = skipped
        self._lock = threading.Lock()
        self._cursor: str | None = None
        self._builder = NetworkBuilder()
        self._snapshot = Snapshot(Network(Graph.from_edges([])), skipped)

    def snapshot(self, store: Store) -> Snapshot:
        """The same object for as long as no article has changed."""
        with self._lock:
            bloated = self._builder.entities_seen > 2 * len(self._snapshot.graph) + _SPARE_ENTITIES
            cursor, changed = store.articles.changes(None if bloated else self._cursor)
            if changed is None or changed:
                self._read(store, changed)
                self._snapshot = Snapshot(self._builder.network(), self._skipped)
            self._cursor = cursor
            return self._snapshot

    def _read(self, store: Store, changed: set[str] | None) -> None:
        if changed is None:
            self._cursor, self._builder = None, NetworkBuilder()
        for article in changed or ():
            self._builder.remove(article)
        articles = store.articles
        for record in articles.scan(resolved=True) if changed is None else articles.resolved(list(changed)):
            self._builder.add(record)
