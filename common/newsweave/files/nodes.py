"""The nodes of a file of edges, named and shown as entities are."""

from collections.abc import Sequence

from newsweave.entities import Entity, type_of
from newsweave.errors import UnknownName


def node_entity(node: str) -> Entity:
    return Entity(node, node, type_of(node) if ":" in node else "node")


def node_named(name: str, nodes: Sequence[str]) -> str:
    """The node with this name, in any letter case. Raises `UnknownName`."""
    from rapidfuzz import process

    matches = [name] if name in nodes else [node for node in nodes if node.casefold() == name.casefold()]
    if len(matches) == 1:
        return matches[0]
    near = matches or [node for node, *_ in process.extract(name, nodes, limit=3, score_cutoff=75)]
    raise UnknownName(name, near, ambiguous=bool(matches))
