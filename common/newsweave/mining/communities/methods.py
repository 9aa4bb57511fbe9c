"""The mining methods by name, on a plain graph or on news."""

from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from newsweave.errors import BadInput
from newsweave.mining.communities.cores import cores
from newsweave.mining.communities.corpus import News
from newsweave.mining.communities.coverage import Coverage
from newsweave.mining.communities.default_on_graphs import default_communities
from newsweave.mining.communities.default_on_news import news_communities
from newsweave.mining.communities.fringe import Contexts, published_communities
from newsweave.mining.graph.arrays import Graph
from newsweave.mining.graph.cover import Cover

METHODS = ("default", "published", "cliques")


def check_method(method: str) -> str:
    if method not in METHODS:
        raise BadInput(f'There is no mining method "{method}". Choose from {", ".join(METHODS)}.')
    return method


def mine_graph(graph: Graph, *, method: str, tau: float, contexts: Contexts | None = None) -> Cover:
    if check_method(method) == "default":
        return default_communities(replace(graph, weights=graph.weights / np.median(graph.weights)))
    if method == "published":
        return published_communities(graph, tau=tau, contexts=contexts)
    return cores(graph.keeping(graph.weights >= tau))


def mine_news(news: News, *, method: str, tau: float, previous: Cover | None = None) -> Coverage:
    """The communities with their news, those with the most current news first."""
    if method == "default":
        coverage = news_communities(news, previous=previous)
    else:
        coverage = Coverage.of(news, mine_graph(news.counted, method=method, tau=tau, contexts=news.contexts))
    return coverage.select(ranking(coverage.cover, coverage.currency()))


def ranking(cover: Cover, scores: NDArray[Any]) -> NDArray[np.intp]:
    """The groups by falling score, then by size, then by their members."""
    return np.lexsort([cover.nodes[cover.roles.indptr[:-1]], -cover.sizes, -scores])
