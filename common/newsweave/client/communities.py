"""Communities: the published ones, those of one entity's articles, and those of a file of edges."""

import os

import msgspec

from newsweave.client.narrowing import beats_in, in_period, narrowed
from newsweave.client.selection import published
from newsweave.client.session import Session
from newsweave.communities import Beat, Community, CommunityReport, Tie, oldest_first
from newsweave.errors import BadInput, NotFound
from newsweave.files.nodes import node_named
from newsweave.periods import ALWAYS, Bound, Period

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
        about: str | None = None,
        since: Bound = None,
        until: Bound = None,
    ) -> list[Community]:
        """The current communities, or those of one entity, with the most current news first.

        `trending` keeps those with more than their usual share of the latest news, the steepest rise first.
        With a `method` or `tau` the stored articles are mined here and now, and with `edges` the graph in
        that file. Such results are not published, and their ids last only for this answer.
        `beat` keeps the published communities of the beat with that id, and `about` those on a subject.
        In a period they keep their ids, and are ranked, counted and headlined by its articles.
        """
        period, afresh = self.period(since, until), bool(method or tau or edges is not None)
        if edges is not None and period != ALWAYS:
            raise BadInput("A file of edges has no dates, so it takes no period.")
        if about and afresh:
            raise BadInput(
                "A subject is sought among the published communities, with no method, tau or edges."
            )
        if about or (period != ALWAYS and not afresh):
            rising = trending and period == ALWAYS
            among = self.communities(entity, trending=rising, beat=beat) if entity or beat or rising else None
            return narrowed(self.store, period, about=about, among=among, trending=trending, limit=limit)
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
            return self._mined_from_articles(member, trending, limit, method, tau, period)
        return self.store.communities.ranked(entity=member, trending=trending, limit=limit)

    def beats(self, *, limit: int | None = None, since: Bound = None, until: Bound = None) -> list[Beat]:
        """The groups of related communities, those with the most current news first."""
        period = self.period(since, until)
        return (
            self.store.communities.beats(limit) if period == ALWAYS else beats_in(self.store, period, limit)
        )

    def community(self, id: str, *, since: Bound = None, until: Bound = None) -> CommunityReport:
        """One community with its history and edges. The id of one that is gone leads to its successor."""
        community, history = published(self.store, id)
        ids, period = [member.id for member in community.members], self.period(since, until)
        if period == ALWAYS:
            ties = [Tie(*edge) for edge in self.store.communities.ties(ids)]
        else:
            community, ties = in_period(self.store, period, community)
        memberships = zip(ids, self.store.communities.memberships(ids), strict=True)
        return CommunityReport(
            **msgspec.structs.asdict(community),
            history=history,
            ties=ties,
            shared={
                member: others
                for member, each in memberships
                if (others := oldest_first(each - {community.id}))
            },
        )

    def facets(
        self,
        name: str,
        *,
        limit: int | None = None,
        method: str | None = None,
        tau: int | None = None,
        since: Bound = None,
        until: Bound = None,
    ) -> list[Community]:
        """The separate circles of one entity, mined from the articles that mention it."""
        from newsweave.mining.communities.answers import facets

        entity, articles = self.store.names.find(name), self.store.articles
        return facets(
            entity,
            articles.resolved(self._news(since, until).mentioning(entity, FACET_ARTICLES)),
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
        self,
        member: str | None,
        trending: bool,
        limit: int | None,
        method: str | None,
        tau: int | None,
        period: Period,
    ) -> list[Community]:
        from newsweave.mining.communities.answers import mine_records
        from newsweave.mining.communities.methods import check_method

        articles = self.store.articles
        mined = mine_records(
            articles.scan(resolved=True)
            if period == ALWAYS
            else articles.resolved(self.store.excerpt(period).ids()),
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
