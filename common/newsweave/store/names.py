"""From ids to names and back.

The search index is one sorted set, ordered by text. Every spelling of an entity has the entry
`SLUG = ID`, and `REST > ID` for what follows each of its words, so a prefix of any word is one range.
"""

import string
from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache, partial
from itertools import compress

from newsweave.entities import ORG, Entity, slug, slug_of, type_of
from newsweave.errors import UnknownName
from newsweave.identity.learned import NOBODY
from newsweave.names import identify
from newsweave.store.connection import Connection
from newsweave.store.graph import ENTITIES
from newsweave.store.ranking import Ranking
from newsweave.store.rules import StoredRules

SPELLINGS = "nw:graph:spellings:"
SEARCH = "nw:graph:search"

_SUGGESTIONS = 5
# An alias that several entities share means the one that has it this many times as often as the next.
_CLEAR_LEAD = 3
# A misspelt name is looked for under every prefix within one edit of its first letters.
_PROBE_LENGTH = 4
_ENTRIES_PER_PROBE = 2000
_LEAST_LIKENESS = 0.72
# Looking at an entity's spellings costs about as much as this many entries of the index.
_ENTRIES_PER_LOOK = 5
_FEW_ENTRIES = 2000
# As in lua/counts.lua.
INDEXED_WORDS = 8


