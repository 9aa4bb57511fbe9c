"""What mining knows of each entity of an index, in arrays by the entity's number."""

import hashlib
from collections.abc import Collection

import numpy as np

from newsweave.entities import type_of
from newsweave.index.columns import Numbers, grown
from newsweave.index.window import Index

# With fewer articles than these, an entity recurs when it is in one, and in two. Otherwise it takes three.
FEW_ARTICLES, SOME_ARTICLES = 10, 250


class Cast:
    """`without` holds the types and the ids that are not mined."""

    def __init__(self, without: Collection[str], few: int = FEW_ARTICLES) -> None:
        self._without, self._few = frozenset(without), few
        # How many articles each entity is in; zero if it is not mined.
        self.articles = np.zeros(1, np.int32)
        # A hash of the id, which breaks ties as the number must not. Zero if the entity is not mined.
        self.keys = np.zeros(1, np.uint64)
        # How many articles it takes to recur.
        self.least = 0

    def update(self, index: Index, entities: Numbers) -> None:
        ids = index.entities.texts
        self.articles, self.keys = grown(self.articles, len(ids)), grown(self.keys, len(ids))
        counts = index.by_entity.counts[entities]
        new = entities[(self.articles[entities] == 0) & (counts > 0)]
        self.keys[new] = np.array([self._key(ids[entity]) for entity in new.tolist()], np.uint64)
        self.articles[entities] = np.where(self.keys[entities] > 0, counts, 0)
        # It falls again only at half the number of articles, so a window near a limit does not swing.
        rising, falling = (
            1 + (size >= self._few) + (size >= SOME_ARTICLES) for size in (len(index), 2 * len(index))
        )
        self.least = min(max(self.least, rising), falling)

    def _key(self, entity: str) -> int:
        if entity in self._without or type_of(entity) in self._without:
            return 0
        return int.from_bytes(hashlib.blake2b(entity.encode(), digest_size=8).digest())
