"""What a stream of records teaches about its own names, boilerplate and outlets."""

from collections import Counter
from collections.abc import Iterator

from newsweave.entities import ORG, PLACE, type_of
from newsweave.extraction.credits.attribution import site_of
from newsweave.identity.aliases import learn_aliases
from newsweave.identity.learned import Learned
from newsweave.identity.name_counts import Census, subjects, tally
from newsweave.records import Record, Role

# A sentence is boilerplate once one site has put it into this many articles, on this many other topics.
# The topics tell it from a paragraph that survives through the versions of one story.
_REPEATS = 5
_TOPICS = 3
# An outlet is a source in at least this many articles, and in this share of those that name it.
_OUTLET_ARTICLES = 3
_OUTLET_SHARE = 0.6

# A sentence's fingerprint, an entity that it mentions, and the site that printed it.
_Aside = tuple[str, str, str]


class Learner:
    """Follows the stored records. What it learns depends on which records it holds, never on their order."""

    def __init__(self) -> None:
        self._census = Census()
        self._asides: dict[_Aside, list[str]] = {}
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
        for aside, topic in _asides(record):
            topics = self._asides.setdefault(aside, [])
            if step > 0:
                topics.append(topic)
            else:
                topics.remove(topic)
            if not topics:
                del self._asides[aside]
        for entity in _sources(record):
            tally(self._sourced, entity, step)

    def _boilerplate(self) -> dict[str, str]:
        repeated = sorted(
            aside
            for aside, topics in self._asides.items()
            if len(topics) >= _REPEATS and len(set(topics)) >= _TOPICS
        )
        return {fingerprint: entity for fingerprint, entity, _ in repeated}

    def _outlets(self, aliases: dict[str, str]) -> frozenset[str]:
        sourced: Counter[str] = Counter()
        for entity, count in self._sourced.items():
            sourced[aliases.get(entity, entity)] += count
        named = Counter({entity: self._census.articles(entity) for entity in sourced})
        for entity, target in aliases.items():
            named[target] += self._census.articles(entity)
        outlets = {
            entity
            for entity, count in sourced.items()
            if count >= max(_OUTLET_ARTICLES, _OUTLET_SHARE * named[entity])
        }
        return frozenset(outlets | {entity for entity, target in aliases.items() if target in outlets})


def _sources(record: Record) -> set[str]:
    return {
        mention.entity
        for sentence in record.sentences
        for mention in sentence.mentions
        if mention.role is not Role.SUBJECT and type_of(mention.entity) == ORG
    }


def _asides(record: Record) -> Iterator[tuple[_Aside, str]]:
    """The sentences that bring in names foreign to the rest of the article, each with that rest's topic.

    Background that is repeated as a story develops names the people of that story, so it is no aside.
    """
    casts = {sentence.fingerprint(): subjects([sentence]) for sentence in record.sentences}
    sentences = Counter([entity for cast in casts.values() for entity in cast])
    topics = sorted(sentences, key=lambda entity: (type_of(entity) == PLACE, -sentences[entity]))
    site = site_of(record.source, record.url)
    for fingerprint, cast in casts.items():
        # Every article on the entity given is counted again when the rule is learned, so it is never a place.
        actors = [entity for entity in cast if type_of(entity) != PLACE]
        if actors and 2 * sum(sentences[entity] == 1 for entity in cast) >= len(cast):
            yield (fingerprint, max(actors), site), next((topic for topic in topics if topic not in cast), "")
