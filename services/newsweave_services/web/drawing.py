"""Lays out a community so that no two names overlap. Lengths are in the pixels of the SVG."""

import math
import unicodedata
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import networkx as nx
import numpy as np
from numpy.typing import NDArray

from newsweave.communities import Member, Tie

Points = NDArray[np.float64]

FONT_SIZE = 13
_LONGEST_LABEL = 26
_LARGEST_RADIUS = 10
# A node's box holds its mark and, under that, its label.
_ABOVE, _BELOW = _LARGEST_RADIUS + 5, _LARGEST_RADIUS + FONT_SIZE + 10
_MARGIN = 5
_GRID = 6
_CANDIDATES = 200
_CLEARANCE = 24
# A node would rather move 60 pixels than lie on a line that is not its own.
_GRAZE_COST = 60**2
_STRONG_TIES_EACH = 2
_AREA_EACH = 13_000


class Canvas(NamedTuple):
    width: int
    most_members: int


WIDE, NARROW = Canvas(760, 36), Canvas(350, 16)


class Node(NamedTuple):
    member: Member
    label: str
    x: float
    y: float
    radius: float

    @property
    def room(self) -> int:
        """The width that is kept for the label. The page narrows one that the reader's font makes wider."""
        return math.floor(label_width(self.label) + 2 * _MARGIN) - 2


class Line(NamedTuple):
    """The strong lines carry the shape; the others are drawn faintly."""

    source: Node
    target: Node
    sentences: int
    width: float
    strong: bool


class Drawing(NamedTuple):
    width: int
    height: int
    nodes: list[Node]
    lines: list[Line]


def draw(members: Sequence[Member], ties: Sequence[Tie], canvas: Canvas) -> Drawing:
    """As many of the members, which come most central first, as the canvas has room for."""
    shown = _chosen(members, ties, canvas.most_members)
    ids = [member.id for member in shown]
    ties = [tie for tie in ties if tie.source in ids and tie.target in ids]
    strong = _backbone(ids, ties)
    labels = [_shortened(member.name) for member in shown]
    height = max(round(len(shown) * _AREA_EACH / canvas.width), min(len(shown) * 20 + 180, 620))
    pairs = [sorted(map(ids.index, edge)) for edge in strong.edges]
    places = _placed(_shape(strong, upright=height > canvas.width), labels, pairs, canvas.width, height)
    strength: Counter[str] = Counter()
    for tie in ties:
        strength.update({tie.source: tie.count, tie.target: tie.count})
    strongest, thickest = max(strength.values(), default=1), max((tie.count for tie in ties), default=1)
    nodes = {
        member.id: Node(member, label, x, y, _scaled(strength[member.id] / strongest, 3.5, _LARGEST_RADIUS))
        for member, label, (x, y) in zip(shown, labels, places, strict=True)
    }
    lines = [
        Line(
            nodes[tie.source],
            nodes[tie.target],
            tie.count,
            _scaled((tie.count - 1) / max(thickest - 1, 4), 1, 3),
            strong.has_edge(tie.source, tie.target),
        )
        for tie in ties
    ]
    # The strong lines come last, so that they lie on top and are the ones that a click finds.
    lines.sort(key=lambda line: (line.strong, line.sentences))
    bottom = max((math.ceil(y) + _BELOW for _, y in places), default=height)
    return Drawing(canvas.width, bottom, list(nodes.values()), lines)


def label_width(label: str) -> float:
    """An estimate, as the reader's font is not known."""

    def ems(letter: str) -> float:
        if letter in "mwMW@%" or unicodedata.east_asian_width(letter) in "WF" or letter == "…":
            return 1.0
        return 0.36 if letter in "ijlI .,'’" else 0.76 if letter.isupper() else 0.62

    return FONT_SIZE * sum(map(ems, label))


def _chosen(members: Sequence[Member], ties: Sequence[Tie], most: int) -> list[Member]:
    """The most central, with a few places kept for the fringe.

    One who is tied to those already chosen goes first, so that none floats alone.
    """
    graph = nx.Graph([(tie.source, tie.target) for tie in ties])
    waiting, chosen, reached = list(members), list[Member](), set[str]()
    while waiting and len(chosen) < most:
        if len(chosen) == most - most // 6 and all(member.core for member in chosen):
            waiting.sort(key=lambda member: member.core)
        member = next((member for member in waiting if member.id in reached), waiting[0])
        waiting.remove(member)
        chosen.append(member)
        reached.update(graph.adj.get(member.id, ()))
    return chosen


