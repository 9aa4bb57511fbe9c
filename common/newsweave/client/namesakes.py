"""The people behind one name."""

from collections import Counter
from collections.abc import Iterable, Sequence

import msgspec

from newsweave.client.session import Session
from newsweave.entities import PERSON, Entity, slug_of, type_of
from newsweave.errors import BadInput
from newsweave.identity.namesakes import METHODS
from newsweave.records import Record

# A name is flagged when two of its groups each have this many articles, and this share of them all.
_FLAG_ARTICLES = 3
_FLAG_SHARE = 0.1
# One call looks at this many names, and at this many of the newest articles of each.
_NAMES_PER_CALL = 50
_ARTICLES_PER_NAME = 100


class NamesakeGroup(msgspec.Struct):
    """The articles about one of the people who share a name, newest first."""

    articles: list[str]
    terms: list[str]
    associates: list[Entity]
    # The entities under which these articles are counted now: the name that was asked for, or variants.
    names: list[Entity]
    # How the most typical article introduces this person.
    sentence: str


class FlaggedName(msgspec.Struct):
    """An entity that looks like several people. `groups` has the number of recent articles about each."""

    id: str
    name: str
    type: str
    groups: list[int]


class NamesakeQueries(Session):
    def namesakes(self, name: str, *, method: str = "default", variants: bool = True) -> list[NamesakeGroup]:
        """Group the articles that mention a name by the person meant, the largest group first.

        With `variants`, "John Smith" also covers John F. Smith Jr., J. Smith and Jack Smith.
        """
        from newsweave.identity.namesakes.description import describe
        from newsweave.identity.namesakes.grouping import group

        if method not in METHODS:
            raise BadInput(f'There is no method "{method}". Choose from {", ".join(METHODS)}.')
        entity = self.entity(name).id
        subject = {entity, *(self._variants(entity) if variants else ())}
        ids = {article for each in subject for article in self.store.articles.mentioning(each)}
        groups = group(_newest_first(self.store.articles.resolved(list(ids)), subject), subject, method)
        named = self.store.names.entities
        return [
            NamesakeGroup(
                articles=[record.id for record in records],
                terms=description.terms,
                associates=named(description.associates),
                names=named(_names_used(records, subject)),
                sentence=description.sentence,
            )
            for records, description in zip(groups, describe(groups, subject), strict=True)
        ]

    def flagged_namesakes(self) -> list[FlaggedName]:
        """The names that the scheduler has found to look like several people, the most mentioned first."""
        flagged = self.store.namesakes.flagged()
        counts = dict(zip(flagged, self.store.names.article_counts(list(flagged)), strict=True))
        current = sorted(
            (e for e in flagged if counts[e] >= 2 * _FLAG_ARTICLES), key=lambda e: (-counts[e], e)
        )
        return [FlaggedName(e.id, e.name, e.type, flagged[e.id]) for e in self.store.names.entities(current)]

    def flag_namesakes(self, entities: Iterable[str]) -> None:
        """Look again at entities whose articles changed. Those beyond one call's work wait for the next."""
        people = sorted({entity for entity in entities if type_of(entity) == PERSON})
        flagged = self.store.namesakes.flagged()
        counts = dict(zip(people, self.store.names.article_counts(people), strict=True))
        due = [person for person in people if counts[person] >= 2 * _FLAG_ARTICLES or person in flagged]
        self.store.namesakes.queue(sorted(due, key=counts.__getitem__, reverse=True))
        waiting = self.store.namesakes.waiting(_NAMES_PER_CALL)
        ids = {person: self.store.articles.mentioning(person, _ARTICLES_PER_NAME) for person in waiting}
        # People who are in the news together share most of their articles.
        read = {each.id: each for each in self.store.articles.resolved(list(set().union(*ids.values())))}
        self.store.namesakes.settle(
            {person: _large_groups(person, filter(None, map(read.get, ids[person]))) for person in waiting}
        )

    def _variants(self, entity: str) -> list[str]:
        from newsweave.identity.namesakes.variants import are_variants, surname

        if type_of(entity) != PERSON or not slug_of(entity):
            return []
        own = set(self.store.articles.mentioning(entity))
        found = []
        for other in self.store.names.search(surname(entity), kind=PERSON):
            if other != entity and are_variants(entity, other):
                theirs = self.store.articles.mentioning(other)
                # Articles that name both have told them apart already, as with a father and his son.
                if 3 * len(own.intersection(theirs)) < min(len(theirs), len(own)):
                    found.append(other)
        return found


def _large_groups(entity: str, records: Iterable[Record]) -> list[int]:
    from newsweave.identity.namesakes.grouping import unmistakable_groups

    naming = _newest_first(records, {entity})
    return unmistakable_groups(naming, entity, max(_FLAG_ARTICLES, _FLAG_SHARE * len(naming)))


def _newest_first(records: Iterable[Record], subject: set[str]) -> list[Record]:
    # A correction that is still running may have taken the name out of an indexed article.
    naming = [record for record in records if not subject.isdisjoint(record.names)]
    return sorted(naming, key=lambda record: (-record.published, record.id))


def _names_used(records: Sequence[Record], subject: set[str]) -> list[str]:
    used = Counter(entity for record in records for entity in record.names if entity in subject)
    return [entity for entity, _ in used.most_common()]
