"""Rules stand between the records and the graph: what the stream has taught, and what users corrected."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain

from msgspec.structs import replace

from newsweave.corrections import Correction, Forget, Ignore, Merge, Retype, Split
from newsweave.entities import slug_of
from newsweave.identity.learned import Learned
from newsweave.records import Mention, Record, Role, Sentence


class Rules:
    """Learned rules first, then those from the settings, then the user's corrections in their order.

    Any list of corrections is valid, so that any one of them can be undone: a merge of two ids that
    already lead to one entity does nothing.
    """

    def __init__(
        self,
        learned: Learned | None = None,
        configured: Sequence[Correction] = (),
        corrections: Sequence[Correction] = (),
        version: str = "",
    ) -> None:
        self.learned = learned or Learned()
        self.configured = list(configured)
        self.corrections = list(corrections)
        self.version = version
        self.forgotten: set[str] = set()
        # Names that a rule gives, which win over the spellings in the news.
        self.names: dict[str, str] = {}
        self._ignored: set[str] = set()
        self._splits: dict[str, list[Split]] = {}
        self._witnesses = set(self.learned.boilerplate.values())
        # The stream may learn a new type for an entity that a user has ruled on, but not a new name.
        named = {entity for rule in chain(configured, corrections) for entity in _entities_of(rule)}
        self._next = {
            alias: target
            for alias, target in self.learned.aliases.items()
            if alias not in named or slug_of(alias) == slug_of(target)
        }
        for correction in chain(configured, corrections):
            self._add(correction)
        self._moved = {*self._next, *self._ignored, *self._splits}

    def target(self, entity: str) -> str | None:
        """The id under which an entity is counted, splits aside. None if it is ignored."""
        end = self._end(entity)
        return None if end in self._ignored else end

    def resolve(self, record: Record) -> Record:
        """The record as it is counted: final ids, and no credits, boilerplate or ignored entities."""
        if record.id in self.forgotten:
            return replace(record, names={}, sentences=[], terms={})
        moved = {entity: self.target(entity) for entity in self._moved.intersection(record.names)}
        resolved = self._rewritten(record, moved)
        if self._splits and (namesakes := self._namesakes(resolved, moved)):
            return self._rewritten(record, moved | namesakes)
        return resolved

    def targets(self, record: Record) -> list[str | None]:
        """What each mention is counted as, in reading order."""
        counted = {
            (sentence.text, mention.start): mention.entity
            for sentence in self.resolve(record).sentences
            for mention in sentence.mentions
        }
        return [
            counted.get((each.text, mention.start)) for each in record.sentences for mention in each.mentions
        ]

    def differences(self, other: "Rules") -> tuple[set[str], set[str]]:
        """The extractor's ids, and the further articles, that may count differently under other rules."""
        entities = {each for each in self._moved | other._moved if self._fate(each) != other._fate(each)}
        ours, theirs = self.learned, other.learned
        entities |= ours.outlets ^ theirs.outlets
        entities |= {witness for _, witness in ours.boilerplate.items() ^ theirs.boilerplate.items()}
        return entities, self.forgotten ^ other.forgotten

    def _add(self, correction: Correction) -> None:
        match correction:
            case Merge(keep=keep, others=others, name=name):
                for other in others:
                    self._join(other, keep)
                if name:
                    self.names[self._end(keep)] = name
            case Retype(entity=entity, type=kind):
                end = self._end(entity)
                retyped = f"{kind}:{slug_of(end)}"
                if self._end(retyped) == end:
                    self._next.pop(retyped, None)
                self._join(end, retyped)
                if end in self.names:
                    self.names.setdefault(retyped, self.names[end])
            case Ignore(entity=entity):
                self._ignored.add(self._end(entity))
            case Split(entity=entity, namesakes=namesakes):
                self._splits.setdefault(self._end(entity), []).append(correction)
                self.names |= {namesake.entity: namesake.name for namesake in namesakes}
            case Forget(article=article):
                self.forgotten.add(article)

    def _join(self, other: str, keep: str) -> None:
        other, keep = self._end(other), self._end(keep)
        if other != keep:
            self._next[other] = keep

    def _end(self, entity: str) -> str:
        while entity in self._next:
            entity = self._next[entity]
        return entity

    def _splits_ahead(self, entity: str) -> Iterator[Split]:
        """The splits that a mention passes on the way to its final id."""
        step: str | None = entity
        while step is not None:
            yield from self._splits.get(step, ())
            step = self._next.get(step)

    def _fate(self, entity: str, passed: tuple[Split, ...] = ()) -> tuple[object, ...]:
        """All that decides where a mention of an entity is counted."""
        forks = [
            (split, [self._fate(namesake.entity, (*passed, split)) for namesake in split.namesakes])
            for split in self._splits_ahead(entity)
            if split not in passed
        ]
        return self.target(entity), *forks

    def _namesakes(self, resolved: Record, moved: Iterable[str]) -> dict[str, str | None]:
        chosen = {}
        for entity in moved:
            meant = self._meant(entity, resolved, self._end(entity), ())
            if meant != entity:
                chosen[entity] = self.target(meant)
        return chosen

    def _meant(self, entity: str, resolved: Record, counted_as: str, passed: tuple[Split, ...]) -> str:
        for split in self._splits_ahead(entity):
            if split not in passed and (namesake := _namesake_in(resolved, counted_as, split)):
                return self._meant(namesake, resolved, counted_as, (*passed, split))
        return entity

    def _rewritten(self, record: Record, moved: dict[str, str | None]) -> Record:
        outlets, sentences = self.learned.outlets, []
        # A dict, because names are joined in reading order.
        counted: dict[str, None] = {}
        has_witness = not self._witnesses.isdisjoint(record.names)
        for sentence in record.sentences:
            if has_witness and self._is_boilerplate(sentence):
                continue
            mentions = []
            for mention in sentence.mentions:
                entity = mention.entity
                if mention.role and (mention.role is Role.CREDIT or entity in outlets):
                    continue
                if entity not in moved:
                    mentions.append(mention)
                elif target := moved[entity]:
                    mentions.append(Mention(target, mention.start, mention.end, mention.role))
                else:
                    continue
                counted[entity] = None
            if mentions:
                sentences.append(Sentence(sentence.text, mentions, sentence.terms))
        names: dict[str, list[str]] = {}
        for entity in counted:
            target, spellings = moved.get(entity) or entity, record.names.get(entity, [])
            names[target] = list(dict.fromkeys(names[target] + spellings)) if target in names else spellings
        return replace(record, names=names, sentences=sentences)

    def _is_boilerplate(self, sentence: Sentence) -> bool:
        # Only where the witness is mentioned: that is how the articles are found when the rule changes.
        entities = [mention.entity for mention in sentence.mentions]
        return not self._witnesses.isdisjoint(entities) and (
            self.learned.boilerplate.get(sentence.fingerprint()) in entities
        )


def _entities_of(correction: Correction) -> tuple[str, ...]:
    if isinstance(correction, Merge):
        return correction.keep, *correction.others
    return () if isinstance(correction, Forget) else (correction.entity,)


def _namesake_in(record: Record, entity: str, split: Split) -> str | None:
    from newsweave.identity.namesakes.profiles import nearest

    for namesake in split.namesakes:
        if record.id in namesake.articles:
            return namesake.entity
    position = nearest(record, entity, [namesake.profile for namesake in split.namesakes])
    return None if position is None else split.namesakes[position].entity
