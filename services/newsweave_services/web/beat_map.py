"""Lays out the map: a panel for each beat, and in it a disc for each community. Lengths are in pixels."""

import math
import textwrap
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from newsweave.client.maps import MappedBeat, MappedCommunity, NewsMap
from newsweave_services.web.drawing import FONT_SIZE, label_width

_GAP = 8
_PADDING = 12
# A panel starts with the beat's title and theme.
_HEADER = 44
# Large enough for a finger.
_SMALLEST_RADIUS = 12
_LABEL_SIZES = (15, 13, 11, 10)
# The width of a theme's letters beside those of a label.
_ITALIC = 0.85
_LINKS_EACH = 2
_DIRECTIONS = np.exp(2j * np.pi * np.arange(48) / 48)


class Sheet(NamedTuple):
    width: int
    most_communities: int
    # The area of all discs together, unless that would make one larger than `largest_radius`.
    ink: int
    largest_radius: int
    narrowest_panel: int


WIDE, NARROW = Sheet(1180, 80, 420_000, 100, 228), Sheet(350, 30, 160_000, 80, 350)


class Disc(NamedTuple):
    community: MappedCommunity
    x: float
    y: float
    radius: float
    # The leader's name in lines, or as much of it as fits.
    label: list[str]
    font_size: int


class Panel(NamedTuple):
    beat: MappedBeat
    x: float
    y: float
    width: float
    height: float
    title: str
    theme: str
    discs: list[Disc]


class Link(NamedTuple):
    """The strong links are each community's largest overlaps; the others show only when it is pointed at."""

    source: Disc
    target: Disc
    members: int
    strong: bool


class BeatMap(NamedTuple):
    width: int
    height: int
    panels: list[Panel]
    links: list[Link]
    communities: int


def lay_out(news: NewsMap, sheet: Sheet) -> BeatMap:
    """The communities with the most articles. The area of a disc follows its articles."""
    everyone = sorted((each for beat in news.beats for each in beat.communities), key=lambda c: -c.articles)
    shown = everyone[: sheet.most_communities]
    counts = [max(each.articles, 1) for each in shown]
    scale = min(
        math.sqrt(sheet.ink / math.pi / max(sum(counts), 1)),
        sheet.largest_radius / math.sqrt(max(counts, default=1)),
    )
    radii = {each.id: max(scale * math.sqrt(each.articles), _SMALLEST_RADIUS) for each in shown}
    packed = [
        _packed(beat, radii, sheet)
        for beat in news.beats
        if any(each.id in radii for each in beat.communities)
    ]
    panels = list(_shelved(packed, sheet.width))
    discs = {disc.community.id: disc for panel in panels for disc in panel.discs}
    height = math.ceil(max((panel.y + panel.height for panel in panels), default=0))
    return BeatMap(sheet.width, height, panels, _links(news, discs), len(discs))


def _packed(beat: MappedBeat, radii: dict[str, float], sheet: Sheet) -> Panel:
    """Each disc in turn touches an earlier one, as near the middle as it can. Points are complex numbers."""
    communities = [each for each in beat.communities if each.id in radii]
    sizes = np.array([radii[each.id] for each in communities])
    centres = np.zeros(1, complex)
    for radius in sizes[1:]:
        earlier = sizes[: len(centres)]
        reach = earlier + radius + _GAP
        spots = (centres[:, None] + reach[:, None] * _DIRECTIONS).ravel()
        right = np.maximum(spots.real + radius, (centres.real + earlier).max())
        left = np.minimum(spots.real - radius, (centres.real - earlier).min())
        free = (abs(spots[:, None] - centres) > reach - 0.01).all(axis=1)
        spots = spots[free & (right - left <= sheet.width - 2 * _PADDING)]
        offsets = spots - np.average(centres, weights=earlier**2)
        # High powers make the heap a rectangle, about twice as wide as it is high.
        centres = np.append(centres, spots[(offsets.real**4 + (2.2 * offsets.imag) ** 4).argmin()])
    xs, ys = centres.real - (centres.real - sizes).min(), centres.imag - (centres.imag - sizes).min()
    inner = float((xs + sizes).max())
    width = max(inner + 2 * _PADDING, sheet.narrowest_panel)
    discs = [
        Disc(each, x + (width - inner) / 2, y + _HEADER, radius, *_label(each.leader, radius))
        for each, x, y, radius in zip(communities, xs.tolist(), ys.tolist(), sizes.tolist(), strict=True)
    ]
    return Panel(beat, 0, 0, width, float((ys + sizes).max()) + _HEADER + _PADDING, "", "", discs)


def _shelved(panels: Sequence[Panel], width: int) -> Iterator[Panel]:
    """Each panel goes in the first row that has room, and a row is stretched to the full width."""
    rows: list[list[Panel]] = []

    def spare(row: list[Panel]) -> float:
        return width + _GAP - sum(each.width + _GAP for each in row)

    for panel in panels:
        if row := next((row for row in rows if spare([*row, panel]) >= 0), None):
            row.append(panel)
        else:
            rows.append([panel])
    y = 0.0
    for row in rows:
        x, height, extra = 0.0, max(each.height for each in row), spare(row) / len(row)
        for panel in row:
            across, down = x + extra / 2, y + (height - panel.height) / 2
            discs = [each._replace(x=each.x + across, y=each.y + down) for each in panel.discs]
            room = panel.width + extra - 2 * _PADDING
            title, theme = _cut(panel.beat.title, room), _phrases(panel.beat.theme, room)
            yield Panel(panel.beat, x, y, panel.width + extra, height, title, theme, discs)
            x += panel.width + extra + _GAP
        y += height + _GAP


def _links(news: NewsMap, discs: dict[str, Disc]) -> list[Link]:
    links, drawn = [], dict.fromkeys(discs, 0)
    for overlap in news.links:
        ends = overlap.source, overlap.target
        if all(end in discs for end in ends):
            strong = max(drawn[end] for end in ends) < _LINKS_EACH
            for end in ends:
                drawn[end] += strong
            links.append(Link(discs[overlap.source], discs[overlap.target], overlap.members, strong))
    return links


def _label(name: str, radius: float) -> tuple[list[str], int]:
    """The whole name in the largest letters that fit the disc, or else its last word, or else its start."""
    for text in (name, name.rpartition(" ")[2]):
        for size in _LABEL_SIZES:
            lines = textwrap.wrap(text, max(int(3 * radius / size), 1), break_long_words=False)
            widest = max(map(label_width, lines), default=0) * size / FONT_SIZE
            if math.hypot(widest, (len(lines) - 0.5) * size * 1.15) <= 2 * radius:
                return lines, size
    start = _cut(name, 2 * radius * FONT_SIZE / size - _GAP)
    return [start] if len(start) > 4 else [], size


def _phrases(theme: list[str], room: float) -> str:
    """As many whole ones as fit."""
    count = len(theme)
    while count > 1 and label_width(", ".join(theme[:count])) * _ITALIC > room:
        count -= 1
    return _cut(", ".join(theme[:count]), room / _ITALIC)


def _cut(text: str, room: float) -> str:
    if label_width(text) <= room:
        return text
    text = text[: int(room)]
    while text and label_width(text + "…") > room:
        text = text[:-1]
    return text.rstrip(" ,") + "…"
