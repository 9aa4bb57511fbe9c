"""The people behind one name."""

from collections import Counter
from collections.abc import Iterable, Sequence

import msgspec

from newsweave.client.session import Session
from newsweave.entities import PERSON, Entity, slug_of, type_of
from newsweave.errors import BadInput
from newsweave.identity.namesakes import METHODS
from newsweave.live.namesakes import LEAST_ARTICLES, Flags, newest_first
from newsweave.live.upkeep import FLAGS_THOROUGH
from newsweave.records import Record
from newsweave.rules import Rules


class NamesakeGroup(msgspec.Struct):
    """The articles about one of the people who share a name, newest first."""

    articles: list[str]
    terms: list[str]
    associates: list[Entity]
    # The entities that these articles name: the one that was asked for, or variants.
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

        With `variants`, "John Smith" also covers John F. Smith Jr., J. Smith and Jack Smith, and the articles
        that have the name only where it is not counted, as in a byline or a list of staff.
        """
        from newsweave.identity.namesakes.description import describe
        from newsweave.identity.namesakes.grouping import group

        if method not in METHODS:
            raise BadInput(f'There is no method "{method}". Choose from {", ".join(METHODS)}.')
        entity = self.entity(name).id
        subject = {entity, *(self._variants(entity) if variants else ())}
        groups = group(newest_first(self._naming(subject, uncounted=variants), subject), subject, method)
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
        current = sorted((e for e in flagged if counts[e] >= LEAST_ARTICLES), key=lambda e: (-counts[e], e))
        return [FlaggedName(e.id, e.name, e.type, flagged[e.id]) for e in self.store.names.entities(current)]

    def flag_namesakes(self, entities: Iterable[str]) -> None:
        """Look again at entities whose articles changed. Those beyond one call's work wait for the next."""
        flags = Flags(self.store)
        flags.queue(entities, always=True)
        flags.look(FLAGS_THOROUGH)

    def _naming(self, subject: set[str], *, uncounted: bool) -> list[Record]:
        articles = self.store.articles
        ids = {article for each in subject for article in articles.mentioning(each)}
        records = articles.resolved(list(ids))
        if uncounted:
            passing = set().union(*map(articles.passing, subject)) - ids
            others = list(filter(None, articles.get(list(passing))))
            rules = self.store.rules.current().about(others)
            # These stay as the extractor made them, since the rules would take the name out.
            records += [record for record in others if _goes_uncounted(record, subject, rules)]
        return records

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


def _goes_uncounted(record: Record, subject: set[str], rules: Rules) -> bool:
    """Whether an article has the name, and neither is forgotten nor means someone else by it."""
    mentions = (mention for sentence in record.sentences for mention in sentence.mentions)
    meant = {to for each, to in zip(mentions, rules.targets(record), strict=True) if each.entity in subject}
    return meant == {None} and record.id not in rules.forgotten


def _names_used(records: Sequence[Record], subject: set[str]) -> list[str]:
    used = Counter(entity for record in records for entity in record.names if entity in subject)
    return [entity for entity, _ in used.most_common()]