def _backbone(ids: Sequence[str], ties: Sequence[Tie]) -> nx.Graph:
    """A spanning tree of the strongest ties, and each member's own strongest."""
    whole = nx.Graph()
    whole.add_nodes_from(ids)
    whole.add_weighted_edges_from((tie.source, tie.target, tie.count) for tie in ties)
    backbone = nx.maximum_spanning_tree(whole)
    for entity in ids:
        by_count = sorted(whole.edges(entity, data="weight"), key=lambda edge: -edge[2])
        backbone.add_weighted_edges_from(by_count[:_STRONG_TIES_EACH])
    return backbone


def _shape(backbone: nx.Graph, *, upright: bool) -> Points:
    """Where each member would like to be, in the unit square."""
    count = len(backbone)
    if count < 2:
        return np.full((count, 2), 0.5)
    hops = dict(nx.all_pairs_shortest_path_length(backbone))
    apart = 1 + max(max(row.values()) for row in hops.values())
    distances = {one: {other: hops[one].get(other, apart) for other in backbone} for one in backbone}
    points = np.array(list(nx.kamada_kawai_layout(backbone, dist=distances).values()))
    # The longer axis of the layout goes along the longer side of the canvas.
    points = points @ np.linalg.svd(points, full_matrices=False)[2].T
    if upright:
        points = points[:, ::-1]
    stretched = (points - points.min(axis=0)) / np.maximum(np.ptp(points, axis=0), 1e-9)
    # Ranks are evenly spread, so a share of them opens up the crowded middle.
    ranks = points.argsort(axis=0).argsort(axis=0) / (count - 1)
    shape: Points = 0.65 * stretched + 0.35 * ranks
    return shape


def _placed(
    shape: Points, labels: Sequence[str], pairs: list[list[int]], width: int, height: int
) -> list[tuple[float, float]]:
    """Each in turn takes a free point near its wish. The grid is deep enough to hold them all."""
    depth = height + len(labels) * (_ABOVE + _BELOW + _GRID)
    xs, ys = np.meshgrid(np.arange(0, width, _GRID), np.arange(_ABOVE, depth, _GRID), sparse=True)
    halves = [label_width(label) / 2 + _MARGIN for label in labels]
    places: list[tuple[float, float]] = []
    for (across, down), half in zip(shape, halves, strict=True):
        margin = max(half, width / 12)
        wish = margin + across * (width - 2 * margin), _ABOVE + down * (height - _ABOVE - _BELOW)
        cost = (xs - wish[0]) ** 2 + (ys - wish[1]) ** 2 + np.where(ys > height, 1e6, 0)
        cost += np.where((xs < half) | (xs > width - half), 1e9, 0)
        for (x, y), other in zip(places, halves, strict=False):
            cost[(abs(xs - x) < half + other) & (abs(ys - y) < _ABOVE + _BELOW)] = np.inf
        rows, columns = np.unravel_index(cost.argpartition(_CANDIDATES, None)[:_CANDIDATES], cost.shape)
        candidates = np.column_stack([xs[0, columns], ys[rows, 0]]).astype(float)
        costs = cost[rows, columns] + _GRAZE_COST * _grazes(candidates, np.array(places), pairs)
        x, y = candidates[costs.argmin()].tolist()
        places.append((x, y))
    return places


def _grazes(candidates: Points, placed: Points, pairs: list[list[int]]) -> Points:
    """For each place that the next node might take, how often a line would seem to end at the wrong node."""
    grazes = np.zeros(len(candidates))
    for first, second in pairs:
        if second < len(placed):
            grazes += _closeness(candidates, placed[first], placed[second])
        elif second == len(placed):
            others = np.delete(placed, first, axis=0)
            grazes += _closeness(others[:, None], placed[first], candidates).sum(axis=0)
    return grazes


def _closeness(points: Points, start: Points, end: Points) -> Points:
    """1 for a point on the line, falling to 0 for one that is clear of it."""
    line, offset = end - start, points - start
    along = np.clip((offset * line).sum(axis=-1) / np.maximum((line * line).sum(axis=-1), 1), 0, 1)
    distance = np.linalg.norm(offset - along[..., None] * line, axis=-1)
    closeness: Points = np.maximum(0, 1 - distance / _CLEARANCE)
    return closeness


def _shortened(name: str) -> str:
    return name if len(name) <= _LONGEST_LABEL else name[: _LONGEST_LABEL - 1].rstrip() + "…"


def _scaled(share: float, least: float, most: float) -> float:
    return round(least + (most - least) * math.sqrt(share), 1)
