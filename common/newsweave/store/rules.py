"""The stored rules. A change and the list of the articles that it outdates are written together."""

import secrets
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence

import msgspec

from newsweave.corrections import Correction, Ignore, Merge
from newsweave.entities import slug
from newsweave.identity.learned import Learned, Lesson
from newsweave.names import identify
from newsweave.rules import Rules
from newsweave.store.connection import Connection
from newsweave.store.graph import ENTITIES
from newsweave.store.learned import ALIASES, OUTLETS, READINGS, StoredLearning, Writes
from newsweave.store.pause import write

RULES = "nw:rules"

# The reply to a write that was prepared under rules which have changed since.
STALE = "stale"


class StoredRules:
    """After any change, `Store.recount` brings the graph into line."""

    def __init__(self, connection: Connection, types: Iterable[str]) -> None:
        self._connection = connection
        self.types = list(dict.fromkeys(types))
        self.learned = StoredLearning(connection)
        self._cached = Rules(self.learned.look_up)

    def current(self) -> Rules:
        rules, redis = self._cached, self._connection.redis
        if (redis.hget(RULES, "version") or "") != rules.version:
            configured, corrections, version = redis.hmget(RULES, ["configured", "corrections", "version"])
            rules = self._cached = Rules(
                self.learned.look_up,
                msgspec.json.decode(configured or "[]", type=list[Correction]),
                msgspec.json.decode(corrections or "[]", type=list[Correction]),
                version or "",
            )
        return rules

    def learn(self, learned: Learned, mark: str = "") -> bool:
        """Replace all that the stream has taught. Returns whether that is a change."""
        return self.revise(self.learned.replacing(learned), mark)

    def revise(self, lesson: Lesson, mark: str = "") -> bool:
        """Replace what it has taught about some names and articles. Returns whether that is a change."""
        changed = False
        for writes in self.learned.steps(lesson):
            while not self._teach(writes | {RULES: {"mark": mark or _token()}}):
                pass
            changed = True
        return changed

    def mark(self) -> str:
        """What came with the last change to what is learned. It tells a writer that no other has written."""
        return str(self._connection.redis.hget(RULES, "mark") or "")

    def configure(self, aliases: Mapping[str, Sequence[str]], ignore: Sequence[str]) -> bool:
        """Replace the rules that come from the settings. Returns whether that is a change."""
        configured: list[Correction] = [
            merge for name, others in aliases.items() for merge in self._merges(name, others)
        ]
        configured += [Ignore(entity) for name in ignore for entity in self.ids_of(name)]
        if configured == self.current().configured:
            return False
        return self._change(
            "configured", lambda old: Rules(self.learned.look_up, configured, old.corrections)
        )

    def correct(self, edit: Callable[[Rules], Sequence[Correction]]) -> bool:
        """Replace the user's corrections by `edit(rules)`, asked again if another change came first."""
        return self._change("corrections", lambda old: Rules(self.learned.look_up, old.configured, edit(old)))

    def next_id(self) -> int:
        """A number that no correction has had, even one that was undone."""
        return int(self._connection.redis.hincrby(RULES, "last_id", 1))

    def _change(self, field: str, make: Callable[[Rules], Rules]) -> bool:
        while True:
            old = self.current()
            new = make(old)
            if getattr(new, field) == getattr(old, field):
                return False
            value = msgspec.json.encode(getattr(new, field), order="deterministic").decode()
            if self._write(old, {RULES: {field: value}}, *old.differences(new)):
                return True

    def _teach(self, writes: Writes) -> bool:
        old, aliases = self.current(), writes.get(ALIASES, {})

        def look_up(entities: Collection[str], _: object) -> Learned:
            found = self.learned.look_up(entities, ()).aliases | aliases
            return Learned({name: alias for name, alias in found.items() if alias is not None})

        # A correction follows the aliases of the ids that it names.
        entities, _ = old.differences(Rules(look_up, old.configured, old.corrections))
        return self._write(
            old, writes, entities.union(aliases, writes.get(OUTLETS, ())), writes.get(READINGS, ())
        )

    def _write(self, old: Rules, writes: Writes, entities: Iterable[str], articles: Iterable[str]) -> bool:
        """Returns False, and writes nothing, if the rules are no longer the old ones."""
        hashes = [
            (
                key,
                [part for item in fields.items() if item[1] is not None for part in item],
                [field for field, value in fields.items() if value is None],
            )
            for key, fields in writes.items()
        ]
        packed = map(msgspec.msgpack.encode, (hashes, list(entities), list(articles)))
        return bool(write(self._connection, "nw_change_rules", old.version, _token(), *packed) != STALE)

    def ids_of(self, name: str) -> list[str]:
        """The ids that a name may have: one of each type, unless it starts with a type."""
        kind, colon, rest = name.partition(":")
        if colon and kind in self.types and slug(rest):
            return [identify(rest, kind)]
        return [identify(name, kind) for kind in self.types] if slug(name) else []

    def _merges(self, name: str, aliases: Sequence[str]) -> list[Merge]:
        keeps = self.ids_of(name)
        others = [entity for alias in aliases for entity in self.ids_of(alias)]
        if len(keeps) == 1:
            shown = name.partition(":")[2].strip()
            return [Merge(keeps[0], tuple(others), "" if shown == slug(shown) else shown)]
        if not keeps:
            return []
        # A type once chosen stays, as the choice itself moves the counts.
        earlier = [
            each for each in self.current().configured if isinstance(each, Merge) and each.name == name
        ]
        if len(earlier) == 1 and earlier[0].keep in keeps:
            return [Merge(earlier[0].keep, (*others, *keeps), name)]
        counts = [count or 0 for count in self._connection.redis.zmscore(ENTITIES, keeps)]
        if any(counts):
            return [Merge(keeps[counts.index(max(counts))], (*others, *keeps), name)]
        # Until the news shows which type the name has, each alias keeps its own.
        return [
            Merge(keep, tuple(other for other in others if other.startswith(f"{kind}:")), name)
            for kind, keep in zip(self.types, keeps, strict=True)
        ]


def _token() -> str:
    """Random, since a server that lost its last second would hand out a counter's value twice."""
    return secrets.token_hex(8)