class Names:
    def __init__(self, connection: Connection, rules: StoredRules) -> None:
        self._connection = connection
        self._redis = connection.redis
        self._rules = rules
        self.ranking = Ranking(connection)

    def entities(self, ids: Iterable[str]) -> list[Entity]:
        """Each entity under its usual spelling. One that is not in the news is named after its id."""
        listed = list(ids)
        given = self._rules.current().names
        return [
            Entity(entity, given.get(entity) or _usual(entity, spellings), type_of(entity))
            for entity, spellings in zip(listed, self._spellings(listed), strict=True)
        ]

    def aliases(self, entity: str) -> list[str]:
        """Every spelling of an entity, the commonest first."""
        (spellings,) = self._spellings([entity])
        return [key.partition(" ")[2] for key in sorted(spellings, key=lambda key: (-spellings[key], key))]

    def article_counts(self, ids: Sequence[str]) -> list[int]:
        return [int(count or 0) for count in self._redis.zmscore(ENTITIES, list(ids))] if ids else []

    def find(self, name: str) -> str:
        """The id of the entity with this id, name or alias, in any letter case. Raises `UnknownName`."""
        kind, colon, rest = name.strip().casefold().partition(":")
        if colon and (found := self._present([f"{kind}:{rest}", identify(rest, kind)])):
            return found
        bearers = self._bearers(slug(name))
        if len(bearers) == 1 or (bearers and _clearly_first(*bearers[:2])):
            return bearers[0][0]
        if bearers:
            raise UnknownName(name, [entity for entity, _ in bearers[:_SUGGESTIONS]], ambiguous=True)
        # "Kestrel Inc" for a company that the news has only called Kestrel.
        if found := self._present([identify(name, ORG)]):
            return found
        near = self.search(name, _SUGGESTIONS) or (self.search(rest, _SUGGESTIONS) if colon else [])
        similar = list(dict.fromkeys(entity.name for entity in self.entities(near)))
        raise UnknownName(name, similar, left_out=bool(self.left_out(name)))

    def left_out(self, name: str) -> list[str]:
        """The ids of a name that the news has, and that the stream takes for no entity."""
        ids, kept = self._rules.ids_of(name), self._rules.current().kept
        aliases = self._rules.learned.look_up(ids, ()).aliases
        return [entity for entity in ids if aliases.get(entity) == NOBODY and entity not in kept]

    def search(self, text: str, limit: int | None = None, kind: str | None = None) -> list[str]:
        """Entities whose words start as the text's do, most mentioned first; else the most alike."""
        wanted, prefix = slug(text), f"{kind}:" if kind else ""
        if not text.strip():
            return self.ranking.first(limit, kind)
        if not wanted:
            return []
        found = dict.fromkeys(self._starting(wanted, limit, kind), 1.0) or self._alike(wanted)
        ids = [entity for entity in found if entity.startswith(prefix)]
        counts = dict(zip(ids, self.article_counts(ids), strict=True))
        return sorted(ids, key=lambda entity: (-round(found[entity], 1), -counts[entity], entity))[:limit]

    def _present(self, ids: Sequence[str]) -> str | None:
        """The first of these ids that the rules lead to an entity in the news."""
        rules = self._rules.current()
        targets = [target for entity in ids if (target := rules.target(entity))]
        return next(compress(targets, self.article_counts(targets)), None)

    def _spellings(self, ids: Sequence[str]) -> list[dict[str, int]]:
        pipeline = self._redis.pipeline(transaction=False)
        for entity in ids:
            pipeline.hgetall(SPELLINGS + entity)
        return [{key: int(count) for key, count in stored.items()} for stored in pipeline.execute()]

    def _entries(self, prefixes: Iterable[str], limit: int = -1) -> list[list[tuple[str, str]]]:
        """For each prefix, the (text, entity) entries that start with it."""
        pipeline = self._redis.pipeline(transaction=False)
        for prefix in prefixes:
            pipeline.zrangebylex(SEARCH, *_range_of(prefix), start=0, num=limit)
        parted = ((entry.split(" ", 2) for entry in entries) for entries in pipeline.execute())
        return [[(text, entity) for text, _, entity in entries] for entries in parted]

    def _bearers(self, wanted: str) -> list[tuple[str, int]]:
        """The entities that go by a slug, with how often they do, the most frequent first."""
        given = [entity for entity, name in self._rules.current().names.items() if slug(name) == wanted]
        if present := [pair for pair in zip(given, self.article_counts(given), strict=True) if pair[1]]:
            return sorted(present, key=lambda pair: (-pair[1], pair[0]))
        ids = [entity for _, entity in self._entries([f"{wanted} = "])[0]]
        uses = [
            (entity, sum(count for key, count in spellings.items() if key.startswith(f"{wanted} ")))
            for entity, spellings in zip(ids, self._spellings(ids), strict=True)
        ]
        uses.sort(key=lambda pair: (-pair[1], pair[0]))
        # An entity's own name is never ambiguous, though it may also be tagged with a rarer type.
        return [pair for pair in uses if _is_own(wanted, pair[0])][:1] or uses

    def _starting(self, wanted: str, limit: int | None, kind: str | None) -> set[str]:
        given = self._rules.current().names
        named = [entity for entity, name in given.items() if f"-{wanted}" in f"-{slug(name)}"]
        present = {entity for entity, count in zip(named, self.article_counts(named), strict=True) if count}
        return self._indexed(wanted.split("-"), limit, kind) | present

    def _indexed(self, words: list[str], limit: int | None, kind: str | None) -> set[str]:
        """Those who have all the words; or, as a letter or two start so many, just the most mentioned."""
        sizes = {word: self._redis.zlexcount(SEARCH, *_range_of(word)) for word in words}
        fewest, having = min(sizes.values()), partial(self._having, words)
        if limit and fewest > _FEW_ENTRIES:
            leading = self.ranking.leading(having, limit, kind, reading=fewest // _ENTRIES_PER_LOOK)
            if leading:
                return leading
        read = [word for word in sizes if sizes[word] <= fewest * _ENTRIES_PER_LOOK]
        found = set.intersection(*({entity for _, entity in entries} for entries in self._entries(read)))
        return found if len(read) == len(sizes) else set(having(list(found)))

    def _having(self, words: list[str], ids: Sequence[str]) -> list[str]:
        def has_all(spellings: Iterable[str]) -> bool:
            own = [word for each in spellings for word in each.partition(" ")[0].split("-")[:INDEXED_WORDS]]
            return all(any(word.startswith(start) for word in own) for start in words)

        return list(compress(ids, map(has_all, self._spellings(ids))))

    def _alike(self, wanted: str) -> dict[str, float]:
        from rapidfuzz.distance.OSA import normalized_similarity

        words = wanted.split("-")
        probes = _within_one_edit(wanted[:_PROBE_LENGTH]) | {word[:_PROBE_LENGTH] for word in words[1:]}
        probes = {probe for probe in probes if len(probe) >= _PROBE_LENGTH - 1}
        likeness: dict[str, float] = {}
        for entries in self._entries(probes, _ENTRIES_PER_PROBE):
            for text, entity in entries:
                forms = "-".join(text.split("-")[: len(words)]), text, slug_of(entity)
                score = max(normalized_similarity(wanted, form) for form in forms)
                if score >= likeness.get(entity, _LEAST_LIKENESS):
                    likeness[entity] = score
        return likeness


def _range_of(prefix: str) -> tuple[bytes, bytes]:
    return b"[" + prefix.encode(), b"(" + prefix.encode() + b"\xff"


@lru_cache(maxsize=1 << 14)
def _is_own(name: str, entity: str) -> bool:
    return name == slug_of(entity) or identify(name.replace("-", " "), type_of(entity)) == entity


def _clearly_first(first: tuple[str, int], second: tuple[str, int]) -> bool:
    # Among namesakes that the user has split, the best known is not the one to guess.
    return first[1] >= _CLEAR_LEAD * second[1] and "~" not in first[0]


def _usual(entity: str, spellings: Mapping[str, int]) -> str:
    """The commonest spelling of the entity's own name, or failing that of an alias."""
    if not spellings:
        return slug_of(entity).replace("-", " ").title()
    if len(spellings) == 1:
        return next(iter(spellings)).partition(" ")[2]
    best = max(spellings, key=lambda key: (_is_own(key.partition(" ")[0], entity), spellings[key], key))
    return best.partition(" ")[2]


def _within_one_edit(start: str) -> set[str]:
    letters = string.ascii_lowercase
    variants = {start}
    for position in range(len(start)):
        before, letter, after = start[:position], start[position], start[position + 1 :]
        variants |= {before + after, before + after[:1] + letter + after[1:]}
        variants |= {before + other + tail for other in letters for tail in (after, letter + after)}
    return variants
