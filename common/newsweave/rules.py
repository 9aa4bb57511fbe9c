"""Rules stand between the records and the graph: what the stream has taught, and what users corrected."""

import copy
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from itertools import chain
from typing import Self

from msgspec.structs import replace

from newsweave.corrections import Correction, Forget, Ignore, Keep, Merge, Retype, Separate, Split
from newsweave.entities import slug, slug_of, type_of
from newsweave.identity.learned import NOBODY, Learned, Reading
from newsweave.names import identify
from newsweave.records import Mention, Record, Role, Sentence

# What is learned about some ids and some records. There is too much of it to hold in every process.
LookUp = Callable[[Collection[str], Sequence[Record]], Learned]


class Rules:
    """Learned rules first, then those from the settings, then the user's corrections in their order.

    Any list of corrections is valid, so that any one of them can be undone: a merge of two ids that
    already lead to one entity does nothing.
    """

    def __init__(
        self,
        learned: Learned | LookUp | None = None,
        configured: Sequence[Correction] = (),
        corrections: Sequence[Correction] = (),
        version: str = "",
    ) -> None:
        self._learned = learned or Learned()
        self.configured = list(configured)
        self.corrections = list(corrections)
        self.version = version
        self.forgotten: set[str] = set()
        # Names that a rule gives, which win over the spellings in the news.
        self.names: dict[str, str] = {}
        self.kept: set[str] = set()
        self.apart: set[tuple[str, str]] = set()
        self._ignored: set[str] = set()
        self._splits: dict[str, list[Split]] = {}
        every = [*configured, *corrections]
        # The stream may learn a new type for an id that a user has ruled on, but not a new name.
        self._ruled = {entity for rule in every for entity in _ruled_by(rule)}
        aliases = self._look_up(self._ruled, ()).aliases if self._ruled else {}
        separated = {rule.alias for rule in every if isinstance(rule, Separate)}
        self._next = {
            entity: aliases[entity]
            for entity in self._ruled - separated
            if entity in aliases and slug_of(aliases[entity]) == slug_of(entity)
        }
        # Where it would prefer another id to one that the user chose, the two are joined the user's way.
        for chosen in (entity for rule in every for entity in _chosen_by(rule)):
            if (
                (preferred := aliases.get(chosen))
                and preferred not in self._ruled
                and chosen not in self._next
            ):
                self._next.setdefault(preferred, chosen)
        for correction in every:
            self._add(correction)
        self._moved = {*self._next, *self._ignored, *self._splits}

    def about(self, records: Sequence[Record] = (), entities: Iterable[str] = ()) -> Self:
        """The same rules, good for these records and ids only, with all that they need looked up at once."""
        near = copy.copy(self)
        near._learned = self._look_up(set(entities).union(*(each.names for each in records)), records)
        return near

    def target(self, entity: str) -> str | None:
        """The id under which an entity is usually counted, splits aside. None if it is not counted."""
        alias = self._alias(entity, self._look_up([entity], ()))
        return self._final(alias) if alias else None

    def resolve(self, record: Record) -> Record:
        """The record as it is counted: final ids, and no credits, boilerplate or ignored entities."""
        return self.explain(record)[0]

    def targets(self, record: Record) -> list[str | None]:
        """What each mention is counted as, in reading order."""
        meant, reread = self._meanings(record)
        moved = self._moves(record, meant, reread)
        return [moved.get(each, each) if each else None for each in meant]

    def explain(self, record: Record) -> tuple[Record, list[str]]:
        """The record as it is counted, and the ids that it passed through and is not counted under."""
        meant, reread = self._meanings(record)
        moved = self._moves(record, meant, reread)
        resolved = _rewritten(record, meant, moved, reread)
        if record.id in self.forgotten:
            resolved = replace(resolved, terms={})
        passed = dict.fromkeys(chain(record.names, sorted(moved)))
        return resolved, [entity for entity in passed if entity not in resolved.names]

    def differences(self, other: "Rules") -> tuple[set[str], set[str]]:
        """The ids, and the further articles, that the corrections of other rules may count differently."""
        entities = {each for each in self._moved | other._moved if self._fate(each) != other._fate(each)}
        entities |= (self._ruled ^ other._ruled) | (self.kept ^ other.kept)
        entities.update(*(self.apart ^ other.apart))
        return entities, self.forgotten ^ other.forgotten

    def _look_up(self, entities: Collection[str], records: Sequence[Record]) -> Learned:
        return self._learned if isinstance(self._learned, Learned) else self._learned(entities, records)

    def _alias(self, entity: str, learned: Learned) -> str:
        alias = learned.aliases.get(entity, entity)
        if (
            alias == entity
            or entity in self._ruled
            or (alias, entity) in self.apart
            or (entity, alias) in self.apart
        ):
            return entity
        return entity if alias == NOBODY and entity in self.kept else alias

    def _meanings(self, record: Record) -> tuple[list[str], set[str]]:
        """What the stream takes each mention for, and the extractor's ids whose mentions it has parted."""
        mentions = [(sentence, mention) for sentence in record.sentences for mention in sentence.mentions]
        if record.id in self.forgotten:
            return [NOBODY] * len(mentions), set()
        learned = self._look_up(record.names, [record])
        aliases = {entity: self._alias(entity, learned) for entity in record.names}
        meant, reread = [aliases.get(mention.entity, mention.entity) for _, mention in mentions], set()
        reading = learned.readings.get(record.id)
        if reading is None or reading.version != record.version():
            reading = Reading(0)
        for entity, positions in reading.meant.items():
            for position in positions:
                sentence, mention = mentions[position]
                own, text = mention.entity, sentence.text[mention.start : mention.end]
                if own not in self._ruled or identify(text, type_of(own)) != own:
                    meant[position] = entity
                    reread.add(own)
        for position in reading.boilerplate:
            meant[position] = NOBODY
        for position, (_, mention) in enumerate(mentions):
            if mention.role and (mention.role is Role.CREDIT or mention.entity in learned.outlets):
                meant[position] = NOBODY
        return meant, reread

    def _moves(self, record: Record, meant: list[str], reread: set[str]) -> dict[str, str | None]:
        """Where the corrections send those of these ids that they touch."""
        moved = {entity: self._final(entity) for entity in self._moved.intersection(meant)}
        if self._splits and moved:
            moved |= self._namesakes(_rewritten(record, meant, moved, reread), moved)
        return moved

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
                self._ruled.add(retyped)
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
            case Separate(entity=entity, alias=alias):
                self.apart.add((entity, alias))
            case Keep(entity=entity):
                self.kept.add(entity)

    def _join(self, other: str, keep: str) -> None:
        other, keep = self._end(other), self._end(keep)
        if other != keep:
            self._next[other] = keep

    def _end(self, entity: str) -> str:
        while entity in self._next:
            entity = self._next[entity]
        return entity

    def _final(self, entity: str) -> str | None:
        end = self._end(entity)
        return None if end in self._ignored else end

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
        return self._final(entity), *forks

    def _namesakes(self, resolved: Record, moved: Iterable[str]) -> dict[str, str | None]:
        chosen = {}
        for entity in moved:
            meant = self._meant(entity, resolved, self._end(entity), ())
            if meant != entity:
                chosen[entity] = self._final(meant)
        return chosen

    def _meant(self, entity: str, resolved: Record, counted_as: str, passed: tuple[Split, ...]) -> str:
        for split in self._splits_ahead(entity):
            if split not in passed and (namesake := _namesake_in(resolved, counted_as, split)):
                return self._meant(namesake, resolved, counted_as, (*passed, split))
        return entity


