"""The invariant: the live state equals a recount of the stored records under the current rules.

The recount here shares no code with the Lua that keeps the graph, so that one checks the other.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import groupby

import msgspec

from newsweave.display import printable
from newsweave.entities import slug, type_of
from newsweave.errors import BadInput
from newsweave.records import Record
from newsweave.rules import Rules
from newsweave.store import Store, cells, dump
from newsweave.store.articles import OUTDATED, RECORDS, REDIRECTED, TALLIES, unpacked
from newsweave.store.cells import Cell, Difference, Shape
from newsweave.store.changes import LOG
from newsweave.store.graph import ARTICLES, EDGES, ENTITIES, MENTIONS, STRENGTHS, TOTALS
from newsweave.store.names import INDEXED_WORDS, SEARCH, SPELLINGS
from newsweave.store.pause import paused
from newsweave.store.ranking import COMMON_TYPES, TYPED
from newsweave.store.steps import Progress, in_steps, reported
from newsweave.store.tally import tally_of

# By a key's name, or by what precedes the id in it.
_SHAPES = {
    ARTICLES: Shape.SCORES,
    EDGES: Shape.RANKING,
    ENTITIES: Shape.RANKING,
    MENTIONS: Shape.SCORES,
    REDIRECTED: Shape.MEMBERS,
    SEARCH: Shape.SCORES,
    SPELLINGS: Shape.COUNTS,
    STRENGTHS: Shape.COUNTS,
    TALLIES: Shape.CONTENTS,
    TOTALS: Shape.COUNTS,
    TYPED: Shape.RANKING,
}
_EDGE_TOTAL = TOTALS, "edges"


def audit(store: Store, *, repair: bool, progress: Progress | None = None) -> list[str]:
    """Describe every key that differs from the recount, and if asked, mend it. Writers wait meanwhile."""
    while True:
        store.recount()
        store.articles.log.complete()
        store.names.ranking.complete()
        with paused(store.connection):
            # A correction may have slipped in before the pause.
            if not store.connection.redis.exists(OUTDATED):
                return _Audit(store, progress).run(repair)


class _Audit:
    """Compares the counts with the records, and then what follows from the counts with the right ones."""

    def __init__(self, store: Store, progress: Progress | None) -> None:
        self._store, self._connection, self._progress = store, store.connection, progress
        self._damaged: set[bytes] = set()
        self._edge_ends = 0
        self._keys = list(map(cells.text, dump.names(self._connection, "nw:graph:*", but=(LOG.encode(),))))
        self._strays = cells.misshapen(self._connection, self._keys, _shape)

    def run(self, repair: bool) -> list[str]:
        wrong = cells.differences(self._stored_counts, self._recounted)
        wrong |= self._wrong_edge_total(wrong)
        wrong |= cells.differences(lambda: self._read([SEARCH]), lambda: self._search_entries(wrong))
        problems = [f"The record of article {_shown(cells.text(each))} is damaged." for each in self._damaged]
        problems += self._described(wrong)
        if not problems and not self._store.articles.log.is_sound():
            problems.append("The log of changes does not add up.")
        problems += self._store.watchlists.problems()
        if repair and problems:
            if self._damaged:
                self._connection.binary.hdel(RECORDS, *self._damaged)
            cells.mend(self._connection, self._strays, wrong, _shape)
            self._store.articles.log.start_anew()
            self._store.watchlists.rebuild()
        return problems

    def _recounted(self) -> Iterator[Cell]:
        rules = self._store.rules.current()
        for records in in_steps(self._records()):
            near = rules.about(records)
            for record in records:
                yield from _cells_of(record, near)

    def _records(self) -> Iterator[Record]:
        articles = self._store.articles
        for article, stored in reported(articles.stored(), articles.count(), "articles", self._progress):
            try:
                record = unpacked(stored)
            except BadInput:
                self._damaged.add(article)
            else:
                yield record

    def _stored_counts(self) -> Iterator[Cell]:
        self._edge_ends = 0
        keys = reported((key for key in self._keys if key != SEARCH), len(self._keys), "keys", self._progress)
        for cell in self._read(keys):
            self._edge_ends += cell[0].startswith(EDGES)
            if cell[:2] != _EDGE_TOTAL:
                yield cell

    def _read(self, keys: Iterable[str]) -> Iterator[Cell]:
        return cells.read(self._connection, (key for key in keys if key not in self._strays), _shape)

    def _wrong_edge_total(
        self, wrong: dict[tuple[str, str], Difference]
    ) -> dict[tuple[str, str], Difference]:
        edges = (each for (key, _), each in wrong.items() if key.startswith(EDGES))
        ends = self._edge_ends + sum((each.found is None) - (each.expected is None) for each in edges)
        found = {member: value for _, member, value in self._read([TOTALS])}.get("edges")
        total = Difference(found, ends // 2 or None)
        return {} if total.found == total.expected else {_EDGE_TOTAL: total}

    def _search_entries(self, wrong: dict[tuple[str, str], Difference]) -> Iterator[Cell]:
        mended: dict[str, list[str]] = defaultdict(list)
        for (key, spelling), each in wrong.items():
            if key.startswith(SPELLINGS) and each.expected:
                mended[key].append(spelling)
        stored = self._read(key for key in self._keys if key.startswith(SPELLINGS))
        for key, group in groupby(stored, lambda cell: cell[0]):
            right = [spelling for _, spelling, _ in group if (key, spelling) not in wrong]
            yield from _entries_of(key, right + mended.pop(key, []))
        for key, spellings in mended.items():
            yield from _entries_of(key, spellings)

    def _described(self, wrong: dict[tuple[str, str], Difference]) -> list[str]:
        faults, present = dict(self._strays), set(self._keys) if wrong else set()
        for key, places in groupby(sorted(wrong), lambda place: place[0]):
            first, *others = (member for _, member in places)
            more = f" and {len(others):,} more" if others else ""
            faults.setdefault(key, f"is wrong for {_shown(first)}{more}" if key in present else "is missing")
        return [f"{_shown(key)} {fault}." for key, fault in sorted(faults.items())]


def _shape(key: str) -> Shape | None:
    return _SHAPES.get(key[: key.find(":", len("nw:graph:")) + 1] or key)


def _cells_of(record: Record, rules: Rules) -> Iterator[Cell]:
    article, published = record.id, float(record.published)
    resolved, redirected = rules.explain(record)
    yield TALLIES, article, msgspec.msgpack.encode(tally_of(record, rules))
    yield ARTICLES, article, published
    for entity in redirected:
        yield REDIRECTED + entity, article, b""
    if article in rules.forgotten:
        return
    yield TOTALS, "articles", 1
    for entity, names in resolved.names.items():
        yield ENTITIES, entity, 1
        if (kind := type_of(entity)) not in COMMON_TYPES:
            yield TYPED + kind, entity, 1
        yield MENTIONS + entity, article, published
        for name in names:
            yield SPELLINGS + entity, f"{slug(name)} {name}", 1
    pairs = resolved.pairs()
    if pairs:
        yield TOTALS, "pairs", pairs.total()
    for (first, second), count in pairs.items():
        yield STRENGTHS, first, count
        yield STRENGTHS, second, count
        yield EDGES + first, second, count
        yield EDGES + second, first, count


def _entries_of(key: str, spellings: list[str]) -> set[Cell]:
    entity = key.removeprefix(SPELLINGS)
    return {
        (SEARCH, f"{'-'.join(words[skipped:])} {'>' if skipped else '='} {entity}", 0.0)
        for words in (spelling.partition(" ")[0].split("-") for spelling in spellings)
        for skipped in range(min(len(words), INDEXED_WORDS))
    }


def _shown(text: str) -> str:
    return printable(text.encode(errors="replace").decode())
