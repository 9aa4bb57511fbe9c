"""The separate circles of one entity."""

import numpy as np

from newsweave.mining.corpus import News
from newsweave.mining.cover import CORE, MEMBER, Cover
from newsweave.mining.coverage import Coverage
from newsweave.mining.default import default_communities
from newsweave.mining.methods import mine_news, ranking


def facets(news: News, entity: str, *, method: str, tau: float) -> Coverage:
    """The communities in an entity's own articles, those with the most current news first.

    Being tied to everyone there, the entity would hold its circles together. So the default method mines
    without it, and then adds it to each group that it is named with. The other methods run as they are.
    """
    if method != "default":
        return mine_news(news, method=method, tau=tau)
    graph = news.weighted
    is_self = np.array([node == entity for node in graph.nodes], bool)
    others = default_communities(graph.among(~is_self), least=2)
    others = others.select(others.having() @ (graph.matrix() @ is_self) > 0)
    cover = Cover.from_entries(
        np.concatenate([others.groups, np.arange(len(others))]),
        np.concatenate([others.nodes, np.repeat(np.flatnonzero(is_self), len(others))]),
        np.concatenate([others.roles.data, np.full(len(others), MEMBER | CORE)]),
        others.roles.shape,
    )
    # Ranked by the news among the others, since the entity itself is in all of it.
    own = Coverage.of(news, others)
    return Coverage.of(news, cover).select(ranking(others, own.currency()))
