"""The stored rules. A change and the list of the articles that it outdates are written together."""

import secrets
from collections.abc import Callable, Iterable, Mapping, Sequence

import msgspec

from newsweave.corrections import Correction, Ignore, Merge
from newsweave.entities import slug
from newsweave.identity.learned import Learned
from newsweave.names import identify
from newsweave.rules import Rules
from newsweave.store.connection import Connection
from newsweave.store.graph import ENTITIES
from newsweave.store.pause import write

RULES = "nw:rules"

# The reply to a write that was prepared under rules which have changed since.
STALE = "stale"


class StoredRules:
    """After any change, `Store.recount` brings the graph into line."""

    def __init__(self, connection: Connection, types: Iterable[str]) -> None:
        self._connection = connection
        self.types = list(dict.fromkeys(types))
        self._cached = Rules()

    def current(self) -> Rules:
        rules = self._cached
        if (self._connection.redis.hget(RULES, "version") or "") != rules.version:
            stored = self._connection.redis.hgetall(RULES)
            rules = self._cached = Rules(
                msgspec.json.decode(stored.get("learned", "{}"), type=Learned),
                msgspec.json.decode(stored.get("configured", "[]"), type=list[Correction]),
                msgspec.json.decode(stored.get("corrections", "[]"), type=list[Correction]),
                stored.get("version", ""),
            )
        return rules

    def learn(self, learned: Learned) -> bool:
        """Replace what the stream has taught. Returns whether that is a change."""
        return self._change("learned", lambda old: Rules(learned, old.configured, old.corrections))

    def configure(self, aliases: Mapping[str, Sequence[str]], ignore: Sequence[str]) -> bool:
        """Replace the rules that come from the settings. Returns whether that is a change."""
        configured: list[Correction] = [
            merge for name, others in aliases.items() for merge in self._merges(name, others)
        ]
        configured += [Ignore(entity) for name in ignore for entity in self._ids(name)]
        if configured == self.current().configured:
            return False
        return self._change("configured", lambda old: Rules(old.learned, configured, old.corrections))

    def correct(self, edit: Callable[[Rules], Sequence[Correction]]) -> bool:
        """Replace the user's corrections by `edit(rules)`, asked again if another change came first."""
        return self._change("corrections", lambda old: Rules(old.learned, old.configured, edit(old)))

    def next_id(self) -> int:
        """A number that no correction has had, even one that was undone."""
        return int(self._connection.redis.hincrby(RULES, "last_id", 1))

    def _change(self, field: str, make: Callable[[Rules], Rules]) -> bool:
        while True:
            old = self.current()
            new = make(old)
            if getattr(new, field) == getattr(old, field):
                return False
            value = msgspec.json.encode(getattr(new, field), order="deterministic")
            affected = map(msgspec.msgpack.encode, old.differences(new))
            # Random, since a server that lost its last second would hand out a counter's value twice.
            version = secrets.token_hex(8)
            if (
                write(self._connection, "nw_change_rules", old.version, version, field, value, *affected)
                != STALE
            ):
                return True

    def _ids(self, name: str) -> list[str]:
        """A name in the settings stands for an entity of any type, unless it starts with one."""
        kind, colon, rest = name.partition(":")
        if colon and kind in self.types and slug(rest):
            return [identify(rest, kind)]
        return [identify(name, kind) for kind in self.types] if slug(name) else []

    def _merges(self, name: str, aliases: Sequence[str]) -> list[Merge]:
        keeps = self._ids(name)
        others = [entity for alias in aliases for entity in self._ids(alias)]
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
