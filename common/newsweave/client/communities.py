"""Communities: the published ones, those of one entity's articles, and those of a file of edges."""

import os
from collections.abc import Sequence

import msgspec

from newsweave.client.session import Session
from newsweave.communities import Beat, Community, CommunityReport, Tie, oldest_first
from newsweave.entities import Entity, type_of
from newsweave.errors import BadInput, NotFound
from newsweave.files.nodes import node_named
from newsweave.store.communities import Ending

# Facets are mined from this many of an entity's articles, the newest.
FACET_ARTICLES = 2000


class CommunityQueries(Session):
    def communities(
        self,
        entity: str | None = None,
        *,
        trending: bool = False,
        limit: int | None = None,
        method: str | None = None,
        tau: int | None = None,
        edges: str | os.PathLike[str] | None = None,
    ) -> list[Community]:
        """The current communities, or those of one entity, with the most current news first.

        `trending` keeps those with more than their usual share of the latest news, the steepest rise first.
        With a `method` or `tau` the stored articles are mined here and now, and with `edges` the graph in
        that file. Such results are not published, and their ids last only for this answer.
        """
        if edges is not None:
            if trending:
                raise BadInput("A file of edges has no dates, so nothing in it can be trending.")
            return self._mined_from_edges(edges, entity, method, tau)[:limit]
        member = None if entity is None else self.store.names.find(entity)
        if method or tau:
            return self._mined_from_articles(member, trending, limit, method, tau)
        return self.store.communities.ranked(entity=member, trending=trending, limit=limit)

    def beats(self, *, limit: int | None = None) -> list[Beat]:
        """The groups of related communities, those with the most current news first."""
        return self.store.communities.beats(limit)

    def community(self, id: str) -> CommunityReport:
        """One community with its history and edges. The id of one that is gone leads to its successor."""
        asked = current = id.strip().lower()
        while isinstance(found := self.store.communities.look_up(current), Ending):
            if not found.successor:
                carried = "" if current == asked else f" passed into {current}, which"
                raise NotFound(f"The community {asked}{carried} ended at {found.time}.")
            current = found.successor
        if found is None:
            raise NotFound(f'There is no community "{id}". Ids look like c12, and `communities` lists them.')
        community, history = found
        ids = [member.id for member in community.members]
        memberships = zip(ids, self.store.communities.memberships(ids), strict=True)
        return CommunityReport(
            **msgspec.structs.asdict(community),
            history=history,
            ties=[Tie(*edge) for edge in self.store.communities.ties(ids)],
            shared={
                member: others for member, each in memberships if (others := oldest_first(each - {current}))
            },
        )

    def facets(
        self, name: str, *, limit: int | None = None, method: str | None = None, tau: int | None = None
    ) -> list[Community]:
        """The separate circles of one entity, mined from the articles that mention it."""
        from newsweave.mining.communities.corpus import Corpus
        from newsweave.mining.communities.descriptions import describe
        from newsweave.mining.communities.facets import facets
        from newsweave.mining.communities.themes import title

        entity, articles = self.store.names.find(name), self.store.articles
        records = {each.id: each for each in articles.resolved(articles.mentioning(entity, FACET_ARTICLES))}
        skipped = set(self.settings.mining_skip_types) - {type_of(entity)}
        news = Corpus(records.values(), skip_types=skipped).news()
        found = facets(news, entity, method=method or "default", tau=tau or self.settings.mining_tau)
        found = found.select(slice(limit))
        ids = [f"f{rank}" for rank in range(1, len(found.cover) + 1)]
        return [
            msgspec.structs.replace(
                facet, title=title([each.name for each in facet.members if each.id != entity])
            )
            for facet in describe(found, ids, self._named(found.entities()), records.__getitem__)
        ]

    def _mined_from_articles(
        self, member: str | None, trending: bool, limit: int | None, method: str | None, tau: int | None
    ) -> list[Community]:
        from newsweave.mining.communities.corpus import Corpus
        from newsweave.mining.communities.descriptions import describe
        from newsweave.mining.communities.methods import check_method, mine_news

        method = check_method(method or self.settings.mining_method)
        records = {record.id: record for record in self.store.articles.scan(resolved=True)}
        news = Corpus(records.values(), skip_types=self.settings.mining_skip_types).news()
        found = mine_news(news, method=method, tau=tau or self.settings.mining_tau)
        if trending:
            found = found.select(found.trending())
        if member:
            found = found.select(found.cover.groups_of(news.counted.number.get(member, -1)))
        found = found.select(slice(limit))
        ids = [f"g{rank}" for rank in range(1, len(found.cover) + 1)]
        return list(describe(found, ids, self._named(found.entities()), records.__getitem__))

    def _mined_from_edges(
        self, path: str | os.PathLike[str], node: str | None, method: str | None, tau: int | None
    ) -> list[Community]:
        from newsweave.files.edges import read_edges
        from newsweave.mining.communities.descriptions import describe_graph
        from newsweave.mining.communities.methods import check_method, mine_graph
        from newsweave.mining.graph.arrays import Graph

        method = check_method(method or self.settings.mining_method)
        graph = Graph.from_edges(read_edges(path))
        cover = mine_graph(graph, method=method, tau=tau or 0)
        if node is not None:
            cover = cover.select(cover.groups_of(graph.number[node_named(node, graph.nodes)]))
        return describe_graph(graph, cover)

    def _named(self, ids: Sequence[str]) -> dict[str, Entity]:
        return dict(zip(ids, self.store.names.entities(ids), strict=True))
