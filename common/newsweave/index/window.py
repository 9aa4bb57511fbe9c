"""The index: a row for every mention in the window, with the ways to find it.

Numbers depend on the order of arrival and are given out again. So whatever must not depend on that order
breaks its ties by an entity's id or an article's `key`.
"""

import hashlib
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from newsweave.entities import ORG, PERSON
from newsweave.index import wording
from newsweave.index.columns import Numbers, Pairs, Postings, Rows, Vocabulary, grown
from newsweave.index.roles import role_at
from newsweave.languages.english.credits import CONTACTS
from newsweave.languages.english.roles import COMMENTATORS
from newsweave.records import Record
from newsweave.text.urls import site

# `key` is a hash of the id, and zero in a vacant row. `digest` is the record's `version`.
ARTICLE = np.dtype([("key", "u8"), ("digest", "u8"), ("published", "f8"), ("outlet", "i4")])
MENTION = np.dtype(
    [
        # Three ids: the extractor's, the one that this wording has by itself, and the one under which it is
        # counted, or zero. For "Vance" they might be Ben Vance, Vance and Ada Vance.
        ("name", "i4"),
        ("written", "i4"),
        ("entity", "i4"),
        # A position in the record.
        ("sentence", "i4"),
        ("role", "i1"),
        # The rest is what `wording` and `roles` read around it. `office` and `described` are among `words`.
        ("listed", "?"),
        ("cues", "u2"),
        ("passage", "u4"),
        ("office", "i4"),
        ("described", "i4"),
    ]
)

# The most mentions that an article has of someone who only comments.
_MOST_QUOTED = 4
# Room is given back when this share of it is waste.
_MOST_WASTE = 0.15


@dataclass
class Touched:
    """What has changed since it was last asked for, by number."""

    # The entities, before and after, of every article that came, went or is counted differently.
    entities: set[int] = field(default_factory=set)


@dataclass
class Turnover:
    """What has come and gone since it was last asked for, however it is counted."""

    came: set[int] = field(default_factory=set)
    went: set[str] = field(default_factory=set)
    # Of both: for each of the extractor's and the written ids its number of those articles, and the passages.
    names: NDArray[np.int32] = field(default_factory=lambda: np.zeros(0, np.int32))
    passages: bytearray = field(default_factory=bytearray)


