"""Communities as every result shows them."""

from collections.abc import Iterable

import msgspec

from newsweave.entities import Entity


class Member(Entity, frozen=True):
    """An entity in the core of a community, or on its fringe."""

    core: bool


class Evidence(msgspec.Struct, frozen=True):
    """A sentence that names several members, and the article that it is from."""

    sentence: str
    article: str
    url: str
    title: str
    source: str
    published: str


class Community(msgspec.Struct, frozen=True, kw_only=True):
    """Entities that belong together. One mined from a file of edges has no theme, articles or evidence."""

    id: str
    title: str
    # The most central recent headline among its articles, with that article's id and address.
    headline: str = ""
    headline_article: str = ""
    headline_url: str = ""
    theme: list[str] = []
    # The id of its beat. Empty for a facet, and for a community mined from a file of edges.
    beat: str = ""
    # The most central first.
    members: list[Member]
    # How many articles name two of the members in one sentence.
    articles: int = 0
    # Those articles by day (2024-05-31, in UTC), oldest first, over the community's last 30 days.
    activity: dict[str, int] = {}
    evidence: list[Evidence] = []


class Beat(msgspec.Struct, frozen=True, kw_only=True):
    """Communities that are related. Every published community is in exactly one beat."""

    id: str
    title: str
    # That of its first community.
    headline: str = ""
    theme: list[str] = []
    # Their ids, those with the most current news first.
    communities: list[str]
    # The leading members of those communities.
    leaders: list[Entity] = []
    # The sum of their `articles`, so an article counts once for each of them that it belongs to.
    articles: int = 0


class Change(msgspec.Struct, frozen=True, kw_only=True):
    """An entry in the history of a community. `kind` is that of the event; `size` counts members after it."""

    time: str
    kind: str
    size: int
    articles: int
    joined: list[Entity] = []
    left: list[Entity] = []
    related: list[str] = []


class Tie(msgspec.Struct, frozen=True):
    """An edge between two members."""

    source: str
    target: str
    count: int


class CommunityReport(Community, frozen=True, kw_only=True):
    """One community in full."""

    # Oldest first.
    history: list[Change]
    ties: list[Tie]
    # For each member that is in other communities too, their ids.
    shared: dict[str, list[str]]


def oldest_first(ids: Iterable[str]) -> list[str]:
    """Ids in the order in which they were given out: c9 before c10."""
    return sorted(ids, key=lambda community: (len(community), community))
