"""The invariant: the live state equals a recount of the stored records under the current rules.

The recount here shares no code with the Lua that keeps the graph, so that one checks the other.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator

import msgspec

from newsweave.display import printable
from newsweave.entities import slug
from newsweave.errors import BadInput
from newsweave.records import Record
from newsweave.rules import Rules
from newsweave.store import Store, dump
from newsweave.store.articles import ARTICLES, CHANGES, OUTDATED, RECORDS, TALLIES, in_steps, unpacked
from newsweave.store.dump import Content
from newsweave.store.graph import EDGES, ENTITIES, MENTIONS, STRENGTHS, TOTALS
from newsweave.store.names import SEARCH, SPELLINGS
from newsweave.store.pause import paused
from newsweave.store.tally import tally_of

REDIRECTED = "nw:graph:redirected:"

# As in lua/counts.lua.
_INDEXED_WORDS = 8


def audit(store: Store, *, repair: bool) -> list[str]:
    """Describe every key that differs from the recount, and if asked, rewrite it. Writers wait meanwhile."""
    while True:
        store.recount()
        with paused(store.connection):
            # A correction may have slipped in before the pause.
            if not store.connection.redis.exists(OUTDATED):
                return _audit(store, repair)


def _audit(store: Store, repair: bool) -> list[str]:
    connection = store.connection
    damaged: list[bytes] = []
    expected = _recounted(_readable_records(store, damaged), store.rules.current())
    problems = [f"The record of article {_shown(article)} is damaged." for article in damaged]
    wrong: dict[bytes, Content | None] = {}
    checked = (dump.names(connection, "nw:graph:*") | set(expected)) - {CHANGES.encode()}
    for step in in_steps(sorted(checked), 2000):
        stored = dump.read(connection, step)
        for key in step:
            if difference := _difference(stored.get(key), expected.get(key)):
                problems.append(f"{_shown(key)} {difference}.")
                wrong[key] = expected.get(key)
    problems += store.watchlists.problems()
    if repair and problems:
        if damaged:
            connection.binary.hdel(RECORDS, *damaged)
        # Without its list of changes the scheduler reads everything again.
        dump.write(connection, wrong | {CHANGES.encode(): None})
        store.watchlists.rebuild()
    return problems


def _readable_records(store: Store, damaged: list[bytes]) -> Iterator[Record]:
    for article, stored in store.articles.stored():
        try:
            yield unpacked(stored)
        except BadInput:
            damaged.append(article)


def _recounted(records: Iterable[Record], rules: Rules) -> dict[bytes, Content]:
    sums: dict[str, Counter[str]] = defaultdict(Counter)
    scores: dict[str, dict[str, float]] = defaultdict(dict)
    redirected: dict[str, list[str]] = defaultdict(list)
    tallies = []
    for record in records:
        tallies.append((record.id.encode(), msgspec.msgpack.encode(tally_of(record, rules))))
        scores[ARTICLES][record.id] = record.published
        resolved = rules.resolve(record)
        for entity in record.names.keys() - resolved.names.keys():
            redirected[REDIRECTED + entity].append(record.id)
        if record.id not in rules.forgotten:
            _count(resolved, sums, scores)
    if edges := sum(len(row) for key, row in scores.items() if key.startswith(EDGES)):
        sums[TOTALS]["edges"] = edges // 2
    state = {key: Content("set", [(each.encode(),) for each in ids]) for key, ids in redirected.items()}
    for key, row in sums.items():
        state[key] = Content("hash", [(field.encode(), b"%d" % count) for field, count in row.items()])
    for key, scored in scores.items():
        state[key] = Content("zset", [(dump.score(score), each.encode()) for each, score in scored.items()])
    state[TALLIES] = Content("hash", list(tallies))
    return {key.encode(): content for key, content in state.items() if content.rows}


def _count(record: Record, sums: dict[str, Counter[str]], scores: dict[str, dict[str, float]]) -> None:
    sums[TOTALS]["articles"] += 1
    for entity, names in record.names.items():
        scores[ENTITIES][entity] = scores[ENTITIES].get(entity, 0) + 1
        scores[MENTIONS + entity][record.id] = record.published
        for name in names:
            sums[SPELLINGS + entity][f"{slug(name)} {name}"] += 1
            words = slug(name).split("-")
            for skipped in range(min(len(words), _INDEXED_WORDS)):
                scores[SEARCH][f"{'-'.join(words[skipped:])} {'>' if skipped else '='} {entity}"] = 0
    for pair, count in record.pairs().items():
        sums[TOTALS]["pairs"] += count
        for near, far in (pair, pair[::-1]):
            sums[STRENGTHS][near] += count
            scores[EDGES + near][far] = scores[EDGES + near].get(far, 0) + count


def _difference(stored: Content | None, expected: Content | None) -> str:
    if stored is None:
        return "is missing" if expected else ""
    if expected is None:
        return "should not exist"
    if stored.type != expected.type:
        return f"is a {stored.type} and should be a {expected.type}"
    rows = set(stored.rows) ^ set(expected.rows)
    members = sorted({row[-1 if stored.type == "zset" else 0] for row in rows})
    more = f" and {len(members) - 1:,} more" if len(members) > 1 else ""
    return f"is wrong for {_shown(members[0])}{more}" if members else ""


def _shown(text: bytes) -> str:
    return printable(text.decode(errors="replace"))
