"""A brief, as every result shows it."""

import msgspec

from newsweave.entities import Entity
from newsweave.evidence import Quote


class Mover(msgspec.Struct, frozen=True, kw_only=True):
    """A community with its headline of the period."""

    id: str
    title: str
    beat: str
    theme: list[str]
    headline: str
    headline_article: str
    headline_url: str
    source: str
    articles: int
    # How many articles its share of the earlier news would have given it. None if there is no earlier news.
    usual: float | None


class RisingName(Entity, frozen=True):
    articles: int
    usual: float
    # No earlier article of the window names it.
    new: bool
    evidence: Quote
    role: str = ""


class NewTie(msgspec.Struct, frozen=True):
    """Two entities that were in the news before, though never in one sentence."""

    source: Entity
    target: Entity
    articles: int
    evidence: Quote


class Arrivals(msgspec.Struct, frozen=True):
    watchlist: str
    joined: list[Entity]


class Brief(msgspec.Struct, frozen=True, kw_only=True):
    """What happened in a period, the most notable first."""

    # The period in words, and as times: `until` is the first moment after it.
    period: str
    since: str
    until: str
    watchlist: str = ""
    articles: int = 0
    # Why the brief is empty or thin, if it is.
    note: str = ""
    communities: list[Mover] = []
    names: list[RisingName] = []
    ties: list[NewTie] = []
    watchlists: list[Arrivals] = []
