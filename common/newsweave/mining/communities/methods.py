"""The mining methods by name, on a plain graph."""

from dataclasses import replace

import numpy as np

from newsweave.errors import BadInput
from newsweave.mining.communities.cores import cores
from newsweave.mining.communities.default_on_graphs import default_communities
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
