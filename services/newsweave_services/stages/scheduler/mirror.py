"""The scheduler's copy of the stored records, kept current by reading only what has changed."""

import threading
import zlib
from collections.abc import Collection, Iterable

import msgspec

from newsweave.identity.learning import Learner
from newsweave.index.window import Index
from newsweave.mining.communities.corpus import Corpus
from newsweave.records import Record
from newsweave.rules import Rules
from newsweave.store import Store
from newsweave.store.articles import in_steps
from newsweave_services.runtime.retry import Stopped

_STEP = 1000

_pack = msgspec.msgpack.Encoder().encode
_unpack = msgspec.msgpack.Decoder(Record).decode


class Mirror:
    """`index` holds every article that is not forgotten, with what each mention is counted as."""

    def __init__(self, store: Store, skip_types: Collection[str], stop: threading.Event) -> None:
        self._store = store
        self._skip_types = skip_types
        self._stop = stop
        self._cursor: str | None = None
        self._records: dict[str, bytes] = {}
        self._uncounted: set[str] = set()
        self._rules = Rules()
        self.index = Index()
        self.learner = Learner()
        self.corpus = Corpus(skip_types=skip_types)

    def read(self) -> bool:
        """Catch up with the store. Returns whether `count` has anything to do."""
        articles = self._store.articles
        cursor, changed = articles.changes(self._cursor)
        # Read after the cursor, so that what a later rule recounts is among the next changes.
        rules = self._store.rules.current()
        if changed is None:
            changed = {self.index.id_of(article) for article in self.index.present().tolist()}
            for records in in_steps(articles.scan(), _STEP):
                changed.difference_update(record.id for record in records)
                self._take({record.id: record for record in records}, rules)
        for step in in_steps(changed, _STEP):
            self._take(dict(zip(step, articles.get(step), strict=True)), rules)
        self._cursor = cursor
        return bool(self._uncounted)

    def _take(self, found: dict[str, Record | None], rules: Rules) -> None:
        self._check_stop()
        kept = {each.id: each for each in found.values() if each and each.id not in rules.forgotten}
        self.index.remove(found.keys() - kept.keys())
        self.index.put(list(kept.values()), [rules.targets(record) for record in kept.values()])
        for article, record in found.items():
            self._keep(article, record)

    def count(self) -> set[str]:
        """Bring the corpus into line with what was read. Returns the entities of the changed articles."""
        self._rules = self._store.rules.current()
        entities = self._count(self._uncounted, self.corpus)
        self._uncounted = set()
        if self.corpus.removed > len(self.corpus) // 2:
            compact = Corpus(skip_types=self._skip_types)
            self._count(self._records, compact)
            self.corpus = compact
        return entities

    def record(self, article: str) -> Record:
        """An article as it is counted."""
        return self._rules.resolve(_unpack(zlib.decompress(self._records[article])))

    def _count(self, articles: Iterable[str], corpus: Corpus) -> set[str]:
        entities: set[str] = set()
        for article in articles:
            self._check_stop()
            if article in self._records and article not in self._rules.forgotten:
                record = self.record(article)
                corpus.add(record)
                entities.update(record.names)
            else:
                corpus.remove(article)
        return entities

    def _keep(self, article: str, record: Record | None) -> None:
        self._check_stop()
        self._uncounted.add(article)
        packed = zlib.compress(_pack(msgspec.structs.replace(record, sketch=b"")), 1) if record else None
        if packed == self._records.get(article):
            return
        if earlier := self._records.pop(article, None):
            self.learner.remove(_unpack(zlib.decompress(earlier)))
        if record and packed:
            self.learner.add(record)
            self._records[article] = packed

    def _check_stop(self) -> None:
        if self._stop.is_set():
            raise Stopped
