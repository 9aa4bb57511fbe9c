"""The default method on news: entities that recur make the communities, and the others are voted in.

One article can tie any names together, and chains of such ties are what make a community look wrong. So a
name that has been in only one has no say in the clustering. It joins a fringe if the members beside it in a
sentence belong there, and if its article is about that community.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from newsweave.entities import PERSON, type_of
from newsweave.mining.communities.clusters import STAYING
from newsweave.mining.communities.corpus import News
from newsweave.mining.communities.coverage import Coverage
from newsweave.mining.communities.default_on_graphs import candidate_groups, former_roles, viable
from newsweave.mining.graph.arrays import Graph
from newsweave.mining.graph.cover import HOME, MEMBER, Cover, entries_at

# With fewer articles than this, little can have recurred, and one article is enough for a community.
FEW_ARTICLES = 10
# The vote that a name from one article needs. One that recurs needs this divided by its articles, cubed.
VOTE = 0.15

# It also joins any other group whose vote is at least this fraction of the best.
_RUNNER_UP = 0.6
# An edge lighter than this comes only from a list or two.
_FIRM_WEIGHT = 0.5


def news_communities(news: News, *, previous: Cover | None = None) -> Coverage:
    least = 1 if news.present.sum() < FEW_ARTICLES else 2
    ballot = Ballot(news, news.weighted, least, previous)
    groups = ballot.candidates()
    coverage = Coverage.of(news, groups.select(viable(groups)))
    return Coverage.of(news, ballot.with_strays(coverage.cover.select(coverage.article_counts >= least)))


class Ballot:
    """Votes on a graph of the news. An entity recurs when it is in `least` articles."""

    def __init__(self, news: News, graph: Graph, least: int, previous: Cover | None = None) -> None:
        self._news, self._graph, self._previous = news, graph, previous
        self._articles = news.present @ news.mentions.sign()
        self._recurring = self._articles >= least
        if least > 1:
            self._recurring &= ~_listed_surnames(graph, self._recurring)
        self._backbone = graph.among(self._recurring)

    def candidates(self) -> Cover:
        """The clusters of recurring entities, with their guests and the newcomers that they vote for."""
        return self._admit(candidate_groups(self._backbone, previous=self._previous), ~self._recurring)

    def with_strays(self, cover: Cover) -> Cover:
        """Find a place for the recurring entities whose own cluster came to nothing."""
        placed = np.bincount(cover.nodes, minlength=len(self._graph)) > 0
        return self._admit(cover, self._recurring & ~placed)

    def _admit(self, cover: Cover, outsiders: NDArray[np.bool_]) -> Cover:
        nodes, groups, votes = self._votes(cover, outsiders)
        votes = votes * np.where(self._recurring, self._articles, 1)[nodes] ** 3 / VOTE
        best = np.zeros(len(outsiders))
        np.maximum.at(best, nodes, votes)
        standing = (votes / np.maximum(1, _RUNNER_UP * best[nodes])).round(6)
        kept = standing >= 1
        if self._previous:
            kept |= (standing >= STAYING) & (former_roles(cover, self._previous, groups, nodes) > 0)
        return cover.extended(groups[kept], nodes[kept], MEMBER)

    def _votes(self, cover: Cover, outsiders: NDArray[np.bool_]) -> tuple[NDArray[Any], ...]:
        """Outsiders, groups, and votes: the group's share of the ties times its share of the articles.

        A member speaks for its group as far as its own weight lies there, so a hub counts for little.
        """
        graph, homes = self._graph, cover.having(HOME)
        inside = (homes @ self._backbone.matrix()).multiply(homes).tocoo()
        shape = len(graph), len(cover)
        loyalty = csr_array(
            (inside.data / self._backbone.strengths[inside.col], (inside.col, inside.row)), shape
        )
        ties = (graph.keeping(outsiders[graph.sources]).matrix() @ loyalty).tocoo()
        mentions = self._news.mentions
        voices = mentions.multiply(self._backbone.degrees > 0).tocsr()
        subjects = (voices @ loyalty).multiply(
            self._news.present[:, None] / np.maximum(voices.sum(axis=1), 1)[:, None]
        )
        context = csr_array(mentions.sign().multiply(outsiders).T) @ subjects.tocsr()
        votes = ties.data / graph.strengths[ties.row] * entries_at(context, ties.row, ties.col)
        return ties.row, ties.col, votes / self._articles[ties.row]


def _listed_surnames(graph: Graph, recurring: NDArray[np.bool_]) -> NDArray[np.bool_]:
    """People known by one word and only from lists. The "Morgan" of two team sheets is seldom one person."""
    listed = recurring & (graph.keeping(graph.weights >= _FIRM_WEIGHT).degrees == 0)
    names = [graph.nodes[node] for node in np.flatnonzero(listed).tolist()]
    listed[listed] = [type_of(name) == PERSON and "-" not in name for name in names]
    return np.asarray(listed)
