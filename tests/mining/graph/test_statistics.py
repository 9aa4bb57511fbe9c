import networkx as nx
import pytest

from newsweave.mining.graph import statistics
from newsweave.mining.graph.arrays import Graph


@pytest.mark.parametrize("seed", range(3))
def test_statistics_agree_with_networkx(seed):
    oracle = nx.powerlaw_cluster_graph(80, 3, 0.4, seed=seed)
    graph = Graph.from_edges((str(u), str(v), 1 + u % 3) for u, v in oracle.edges)
    assert statistics.average_clustering(graph) == pytest.approx(nx.average_clustering(oracle))
    assert statistics.assortativity(graph) == pytest.approx(nx.degree_assortativity_coefficient(oracle))
    assert statistics.sampled_path_length(graph) == pytest.approx(nx.average_shortest_path_length(oracle))
    histogram = {degree: count for degree, count in enumerate(nx.degree_histogram(oracle)) if count}
    assert {degree: count for degree, count, _ in statistics.degree_distribution(graph)} == histogram
