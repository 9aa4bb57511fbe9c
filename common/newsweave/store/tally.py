"""What one article adds to the graph.

The tally is stored beside the record, so retracting takes away exactly what was added, whatever the rules
have become since. `lua/counts.lua` reads its fields by position.
"""

import msgspec

from newsweave.entities import slug
from newsweave.records import Record
from newsweave.rules import Rules


class Tally(msgspec.Struct, array_like=True, gc=False):
    fetched: float
    digest: str
    # As text, which Lua hands to Redis without formatting it for every mention.
    published: str
    # False for a forgotten article.
    counted: bool
    entities: list[str]
    # For each edge: the positions of its two ends in `entities`, from 1, and its count.
    edges: list[int]
    # For each entity: the ways in which the article writes it, each as "slug spelling".
    spellings: list[list[str]]
    # The ids that its mentions passed through and are not counted under. By them a later rule finds it.
    redirected: list[str]


def tally_of(record: Record, rules: Rules) -> Tally:
    resolved, redirected = rules.explain(record)
    positions = {entity: position for position, entity in enumerate(resolved.names, 1)}
    edges: list[int] = []
    for (first, second), count in resolved.pairs().items():
        edges += positions[first], positions[second], count
    return Tally(
        record.fetched,
        record.digest,
        repr(record.published),
        record.id not in rules.forgotten,
        list(positions),
        edges,
        [[f"{slug(name)} {name}" for name in names] for names in resolved.names.values()],
        redirected,
    )
