"""The scheduler's copy of the stored records, kept current by reading only what has changed."""

import threading
from collections.abc import Iterator

import numpy as np

from newsweave.index.columns import grown
from newsweave.index.window import Index
from newsweave.records import Record
from newsweave.rules import Rules
from newsweave.store import Store
from newsweave.store.changes import MODULUS, Changes
from newsweave.store.steps import in_steps
from newsweave_services.runtime.retry import Stopped


class Replaced(Exception):
    """The store holds another data set than the one that was read, or was restored or repaired."""


class Mirror:
    """`index` holds every article that is not forgotten, with what each mention is counted as."""

    def __init__(self) -> None:
        self.index = Index()
        self.epoch = ""
        # How many articles were read or removed since its owner last set this to zero.
        self.changes = 0
        self._cursor = 0
        # The change that each article was read at: by its place in the index, or by id if it has none.
        self._numbers = np.zeros(0, np.uint64)
        self._left_out: dict[str, int] = {}

    def read(self, store: Store, stop: threading.Event) -> None:
        """Catch up with the store. May raise `Replaced`."""
        for page in self._pages(store, self._cursor, stop):
            self._take(store, page)
        if (page.articles, page.checksum) != self._sums():
            self._compare(store, stop)

    def _pages(self, store: Store, cursor: int, stop: threading.Event) -> Iterator[Changes]:
        """At least one."""
        more = True
        while more:
            if stop.is_set():
                raise Stopped
            page = store.articles.log.since(cursor)
            if self.epoch not in ("", page.epoch):
                raise Replaced
            self.epoch, cursor, more = page.epoch, page.cursor, page.more
            yield page

    def _sums(self) -> tuple[int, int]:
        total = int(self._numbers.sum()) + sum(self._left_out.values())
        return len(self.index) + len(self._left_out), total % MODULUS

    def _compare(self, store: Store, stop: threading.Event) -> None:
        """Go through the whole log, which holds only ids, and fetch the articles whose numbers differ."""
        store.articles.log.complete()
        listed: set[str] = set()
        for page in self._pages(store, 0, stop):
            self._take(store, page)
            listed.update(page.numbers)
        held = [*map(self.index.id_of, self.index.present().tolist()), *self._left_out]
        self._remove([article for article in held if article not in listed])

    def _take(self, store: Store, page: Changes) -> None:
        self._remove(page.removed)
        for changed in in_steps(self._unread(page.numbers)):
            # Read after the page, so that what a later rule recounts is on a later page.
            rules = store.rules.current()
            records = store.articles.get(changed)
            kept = {each.id: each for each in records if each and each.id not in rules.forgotten}
            left_out = {article: page.numbers[article] for article in changed if article not in kept}
            self._remove(list(left_out))
            self._left_out |= left_out
            self.changes += len(kept)
            self._put(kept, rules, page.numbers)
        self._cursor = page.cursor

    def _unread(self, numbers: dict[str, int]) -> list[str]:
        places = self.index.numbers(numbers) if numbers else []
        return [
            article
            for (article, number), place in zip(numbers.items(), places, strict=True)
            if number != (self._left_out.get(article) if place is None else self._numbers[place])
        ]

    def _put(self, records: dict[str, Record], rules: Rules, numbers: dict[str, int]) -> None:
        listed = list(records.values())
        self.index.put(listed, list(map(rules.about(listed).targets, listed)))
        self._numbers = grown(self._numbers, len(self.index.articles))
        for article, place in zip(records, self.index.numbers(records), strict=True):
            self._numbers[place] = numbers[article]
            self._left_out.pop(article, None)

    def _remove(self, ids: list[str]) -> None:
        if ids:
            places = [place for place in self.index.numbers(ids) if place is not None]
            self._numbers[places] = 0
            self.changes += len(places)
            self.index.remove(ids)
        for article in ids:
            self._left_out.pop(article, None)