class Index:
    def __init__(self) -> None:
        self.articles = np.zeros(0, ARTICLE)
        self.mentions, self.terms = Rows(MENTION), Rows(np.int32)
        # Ids of all three kinds share one vocabulary. `by_written` has only those that the extractor took
        # to be short for another.
        self.entities, self.words, self.outlets = Vocabulary(), Vocabulary(), Vocabulary()
        self.by_name, self.by_written, self.by_entity = Postings(), Postings(), Postings()
        self.by_passage = Pairs()
        # How many articles have each word among their terms, and how many of those write it in lower case.
        self.term_counts = np.zeros(1, [("all", "i4"), ("plain", "i4")])
        self._plain = Rows(np.bool_)
        # Equal for two indexes that hold the same records, counted in the same way.
        self.digest = 0
        self.touched, self.turnover = Touched(), Turnover()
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
        rows = self.articles.take(articles)
        return articles[np.lexsort([rows["key"], -rows["published"]])[:limit]]

    def put(self, records: Sequence[Record], targets: Sequence[Sequence[str | None]]) -> None:
        """Add or replace distinct records. `targets` gives what each mention of each is counted as."""
        known = self.numbers(record.id for record in records)
        for record, counted, article in zip(records, targets, known, strict=True):
            digest = record.version()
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

    def take_turnover(self) -> Turnover:
        turnover, self.turnover = self.turnover, Turnover()
        return turnover

    def tidy(self) -> None:
        """Give back the room of articles that went, once that is worth a pass over the rest.

        The numbers of ids and words that no article has become free. Call it only when every
        reader has dealt with what was touched. It waits until what went has been taken, too.
        """
        if not self.turnover.went and self.mentions.waste() > _MOST_WASTE:
            for rows in self._rows():
                rows.compact()
            mentions = self.mentions.used()
            self.entities.keep_only(mentions["name"], mentions["written"], mentions["entity"])
            self.words.keep_only(self.terms.used(), mentions["office"], mentions["described"])
            self.outlets.keep_only(self.articles["outlet"])

    def _rows(self) -> tuple[Rows, ...]:
        return self.mentions, self.terms, self._plain, self._ids

    def _add(self, record: Record, digest: int) -> int:
        article = self._vacant.pop() if self._vacant else self._size
        self._size += 1
        self.articles = grown(self.articles, article + 1)
        name = record.id.encode()
        self.articles[article] = _hashed(name), digest, record.published, self.outlets[record.outlet()]
        self._ids[article] = np.frombuffer(name, np.uint8)
        self.terms[article] = [self.words[term] for term in record.terms]
        self.term_counts = grown(self.term_counts, len(self.words.texts))
        text = " ".join([sentence.text for sentence in record.sentences])
        self._plain[article] = [f" {term}" in text for term in record.terms]
        self._count_terms(article, 1)
        self.mentions[article] = self._mention_rows(record)
        self._mark_commentators(record, self.mentions[article])
        names, written, passages = self._keys_of(article)
        self.by_name.add(names, article)
        self.by_written.add(written, article)
        self.by_passage.add(passages, article)
        self.digest ^= digest
        self.turnover.came.add(article)
        return article

    def _count_terms(self, article: int, step: int) -> None:
        terms = self.terms[article]
        self.term_counts["all"][terms] += step
        self.term_counts["plain"][terms[self._plain[article]]] += step

    def _mention_rows(self, record: Record) -> list[tuple[Any, ...]]:
        rows, publisher = [], site(record.url) or record.source
        ids, words = self.entities, self.words
        for position, sentence in enumerate(record.sentences):
            text, previous = sentence.text, None
            contact = wording.ASIDE * bool(CONTACTS.match(text))
            for mention, spliced in zip(sentence.mentions, wording.splices(sentence), strict=True):
                start, end, kind = mention.start, mention.end, mention.entity.partition(":")[0]
                written, cues = wording.written_as(text[start:end], kind)
                introduced = kind == ORG or (kind == PERSON and "-" in written)
                rows.append(
                    (
                        ids[mention.entity],
                        ids[written],
                        0,
                        position,
                        mention.role,
                        previous is not None and wording.is_listed(text, previous, start),
                        cues | spliced | contact | wording.cues_around(text, start, end, kind),
                        wording.passage_of(text, end, publisher),
                        words[wording.office_of(text, start, end)] if kind == PERSON else 0,
                        words[role_at(text, start, end, kind)] if introduced else 0,
                    )
                )
                previous = end
        return rows

    def _mark_commentators(self, record: Record, rows: NDArray[Any]) -> None:
        for name, position, role in rows[["name", "sentence", "described"]][rows["described"] > 0].tolist():
            if COMMENTATORS.search(told := self.words.texts[role]):
                own, sentence = rows["name"] == name, record.sentences[position]
                # Someone in the headline, or named again and again, is what the story is about.
                if rows["sentence"][own][0] and own.sum() <= _MOST_QUOTED:
                    employers = [sentence.text[each.start : each.end] in told for each in sentence.mentions]
                    own[rows["sentence"] == position] |= employers
                    rows["cues"][own] |= wording.ASIDE

    def _keys_of(self, article: int) -> tuple[set[int], set[int], NDArray[np.uint32]]:
        """What an article is found by, which is also noted as part of the turnover."""
        rows = self.mentions[article]
        names, written = (
            set(rows["name"].tolist()),
            set(rows["written"][rows["written"] != rows["name"]].tolist()),
        )
        passages = rows["passage"].copy()
        self.turnover.names = grown(self.turnover.names, len(self.entities.texts))
        self.turnover.names[list(names | written)] += 1
        self.turnover.passages += passages.data
        return names, written, passages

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
        names, written, passages = self._keys_of(article)
        self.by_name.remove(names, article)
        self.by_written.remove(written, article)
        self.by_passage.remove(passages, article)
        self._count_terms(article, -1)
        self.turnover.came.discard(article)
        self.turnover.went.add(self.id_of(article))
        self.digest ^= int(self.articles["digest"][article])
        self.articles[article] = 0
        for rows in self._rows():
            rows[article] = []
        self._vacant.append(article)
        self._size -= 1


def _hashed(content: bytes) -> int:
    return int.from_bytes(hashlib.blake2b(content, digest_size=8).digest()) or 1
