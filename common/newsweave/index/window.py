"""The index: a row for every mention in the window, with the ways to find it.

Numbers depend on the order of arrival and are given out again. So whatever must not depend on that order
breaks its ties by an entity's id or an article's `key`.
"""

import hashlib
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

import msgspec
import numpy as np
from numpy.typing import NDArray

from newsweave.index.columns import Numbers, Postings, Rows, Vocabulary, grown
from newsweave.index.wording import is_listed
from newsweave.records import Record

# `key` is a hash of the id, and zero in a vacant row. `digest` is a hash of the record.
ARTICLE = np.dtype([("key", "u8"), ("digest", "u8"), ("published", "f8"), ("outlet", "i4")])
# `form` is how it is written, and `entity` what it is counted as, or zero. `sentence` is a position in the
# record. `listed` marks a name that continues a list, as B and C do in "A, B and C".
MENTION = np.dtype([("form", "i4"), ("entity", "i4"), ("sentence", "i4"), ("role", "i1"), ("listed", "?")])

# Room is given back when this share of it is waste.
_MOST_WASTE = 0.25


@dataclass
class Touched:
    """What has changed since it was last asked for, by number."""

    # Articles that came or were replaced, and the forms of these and of those that went.
    articles: set[int] = field(default_factory=set)
    forms: set[int] = field(default_factory=set)
    # The entities, before and after, of every article that came, went or is counted differently.
    entities: set[int] = field(default_factory=set)


class Index:
    def __init__(self) -> None:
        self.articles = np.zeros(0, ARTICLE)
        self.mentions, self.terms = Rows(MENTION), Rows(np.int32)
        # A form is the extractor's id, a space, and the name as one mention writes it.
        self.forms, self.entities = Vocabulary(), Vocabulary()
        self.words, self.outlets = Vocabulary(), Vocabulary()
        self.by_form, self.by_entity = Postings(), Postings()
        # Equal for two indexes that hold the same records, counted in the same way.
        self.digest = 0
        self.touched = Touched()
        self._ids = Rows(np.uint8)
        self._vacant: list[int] = []
        self._size = 0

    def __len__(self) -> int:
        return self._size

    def present(self) -> NDArray[np.intp]:
        return np.flatnonzero(self.articles["key"])

    def id_of(self, article: int) -> str:
        return self._ids[article].tobytes().decode()

    def numbers(self, ids: Iterable[str]) -> list[int | None]:
        """Each call passes once over the keys, so ask for many at a time."""
        wanted, keys = [_hashed(each.encode()) for each in ids], self.articles["key"]
        # Keys are hashes, so their last bits rule out nearly all others, many times faster than a sort.
        likely = np.zeros(1 << 16, bool)
        likely[np.array(wanted, np.uint64).astype(np.uint16)] = True
        found = np.flatnonzero(likely[keys.astype(np.uint16)])
        return list(map(dict(zip(keys[found].tolist(), found.tolist(), strict=True)).get, wanted))

    def latest(self, articles: Numbers, limit: int) -> Numbers:
        """The newest of some articles, newest first."""
        if len(articles) > limit:
            times = self.articles["published"][articles]
            articles = articles[times >= np.partition(times, -limit)[-limit]]
        rows = self.articles[articles]
        return articles[np.lexsort([rows["key"], -rows["published"]])[:limit]]

    def put(self, records: Sequence[Record], targets: Sequence[Sequence[str | None]]) -> None:
        """Add or replace distinct records. `targets` gives what each mention of each is counted as."""
        known = self.numbers(record.id for record in records)
        for record, counted, article in zip(records, targets, known, strict=True):
            digest = _digest(record)
            if article is not None and self.articles["digest"][article] != digest:
                self._remove(article)
                article = None
            if article is None:
                article = self._add(record, digest)
            self._count(article, [self.entities[target or ""] for target in counted])

    def remove(self, ids: Iterable[str]) -> None:
        for article in set(self.numbers(ids)):
            if article is not None:
                self._remove(article)

    def take_touched(self) -> Touched:
        touched, self.touched = self.touched, Touched()
        return touched

    def tidy(self) -> None:
        """Give back the room of articles that went, once that is worth a pass over the rest.

        The numbers of forms, entities and words that no article has become free. Call it only when every
        reader has dealt with what was touched.
        """
        if self.mentions.waste() > _MOST_WASTE:
            for rows in self._rows():
                rows.compact()
            mentions = self.mentions.values
            self.forms.keep_only(mentions["form"])
            self.entities.keep_only(mentions["entity"])
            self.words.keep_only(self.terms.values)
            self.outlets.keep_only(self.articles["outlet"])

    def _rows(self) -> tuple[Rows, ...]:
        return self.mentions, self.terms, self._ids

    def _add(self, record: Record, digest: int) -> int:
        article = self._vacant.pop() if self._vacant else self._size
        self._size += 1
        self.articles = grown(self.articles, article + 1)
        name = record.id.encode()
        self.articles[article] = _hashed(name), digest, record.published, self.outlets[record.outlet()]
        self._ids[article] = np.frombuffer(name, np.uint8)
        self.terms[article] = [self.words[term] for term in record.terms]
        self.mentions[article] = rows = self._mention_rows(record)
        forms = {row[0] for row in rows}
        self.by_form.add(forms, article)
        self.digest ^= digest
        self.touched.articles.add(article)
        self.touched.forms |= forms
        return article

    def _mention_rows(self, record: Record) -> list[tuple[Any, ...]]:
        rows = []
        for position, sentence in enumerate(record.sentences):
            text, end = sentence.text, None
            for mention in sentence.mentions:
                form = self.forms[f"{mention.entity} {text[mention.start : mention.end]}"]
                listed = end is not None and is_listed(text, end, mention.start)
                rows.append((form, 0, position, mention.role, listed))
                end = mention.end
        return rows

    def _count(self, article: int, entities: list[int]) -> None:
        column = self.mentions[article]["entity"]
        if (earlier := column.tolist()) == entities:
            return
        before, after = set(earlier) - {0}, set(entities) - {0}
        self.by_entity.remove(before - after, article)
        self.by_entity.add(after - before, article)
        column[:] = entities
        self.digest ^= self._counting_digest(article, earlier) ^ self._counting_digest(article, entities)
        self.touched.entities |= before | after

    def _counting_digest(self, article: int, entities: list[int]) -> int:
        if not any(entities):
            return 0
        ids = " ".join([self.entities.texts[entity] for entity in entities])
        return _hashed(self._ids[article].tobytes() + ids.encode())

    def _remove(self, article: int) -> None:
        self._count(article, [0] * self.mentions.lengths[article])
        forms = set(self.mentions[article]["form"].tolist())
        self.by_form.remove(forms, article)
        self.digest ^= int(self.articles["digest"][article])
        self.articles[article] = 0
        for rows in self._rows():
            rows[article] = []
        self._vacant.append(article)
        self._size -= 1
        self.touched.articles.discard(article)
        self.touched.forms |= forms


def _digest(record: Record) -> int:
    parts = (
        record.id,
        record.title,
        record.url,
        record.source,
        record.published,
        record.sentences,
        record.terms,
    )
    return _hashed(msgspec.msgpack.encode(parts))


def _hashed(content: bytes) -> int:
    return int.from_bytes(hashlib.blake2b(content, digest_size=8).digest()) or 1
