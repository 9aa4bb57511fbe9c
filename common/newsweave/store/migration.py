"""Bringing a data set of format 1 up to date. Any process may do it, and it may be cut off and begun again.

Format 1 kept all that was learned in one JSON value, and knew boilerplate by the hash of a whole sentence.
The migration keeps every count as it was. The next cycle then learns the names anew.
"""

import hashlib

import msgspec

from newsweave.identity.learned import Learned, Reading
from newsweave.records import FORMAT, Record
from newsweave.store.articles import OUTDATED, REDIRECTED, Articles
from newsweave.store.connection import META, Connection
from newsweave.store.graph import ARTICLES, MENTIONS
from newsweave.store.rules import RULES, StoredRules
from newsweave.store.steps import in_steps


class _Learned(msgspec.Struct):
    aliases: dict[str, str] = {}
    # A sentence's fingerprint, to one id that it mentions.
    boilerplate: dict[str, str] = {}
    outlets: frozenset[str] = frozenset()


def migrate(connection: Connection, rules: StoredRules, articles: Articles) -> None:
    redis = connection.redis
    if int(redis.hget(META, "format") or FORMAT) >= FORMAT:
        return
    old = msgspec.json.decode(redis.hget(RULES, "learned") or "null", type=_Learned | None)
    if old:
        having: set[str] = set()
        for entity in set(old.boilerplate.values()):
            having.update(redis.zrange(MENTIONS + entity, 0, -1), redis.smembers(REDIRECTED + entity))
        readings = {
            record.id: Reading(record.version(), positions)
            for ids in in_steps(having)
            for record in articles.get(ids)
            if record and (positions := _boilerplate(record, old))
        }
        rules.learn(Learned(old.aliases, old.outlets, readings))
    # A tally now lists the ids that a mention passed through, so each is made again.
    for step in in_steps(redis.zscan_iter(ARTICLES, count=1000), 1000):
        redis.sadd(OUTDATED, *(article for article, _ in step))
    redis.pipeline().hdel(RULES, "learned").hset(META, "format", FORMAT).execute()


def _boilerplate(record: Record, old: _Learned) -> list[int]:
    marks = [
        _fingerprint(sentence.text) in old.boilerplate
        for sentence in record.sentences
        for _ in sentence.mentions
    ]
    return [position for position, marked in enumerate(marks) if marked]


def _fingerprint(sentence: str) -> str:
    return hashlib.blake2b(" ".join(sentence.casefold().split()).encode(), digest_size=8).hexdigest()
