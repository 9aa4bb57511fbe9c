"""Keeps the published communities in step with an index."""

from collections.abc import Collection

import numpy as np

from newsweave.index.window import Index
from newsweave.mining.communities.beats import Beats
from newsweave.mining.communities.groups import Group
from newsweave.mining.communities.methods import check_method
from newsweave.mining.communities.miner import Miner
from newsweave.mining.communities.sentence_graph import SentenceGraph
from newsweave.publishing.run import Comparison, Published, number_of
from newsweave.publishing.wording import hashed
from newsweave.settings import Settings
from newsweave.store import Store
from newsweave.store.communities import Publication, Run


class Publisher:
    """Belongs to one index, and can be pickled with it. It holds no store and no text.

    What `prepare` returns may fail to be stored, and another scheduler may publish in between. Either way the
    next call carries on from what the store then holds.
    """

    def __init__(self, settings: Settings) -> None:
        self._method, self._tau = check_method(settings.mining_method), settings.mining_tau
        self._skip_types = sorted(settings.mining_skip_types)
        self._miner, self._beats = Miner(self._skip_types), Beats()
        self._published: Published | None = None
        self._prepared: Published | None = None
        # The labels whose groups have changed since the last run that was stored.
        self._changed: set[int] = set()
        self._names: dict[str, str] = {}
        # Whether work has been put off, so that another run has something to do even if no news comes.
        self.pending = False

    def fits(self, settings: Settings) -> bool:
        """Whether it mines as these settings ask."""
        chosen = settings.mining_method, settings.mining_tau, sorted(settings.mining_skip_types)
        return chosen == (self._method, self._tau, self._skip_types)

    def prepare(
        self, store: Store, index: Index, touched: Collection[int], last: Run, *, thorough: bool = False
    ) -> Publication | None:
        """The run that follows `last`, or None if that is current. May raise `Overtaken`.

        `touched` are the entities whose articles have changed. With `thorough`, no work is put off.
        """
        names = store.rules.current().names
        self._notice(index, touched, names)
        digest = f"{index.digest ^ hashed([self._method, self._tau, self._skip_types, names]):016x}"
        self.pending = False
        if digest == last.digest or not (len(index) or last.token):
            return None
        published = self._published
        if published is None or self._prepared or published.run.token != last.token:
            published = self._published = self._adopt(store, index, last)
        # Set from here on, so that a failure on the way counts as a run that was not stored.
        self._prepared = published
        groups = self._mine(store, index, published, thorough=thorough, lull=not touched)
        comparison = Comparison(store, published, self._beats, groups, self._changed)
        publication, self._prepared = comparison.publication(index, "" if self.pending else digest)
        return publication

    def stored(self) -> None:
        """Note that what `prepare` last returned is now in the store."""
        self._published, self._prepared, self._changed = self._prepared, None, set()

    def _notice(self, index: Index, touched: Collection[int], names: dict[str, str]) -> None:
        if self._method == "default":
            self._miner.notice(index, touched)
            if renamed := {entity for entity, _ in names.items() ^ self._names.items()}:
                self._miner.revisit(np.array([index.entities.get(entity, 0) for entity in renamed]))
            self._names = dict(names)

    def _mine(
        self, store: Store, index: Index, published: Published, *, thorough: bool, lull: bool
    ) -> dict[int, Group]:
        if self._method == "default":
            self._changed |= self._miner.work(index, thorough=thorough, lull=lull)
            self.pending = self._miner.pending
            return self._miner.groups
        graph = SentenceGraph(store.articles.scan(resolved=True), self._skip_types)
        groups = graph.groups(index, method=self._method, tau=self._tau)
        self._changed = {*groups, *published.numbers}
        return groups

    def _adopt(self, store: Store, index: Index, last: Run) -> Published:
        """Read what is published, and have the miner take over each community that is not as it left it."""
        known = self._published or Published()
        tracked = dict(sorted((number_of(name), each) for name, each in store.communities.tracked().items()))
        numbers = {label: n for label, n in known.numbers.items() if known.tracked[n] == tracked.get(n)}
        others = sorted(tracked.keys() - numbers.values())
        if self._method == "default":
            rosters = [(tracked[number].members, tracked[number].roles) for number in others]
            labels = self._miner.adopt(index, rosters, instead_of=known.numbers.keys() - numbers.keys())
        else:
            labels = [-number for number in others]
        self._beats.adopt({number: each.beat for number, each in tracked.items()}, last.beats_issued)
        return Published(
            last, tracked, numbers | dict(zip(labels, others, strict=True)), store.communities.orders()
        )
