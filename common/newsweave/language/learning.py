"""What a stream of records teaches about its own names, boilerplate and outlets."""

from collections import Counter

from newsweave.language.aliases import learn_aliases
from newsweave.language.census import Census, tally
from newsweave.language.credits import site_of
from newsweave.records import Record, Role
from newsweave.rules import Learned

# A sentence is boilerplate once one site has put it into this many articles on something else.
_REPEATS = 5
# An outlet is a source in at least this many articles, and in at least half of those that name it.
_OUTLET_ARTICLES = 3


class Learner:
    """Follows the stored records. What it learns depends on which records it holds, never on their order."""

    def __init__(self) -> None:
        self._census = Census()
        self._asides: Counter[tuple[str, str, str]] = Counter()
        self._sourced: Counter[str] = Counter()
        self._learned: Learned | None = None

    def add(self, record: Record) -> None:
        """Learn from a record, as it was extracted."""
        self._count(record, 1)

    def remove(self, record: Record) -> None:
        """Forget a record that was added."""
        self._count(record, -1)

    def learned(self) -> Learned:
        if self._learned is None:
            aliases = learn_aliases(self._census)
            self._learned = Learned(aliases, self._boilerplate(), self._outlets(aliases))
        return self._learned

    def _count(self, record: Record, step: int) -> None:
        self._learned = None
        self._census.count(record, step)
        for aside in _asides(record):
            tally(self._asides, aside, step)
        for entity in _sources(record):
            tally(self._sourced, entity, step)

    def _boilerplate(self) -> dict[str, str]:
        repeated = sorted(aside for aside, count in self._asides.items() if count >= _REPEATS)
        return {fingerprint: entity for fingerprint, entity, _ in repeated}

    def _outlets(self, aliases: dict[str, str]) -> frozenset[str]:
        sourced: Counter[str] = Counter()
        for entity, count in self._sourced.items():
            sourced[aliases.get(entity, entity)] += count
        named = Counter({entity: self._census.articles(entity) for entity in sourced})
        for entity, target in aliases.items():
            named[target] += self._census.articles(entity)
        outlets = {entity for entity, count in sourced.items() if count >= max(_OUTLET_ARTICLES, named[entity] / 2)}
        return frozenset(outlets | {entity for entity, target in aliases.items() if target in outlets})


def _sources(record: Record) -> set[str]:
    return {
        mention.entity
        for sentence in record.sentences
        for mention in sentence.mentions
        if mention.role is not Role.SUBJECT and mention.entity.startswith("org:")
    }


def _asides(record: Record) -> set[tuple[str, str, str]]:
    """The sentences that bring in names foreign to the rest of the article: fingerprint, an entity, site.

    Background that is repeated as a story develops names the people of that story, so it is no aside.
    """
    if len(record.sentences) < 2:
        return set()
    casts = {
        sentence.fingerprint(): {mention.entity for mention in sentence.mentions if mention.role is not Role.CREDIT}
        for sentence in record.sentences
    }
    sentences = Counter([entity for cast in casts.values() for entity in cast])
    site = site_of(record.source, record.url)
    return {
        (fingerprint, min(cast), site)
        for fingerprint, cast in casts.items()
        if cast and 2 * sum(sentences[entity] == 1 for entity in cast) >= len(cast)
    }
