"""What the stored records say about each id, kept as counts so that a record can be taken out again."""

from collections import Counter
from collections.abc import Iterable
from sys import intern
from typing import TypeVar

from newsweave import names
from newsweave.entities import ORG, PERSON, PLACE, type_of
from newsweave.records import Record, Role, Sentence

Key = TypeVar("Key")


def tally(counts: Counter[Key], key: Key, step: int) -> None:
    """Count up or down, and forget what reaches zero: a window's worth of news must take bounded memory."""
    if total := counts.get(key, 0) + step:
        counts[key] = total
    else:
        counts.pop(key, None)


def subjects(sentences: Iterable[Sentence]) -> tuple[str, ...]:
    """The distinct entities that are more than credits, in reading order."""
    mentions = (mention for sentence in sentences for mention in sentence.mentions)
    return tuple({intern(mention.entity): None for mention in mentions if mention.role is not Role.CREDIT})


class Census:
    """Ids here are the extractor's. Every count is a number of articles."""

    def __init__(self) -> None:
        # For each entity, its articles, and the entities that each of them names.
        self.casts: dict[str, dict[str, tuple[str, ...]]] = {}
        # The id that a short form would have had, to what it meant in the articles that explained it.
        self.meanings: dict[str, Counter[str]] = {}
        # An acronym, to the entities whose full name it fits.
        self.fitting: dict[str, Counter[str]] = {}
        # Entities written as an acronym, with a legal form, with a possessive, or as a title and a surname.
        self.acronyms: Counter[str] = Counter()
        self.companies: Counter[str] = Counter()
        self.possessives: Counter[str] = Counter()
        self.titled: Counter[str] = Counter()
        self._associates: dict[str, frozenset[str]] = {}

    def count(self, record: Record, step: int) -> None:
        """Add a record (`step` 1) or take it out (-1)."""
        cast = subjects(record.sentences)
        for entity in _titled(record):
            tally(self.titled, entity, step)
        for entity, (name, *aliases) in record.names.items():
            kind = type_of(entity)
            if kind not in (PERSON, ORG, PLACE):
                continue
            self._associates.pop(entity, None)
            articles = self.casts.setdefault(entity, {})
            if step > 0:
                articles[record.id] = cast
            elif articles.pop(record.id, None) is None or not articles:
                del self.casts[entity]
            for short in {names.identify(alias, kind) for alias in aliases} - {entity}:
                _tally_under(self.meanings, short, entity, step)
            if kind != PERSON:
                self._count_wording(entity, name, step)

    def _count_wording(self, entity: str, name: str, step: int) -> None:
        for acronym in names.acronyms(name):
            _tally_under(self.fitting, f"{type_of(entity)}:{acronym}", entity, step)
        if names.is_acronym(name):
            tally(self.acronyms, entity, step)
        if names.is_company(name):
            tally(self.companies, entity, step)
        if names.without_possessive(name) != name:
            tally(self.possessives, entity, step)

    def articles(self, entity: str) -> int:
        return len(self.casts.get(entity, ()))

    def mostly(self, counts: Counter[str], entity: str) -> bool:
        """Whether at least half of an entity's articles are among those counted."""
        return entity in counts and 2 * counts[entity] >= self.articles(entity)

    def keeps_company(self, entity: str, other: str, *, quorum: float = 0.5, overlap: float = 0.25) -> bool:
        """Whether `entity` is in the news with the same people and organisations as `other`.

        The share `quorum` of its articles must have the share `overlap` of their names, and two if they
        have two, in common with the articles on `other`. An article that names nobody else is left out.
        """
        if other not in self._associates:
            self._associates[other] = frozenset().union(*self.casts[other].values())
        associates, verdicts = self._associates[other], []
        for cast in self.casts.get(entity, {}).values():
            named = {name for name in cast if not name.startswith(PLACE)} - {entity, other}
            if named:
                verdicts.append(len(named & associates) >= max(min(2, len(named)), overlap * len(named)))
        return bool(verdicts) and sum(verdicts) >= quorum * len(verdicts)


def _titled(record: Record) -> set[str]:
    return {
        mention.entity
        for sentence in record.sentences
        for mention in sentence.mentions
        if "-" not in mention.entity
        and mention.entity.startswith(PERSON)
        and names.ends_in_office(sentence.text[: mention.start])
    }


def _tally_under(table: dict[str, Counter[str]], heading: str, key: str, step: int) -> None:
    if heading not in table:
        table[heading] = Counter()
    tally(table[heading], key, step)
    if not table[heading]:
        del table[heading]
