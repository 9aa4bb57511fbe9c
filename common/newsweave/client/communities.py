"""Communities: the published ones, those of one entity's articles, and those of a file of edges."""

import os

import msgspec

from newsweave.client.session import Session
from newsweave.communities import Beat, Community, CommunityReport, Tie, oldest_first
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
        beat: str | None = None,
    ) -> list[Community]:
        """The current communities, or those of one entity, with the most current news first.

        `trending` keeps those with more than their usual share of the latest news, the steepest rise first.
        With a `method` or `tau` the stored articles are mined here and now, and with `edges` the graph in
        that file. Such results are not published, and their ids last only for this answer.
        `beat` keeps the published communities of the beat with that id.
        """
        if beat is not None:
            if method or tau or edges is not None:
                raise BadInput("A beat holds published communities, so it goes with no method, tau or edges.")
            return self._of_beat(beat, entity, trending)[:limit]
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
        from newsweave.mining.communities.answers import facets

        entity, articles = self.store.names.find(name), self.store.articles
        return facets(
            entity,
            articles.resolved(articles.mentioning(entity, FACET_ARTICLES)),
            self.store.names.entities,
            skip_types=self.settings.mining_skip_types,
            method=method or "default",
            tau=tau or self.settings.mining_tau,
            limit=limit,
        )

    def _of_beat(self, beat: str, entity: str | None, trending: bool) -> list[Community]:
        name = beat.strip().lower()
        if (found := self.store.communities.of_beat(name)) is None:
            raise NotFound(
                f'There is no beat "{beat}". Ids look like b3, and `communities --beats` lists them.'
            )
        if entity is None and not trending:
            return found
        return [each for each in self.communities(entity, trending=trending) if each.beat == name]

    def _mined_from_articles(
        self, member: str | None, trending: bool, limit: int | None, method: str | None, tau: int | None
    ) -> list[Community]:
        from newsweave.mining.communities.answers import mine_records
        from newsweave.mining.communities.methods import check_method

        mined = mine_records(
            self.store.articles.scan(resolved=True),
            self.store.names.entities,
            skip_types=self.settings.mining_skip_types,
            method=check_method(method or self.settings.mining_method),
            tau=tau or self.settings.mining_tau,
        )
        return mined.select(member=member, rising=trending, limit=limit)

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
