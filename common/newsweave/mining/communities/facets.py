"""The separate circles of one entity."""

import numpy as np

from newsweave.mining.communities.corpus import News
from newsweave.mining.communities.coverage import Coverage
from newsweave.mining.communities.default_on_news import Ballot
from newsweave.mining.communities.methods import mine_news, ranking
from newsweave.mining.graph.cover import CORE, GUEST, MEMBER

# An entity in fewer articles than this has circles that a single article shows.
_FEW_ARTICLES = 30


def facets(news: News, entity: str, *, method: str, tau: float) -> Coverage:
    """The communities in an entity's own articles, those with the most current news first.

    Being tied to everyone there, the entity would hold its circles together. So the default method mines
    without it, and then adds it to each group that it is named with. The other methods run as they are.
    """
    if method != "default":
        return mine_news(news, method=method, tau=tau)
    graph, least = news.weighted, 1 if news.present.sum() < _FEW_ARTICLES else 2
    is_self = np.array([node == entity for node in graph.nodes], bool)
    ballot = Ballot(news, graph.among(~is_self), least)
    groups = Coverage.of(news, ballot.candidates())
    named_with = (groups.cover.having() - groups.cover.having(GUEST)) @ (graph.matrix() @ is_self) > 0
    others = ballot.with_strays(groups.cover.select(named_with & (groups.article_counts >= least)))
    # As a guest, so that its news with a hub, which is a guest in many of them, is not every facet's news.
    rows = np.arange(len(others))
    cover = others.extended(rows, np.repeat(np.flatnonzero(is_self), len(rows)), MEMBER | CORE | GUEST)
    coverage = Coverage.of(news, cover)
    # Ranked by the sentences that name the entity, or a story that mentions it in passing could lead.
    own = coverage.pairs.multiply(is_self[news.first] | is_self[news.second]).tocsr()
    own.eliminate_zeros()
    return coverage.select(ranking(cover, Coverage(news, cover, own).currency()))