def _rewritten(record: Record, meant: list[str], moved: dict[str, str | None], reread: set[str]) -> Record:
    sentences, remaining = [], iter(meant)
    # Dicts, because names are joined in reading order.
    sources: dict[tuple[str, str], dict[str, str]] = {}
    for sentence in record.sentences:
        mentions = []
        for mention, entity in zip(sentence.mentions, remaining, strict=False):
            if target := moved.get(entity, entity):
                own = mention.entity
                mentions.append(
                    mention if target == own else Mention(target, mention.start, mention.end, mention.role)
                )
                wordings = sources.setdefault((own, target), {})
                if own in reread:
                    text = " ".join(sentence.text[mention.start : mention.end].split())
                    wordings.setdefault(slug(text), text)
        if mentions:
            sentences.append(Sentence(sentence.text, mentions, sentence.terms))
    names: dict[str, list[str]] = {}
    for (own, target), wordings in sources.items():
        spellings = list(wordings.values()) or record.names.get(own, [])
        names[target] = list(dict.fromkeys(names[target] + spellings)) if target in names else spellings
    return replace(record, names=names, sentences=sentences)


def _ruled_by(correction: Correction) -> tuple[str, ...]:
    match correction:
        case Merge():
            return correction.keep, *correction.others
        case Separate():
            return (correction.alias,)
        case Forget() | Keep():
            return ()
    return (correction.entity,)


def _chosen_by(correction: Correction) -> tuple[str, ...]:
    if isinstance(correction, Merge):
        return (correction.keep,)
    return (correction.entity,) if isinstance(correction, Split | Retype) else ()


def _namesake_in(record: Record, entity: str, split: Split) -> str | None:
    from newsweave.identity.namesakes.profiles import nearest

    for namesake in split.namesakes:
        if record.id in namesake.articles:
            return namesake.entity
    position = nearest(record, entity, [namesake.profile for namesake in split.namesakes])
    return None if position is None else split.namesakes[position].entity
