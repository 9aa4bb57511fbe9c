"""The records, and the two operations that keep the graph a count over them: apply and retract."""

import enum
import math
import threading
import zlib
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import compress

import msgspec
import zstandard

from newsweave.errors import BadInput
from newsweave.records import Record
from newsweave.store.changes import ChangeLog
from newsweave.store.connection import Connection
from newsweave.store.graph import ARTICLES, MENTIONS, TOTALS
from newsweave.store.pause import write
from newsweave.store.rules import STALE, StoredRules
from newsweave.store.steps import STEP
from newsweave.store.steps import in_steps as in_steps
from newsweave.store.tally import tally_of

RECORDS = "nw:records"
TALLIES = "nw:graph:tallies"
OUTDATED = "nw:graph:outdated"
REDIRECTED = "nw:graph:redirected:"

_pack = msgspec.msgpack.Encoder().encode
_unpack = msgspec.msgpack.Decoder(Record).decode


class Outcome(enum.StrEnum):
    APPLIED = "applied"
    REPLACED = "replaced"
    REPEATED = "repeated"
    EXPIRED = "expired"
    FORGOTTEN = "forgotten"


class _Zstandard(threading.local):
    """Setting one up costs as much as a record does, and two threads may not share one."""

    def __init__(self) -> None:
        self.compress = zstandard.ZstdCompressor(level=6, write_checksum=True).compress
        self.decompress = zstandard.ZstdDecompressor().decompress


_zstandard = _Zstandard()


def packed(record: Record) -> bytes:
    return _zstandard.compress(_pack(record))


def unpacked(stored: bytes) -> Record:
    try:
        # Format 1 used zlib, which is a little larger and takes three times as long to read.
        is_zstd = stored.startswith(zstandard.FRAME_HEADER)
        return _unpack(_zstandard.decompress(stored) if is_zstd else zlib.decompress(stored))
    except (zlib.error, zstandard.ZstdError, MemoryError, msgspec.DecodeError) as error:
        raise BadInput("A stored record is damaged; `newsweave verify --repair` removes it.") from error


class Articles:
    def __init__(self, connection: Connection, rules: StoredRules, clock: Callable[[], float]) -> None:
        self._connection = connection
        self._redis = connection.redis
        self._rules = rules
        self._clock = clock
        self.log = ChangeLog(connection)

    def apply(self, records: Sequence[Record]) -> list[Outcome]:
        """Store and count records, each atomically. One that is stored, or superseded, changes nothing."""
        return [Outcome(outcome) for step in in_steps(records) for outcome in self._apply(step)]

    def retract(self, ids: Iterable[str], *, before: float | None = None) -> int:
        """Remove articles with everything that only they held. Returns how many were there.

        `before` spares an article that a correction has just given a later time.
        """
        limit = "" if before is None else before
        return sum(write(self._connection, "nw_retract", limit, *step) for step in in_steps(ids))

    def recount(self, *, first: Sequence[str] = (), others: int | None = None) -> int:
        """Count the articles that a change of rules left outdated. Any process may finish this work.

        It takes those among `first`, and then all `others` or about so many.
        """
        recounted, left = 0, math.inf if others is None else others
        for step in in_steps(first):
            recounted += self._recount(list(compress(step, self._redis.smismember(OUTDATED, step))))
        while left > 0 and (ids := self._redis.srandmember(OUTDATED, STEP)):
            recounted, left = recounted + self._recount(ids), left - len(ids)
        return recounted

    def put_back(self, records: Sequence[Record]) -> None:
        """Store records from a backup, whatever the window, for `recount` to count."""
        if records:
            stored = {record.id: packed(record) for record in records}
            self._redis.pipeline().hset(RECORDS, mapping=stored).sadd(OUTDATED, *stored).execute()

    def get(self, ids: Sequence[str]) -> list[Record | None]:
        """The records as the extractor made them."""
        return [
            unpacked(stored) if stored else None
            for step in in_steps(ids, 5 * STEP)
            for stored in self._connection.binary.hmget(RECORDS, step)
        ]

    def resolved(self, ids: Sequence[str]) -> list[Record]:
        """The records as they are counted. Those that are missing or forgotten are left out."""
        return list(self._resolving(filter(None, self.get(ids))))

    def scan(self, resolved: bool = False) -> Iterator[Record]:
        """Every record once, in no order."""
        records = (unpacked(stored) for _, stored in self.stored())
        return self._resolving(records) if resolved else records

    def stored(self) -> Iterator[tuple[bytes, bytes]]:
        """Every id once, with its record still packed."""
        seen = set()
        for article, stored in self._connection.binary.hscan_iter(RECORDS, count=5 * STEP):
            if article not in seen:
                seen.add(article)
                yield article, stored

    def holds(self, ids: Sequence[str]) -> list[bool]:
        return [
            time is not None for step in in_steps(ids, 1000) for time in self._redis.zmscore(ARTICLES, step)
        ]

    def count(self) -> int:
        return int(self._redis.hget(TOTALS, "articles") or 0)

    def newest(self) -> float | None:
        """The latest time of publication."""
        found = self._redis.zrange(ARTICLES, -1, -1, withscores=True)
        return float(found[0][1]) if found else None

    def count_before(self, time: float) -> int:
        return int(self._redis.zcount(ARTICLES, "-inf", f"({time!r}"))

    def before(self, time: float, limit: int = STEP) -> list[str]:
        return list(self._redis.zrangebyscore(ARTICLES, "-inf", f"({time!r}", start=0, num=limit))

    def mentioning(self, entity: str, limit: int | None = None) -> list[str]:
        """The articles that count an entity, newest first."""
        return [] if limit == 0 else list(self._redis.zrevrange(MENTIONS + entity, 0, (limit or 0) - 1))

    def passing(self, entity: str) -> set[str]:
        """The articles that have an id and count it as another, or for nobody."""
        return set(self._redis.smembers(REDIRECTED + entity))

    def _recount(self, ids: list[str]) -> int:
        """If the rules change meanwhile, they stay outdated."""
        if not ids:
            return 0
        rules, records = self._rules.current(), self.get(ids)
        rules = rules.about([record for record in records if record])
        arguments: list[str | bytes] = []
        for article, record in zip(ids, records, strict=True):
            arguments += article, _pack(tally_of(record, rules)) if record else b""
        reply = write(self._connection, "nw_recount", rules.version, *arguments)
        return 0 if reply == STALE else int(reply)

    def _resolving(self, records: Iterable[Record]) -> Iterator[Record]:
        rules = self._rules.current()
        for step in in_steps(each for each in records if each.id not in rules.forgotten):
            yield from map(rules.about(step).resolve, step)

    def _apply(self, records: list[Record]) -> list[str]:
        stored = [packed(record) for record in records]
        while True:
            rules = self._rules.current().about(records)
            arguments: list[str | bytes] = []
            for record, blob in zip(records, stored, strict=True):
                arguments += record.id, blob, _pack(tally_of(record, rules))
            reply = write(self._connection, "nw_apply", rules.version, self._clock(), *arguments)
            if reply != STALE:
                return list(reply)
