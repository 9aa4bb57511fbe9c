"""What the stream has taught, with a hash field for each name or article, so that each is read alone."""

from collections.abc import Collection, Iterator, Mapping, Sequence

import msgspec

from newsweave.identity.learned import Doubt, Learned, Lesson, Reading
from newsweave.records import Record
from newsweave.store.connection import Connection
from newsweave.store.steps import in_steps

ALIASES = "nw:rules:aliases"
OUTLETS = "nw:rules:outlets"
READINGS = "nw:rules:readings"
ROLES = "nw:rules:roles"
DOUBTS = "nw:rules:doubts"

# For each hash, the new value of some fields. None removes one.
Writes = dict[str, dict[str, str | None]]

_FIELDS_AT_ONCE = 2000
_reading = msgspec.json.Decoder(Reading).decode
_doubt = msgspec.json.Decoder(Doubt).decode


class StoredLearning:
    """Only reads. `StoredRules` writes, as it must say in the same step which articles that outdates."""

    def __init__(self, connection: Connection) -> None:
        self._redis = connection.redis

    def look_up(self, entities: Collection[str], records: Sequence[Record]) -> Learned:
        """All that decides how some ids and some records are counted."""
        names = list(entities)
        aliases, outlets, readings = self._read(
            {ALIASES: names, OUTLETS: names if records else [], READINGS: [each.id for each in records]}
        )
        return Learned(aliases, frozenset(outlets), {key: _reading(each) for key, each in readings.items()})

    def roles(self, entities: Sequence[str]) -> dict[str, str]:
        return self._read({ROLES: entities})[0]

    def doubts(self) -> dict[str, Doubt]:
        return {name: _doubt(each) for name, each in self._redis.hscan_iter(DOUBTS, count=_FIELDS_AT_ONCE)}

    def replacing(self, learned: Learned) -> Lesson:
        """The lesson that leaves nothing else stored."""
        names = {*learned.aliases, *learned.outlets, *learned.roles, *learned.doubts}
        names.update(*map(self._fields, (ALIASES, OUTLETS, ROLES, DOUBTS)))
        return Lesson(learned, sorted(names), sorted({*learned.readings, *self._fields(READINGS)}))

    def steps(self, lesson: Lesson) -> Iterator[Writes]:
        """What a lesson changes, in steps that do not hold up the server."""
        learned = lesson.learned
        for names in in_steps(lesson.names, _FIELDS_AT_ONCE):
            yield from self._unstored(
                {
                    ALIASES: {name: learned.aliases.get(name) for name in names},
                    OUTLETS: {name: "1" if name in learned.outlets else None for name in names},
                    ROLES: {name: learned.roles.get(name) for name in names},
                    DOUBTS: {name: _json(learned.doubts.get(name)) for name in names},
                }
            )
        for articles in in_steps(lesson.articles, _FIELDS_AT_ONCE):
            yield from self._unstored(
                {READINGS: {each: _json(learned.readings.get(each)) for each in articles}}
            )

    def _unstored(self, wanted: Writes) -> Iterator[Writes]:
        writes = {
            key: {field: value for field, value in fields.items() if value != stored.get(field)}
            for (key, fields), stored in zip(wanted.items(), self._read(wanted), strict=True)
        }
        if any(writes.values()):
            yield writes

    def _fields(self, key: str) -> Iterator[str]:
        return (field for field, _ in self._redis.hscan_iter(key, count=_FIELDS_AT_ONCE))

    def _read(self, wanted: Mapping[str, Collection[str]]) -> list[dict[str, str]]:
        """For each hash, those of the wanted fields that it has."""
        pipeline = self._redis.pipeline(transaction=False)
        for key, fields in wanted.items():
            if fields:
                pipeline.hmget(key, list(fields))
        replies = iter(pipeline.execute())
        return [
            {field: value for field, value in zip(fields, next(replies), strict=True) if value is not None}
            if fields
            else {}
            for fields in wanted.values()
        ]


def _json(value: Reading | Doubt | None) -> str | None:
    return None if value is None else msgspec.json.encode(value, order="deterministic").decode()
