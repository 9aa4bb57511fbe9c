"""Which articles belong to an entity, an edge, a community or a watchlist."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from newsweave.communities import Change, Community
from newsweave.errors import BadInput, NotFound
from newsweave.store import Store
from newsweave.store.communities import Ending
from newsweave.store.excerpt import Excerpt, Pair


class Circle(NamedTuple):
    members: frozenset[str]
    guests: frozenset[str] = frozenset()

    def has(self, pair: Pair) -> bool:
        return self.members.issuperset(pair) and not self.guests.issuperset(pair)


class Selection(NamedTuple):
    """An article must meet every condition. With none, it is all the news."""

    # Sets of entities of which it must mention one.
    naming: tuple[frozenset[str], ...] = ()
    # Circles in each of which it must have an edge.
    tying: tuple[Circle, ...] = ()

    def is_everything(self) -> bool:
        return not self.naming and not self.tying

    def entities(self) -> frozenset[str]:
        return frozenset[str]().union(*self.naming, *(each.members for each in self.tying))

    def articles(self, news: Excerpt) -> Iterator[tuple[str, float]]:
        """The ids and times of the chosen articles, newest first."""
        if self.is_everything():
            yield from news.dated()
            return
        lists = [news.mentioning_some(each) for each in self.naming]
        first, *others = lists + [news.mentioning_some(each.members, least=2) for each in self.tying]
        candidates = (article for article in first if all(article in other for other in others))
        if not self.tying:
            yield from ((article, first[article]) for article in candidates)
            return
        for article in news.counted(candidates):
            if all(any(map(circle.has, article.pairs)) for circle in self.tying):
                yield article.id, article.published


def select(
    store: Store, entity: str | Sequence[str] = (), community: str | None = None, watchlist: str | None = None
) -> Selection:
    names = [entity] if isinstance(entity, str) else entity
    ids = frozenset(store.names.find(name) for name in names)
    if len(ids) > 2:
        raise BadInput("Name one entity, or the two ends of an edge.")
    naming, tying = [ids] if len(ids) == 1 else [], [Circle(ids)] if len(ids) == 2 else []
    if watchlist:
        naming.append(watched(store, watchlist))
    if community:
        found, _ = published(store, community)
        members = frozenset(member.id for member in found.members)
        tying.append(Circle(members, store.communities.guests([found.id])[found.id]))
    return Selection(tuple(naming), tuple(tying))


def watched(store: Store, watchlist: str) -> frozenset[str]:
    """The seeds and members of a watchlist."""
    if (state := store.watchlists.get(watchlist)) is None:
        names = store.watchlists.names()
        known = f"The watchlists are {', '.join(names)}." if names else "There are none yet."
        raise NotFound(f'No watchlist is named "{watchlist}". {known}')
    return frozenset(state.inside())


def published(store: Store, id: str) -> tuple[Community, list[Change]]:
    """A community with its history. The id of one that is gone leads to its successor."""
    asked = current = id.strip().lower()
    while isinstance(found := store.communities.look_up(current), Ending):
        if not found.successor:
            carried = "" if current == asked else f" passed into {current}, which"
            raise NotFound(f"The community {asked}{carried} ended at {found.time}.")
        current = found.successor
    if found is None:
        raise NotFound(f'There is no community "{id}". Ids look like c12, and `communities` lists them.')
    return found
