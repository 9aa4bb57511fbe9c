"""Names, headline, themes and evidence. They need stored records, so they are kept while they hold."""

import hashlib
from collections.abc import Iterator, Mapping

import msgspec

from newsweave.communities import Community
from newsweave.entities import Entity
from newsweave.mining.communities.descriptions import describe, recounted
from newsweave.mining.communities.groups import Group
from newsweave.publishing.life_cycle import Version
from newsweave.store import Store
from newsweave.store.communities import Tracked
from newsweave.store.steps import in_steps

# Communities whose records are in memory at once.
_STEP = 300


def worded(
    store: Store, groups: Mapping[str, Group], earlier: Mapping[str, Version]
) -> Iterator[tuple[Community, Tracked]]:
    """The community of each group, under its id and with no beat yet. `earlier` has those that carry on."""
    given = store.rules.current().names
    for step in in_steps(groups.items(), _STEP):
        digests = {name: _basis(group, given) for name, group in step}
        kept = {
            name: earlier[name].community
            for name, _ in step
            if name in earlier and earlier[name].tracked.digest == digests[name]
        }
        entities: dict[str, Entity] = {
            each.id: each for community in kept.values() for each in community.members
        }
        unnamed = {
            member
            for name, group in step
            for member in group.members
            if name not in kept or member not in entities
        }
        entities |= {entity.id: entity for entity in store.names.entities(unnamed)}
        sources = {article for name, group in step if name not in kept for article, *_ in group.sources}
        records = {record.id: record for record in store.articles.resolved(list(sources))}
        for name, group in step:
            community = (
                recounted(kept[name], group, entities)
                if name in kept
                else describe(name, group, entities, records)
            )
            yield community, Tracked(group.members, group.roles, digests[name], appearances=group.appearances)


def hashed(value: object) -> int:
    return int.from_bytes(hashlib.blake2b(msgspec.json.encode(value, order="sorted"), digest_size=8).digest())


def _basis(group: Group, given: Mapping[str, str]) -> int:
    """What the wording depends on. A rule can rename a member and leave every article as it was."""
    renamed = sorted(given[member] for member in group.members if member in given)
    return hashed([sorted(digest for *_, digest in group.sources), sorted(group.members[:3]), renamed])
