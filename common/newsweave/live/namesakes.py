"""Flagging the names that look like several people, a bounded amount of work at a time."""

from collections.abc import Collection, Iterable

from newsweave.entities import PERSON, type_of
from newsweave.records import Record
from newsweave.store import Store

# A name is flagged when two of its groups each have this many articles, and this share of them all.
_GROUP_ARTICLES = 3
_GROUP_SHARE = 0.1
LEAST_ARTICLES = 2 * _GROUP_ARTICLES
ARTICLES_PER_NAME = 100
# A name is looked at again when its number of articles has changed by this share.
_SUBSTANTIAL = 0.25


class Flags:
    def __init__(self, store: Store) -> None:
        self._store = store

    def queue(self, entities: Iterable[str], *, always: bool = False) -> None:
        """Queue those whose number of articles has changed much, or with `always` however little."""
        namesakes = self._store.namesakes
        people = sorted({entity for entity in entities if type_of(entity) == PERSON})
        if not people:
            return
        flagged, due, faded = namesakes.flagged(), {}, []
        counts = self._store.names.article_counts(people)
        for person, now, then in zip(people, counts, namesakes.last_counts(people), strict=True):
            if now < LEAST_ARTICLES:
                if then or person in flagged:
                    faded.append(person)
            elif always or person in flagged or abs(now - then) >= _SUBSTANTIAL * then:
                due[person] = now
        namesakes.settle(dict.fromkeys(faded, ()), {})
        namesakes.queue(sorted(due, key=due.__getitem__, reverse=True))

    def look(self, articles: int) -> None:
        """Take names from the queue until about so many articles have been read. The rest wait."""
        store, findings = self._store, {}
        waiting = store.namesakes.waiting(articles // LEAST_ARTICLES + 1)
        counts = dict(zip(waiting, store.names.article_counts(waiting), strict=True))
        # People who are in the news together share most of their articles.
        read: dict[str, Record] = {}
        for person in waiting:
            ids = store.articles.mentioning(person, ARTICLES_PER_NAME)
            read |= {each.id: each for each in store.articles.resolved([i for i in ids if i not in read])}
            findings[person] = large_groups(person, filter(None, map(read.get, ids)))
            if (articles := articles - len(ids)) <= 0:
                break
        store.namesakes.settle(findings, {e: count for e, count in counts.items() if count >= LEAST_ARTICLES})

    def pending(self) -> bool:
        return bool(self._store.namesakes.waiting(1))


def newest_first(records: Iterable[Record], subject: Collection[str]) -> list[Record]:
    # A correction that is still running may have taken the name out of an indexed article.
    naming = [record for record in records if any(entity in record.names for entity in subject)]
    return sorted(naming, key=lambda record: (-record.published, record.id))


def large_groups(entity: str, records: Iterable[Record]) -> list[int]:
    from newsweave.identity.namesakes.grouping import unmistakable_groups

    naming = newest_first(records, {entity})
    return unmistakable_groups(naming, entity, max(_GROUP_ARTICLES, _GROUP_SHARE * len(naming)))
