"""Communities on a dense beat and on BBC Sport, beside other methods; and known groups in plain graphs.

"Plain-graph default" is the first release's clustering, given the edges of the news. Every method has one
set of constants for all the data, but for the row in which Leiden is given its best resolution.
"""

import gzip
import random
from collections import defaultdict
from statistics import mean

import networkx
import pytest

from newsweave.entities import ORG, PERSON, type_of
from newsweave.files.edges import read_edges
from newsweave.mining.communities.methods import mine_graph
from newsweave.mining.graph.arrays import Graph
from tests.support import corpora, keys, needs
from tests.support.figures import Figure
from tests.support.loaded import empty_client
from tests.support.mined import DenseBeat, Sports, members, mine

SAMPLES = (100, 300)
GRAPHS = ("football", "email-eu-core", "amazon-clare")
RESOLUTIONS = (1, 2, 4, 8, 16, 32)

_SHAPE = "{communities} communities, largest {largest}, one name in {hub:.0%} of them, placed {placed:.2f}"
_SPORT = "coverage {coverage:.3f}, {communities} communities, largest {largest:.0%}, overlap {overlap:.1%}"


def measure():
    pytest.importorskip("networkit", reason="NetworKit is not installed; it comes with the `eval` extra")
    alone = yield from on_dense_beat()
    yield from on_business()
    yield from on_bbc_sport()
    yield from map(on_graph, GRAPHS)
    yield from on_more_news(alone)


def on_dense_beat():
    name = "us-politics-2018"
    with empty_client() as client:
        truth = mined_beat(client, corpora.records(name))
        groups = members(client.communities())
        scores, fits = truth.scores(groups), " ".join(f"{fit:.2f}" for fit in truth.fits(groups))
        yield Figure(f"{name}: circle F1", scores["f1"], at_least=0.56, detail=fits)
        yield Figure(f"{name}: communities", len(groups), at_most=300, detail=f"{len(client.beats())} beats")
        yield Figure(f"{name}: members of the largest", scores["largest"], at_most=100)
        yield Figure(f"{name}: most communities that one name is in, as a share", scores["hub"], at_most=0.15)
        yield Figure(f"{name}: placed, of those in five or more articles", scores["placed"], at_least=0.85)
        graph = graph_of(client)
        others = earlier_methods(client, graph) | {"Leiden (NetworKit)": leiden(graph, 1)}
    tried = {resolution: leiden(graph, resolution) for resolution in RESOLUTIONS}
    best = max(tried, key=lambda resolution: truth.scores(tried[resolution])["f1"])
    for method, groups in (others | {f"Leiden at its best resolution, {best}": tried[best]}).items():
        theirs = truth.scores(groups)
        yield Figure(f"  {method}: circle F1", theirs["f1"], detail=_SHAPE.format(**theirs))
    return scores["f1"]


def on_more_news(alone):
    name = "us-politics-2017 and -2018"
    with empty_client() as client:
        truth = mined_beat(client, corpora.records("us-politics-2017") + corpora.records("us-politics-2018"))
        scores, graph = truth.scores(members(client.communities())), graph_of(client)
    goal = round(alone - 0.05, 3)
    yield Figure(f"{name}: circle F1", scores["f1"], at_least=goal, detail=_SHAPE.format(**scores))
    yield Figure(f"{name}: members of the largest", scores["largest"], at_most=150)
    for method, groups in ("plain-graph default", on_edges(graph)), ("Leiden (NetworKit)", leiden(graph, 1)):
        theirs = truth.scores(groups)
        yield Figure(f"  {method}: circle F1", theirs["f1"], detail=_SHAPE.format(**theirs))


def on_business():
    with empty_client() as client:
        mine(client, corpora.records("business-2019"))
        scores = DenseBeat(client.store.articles.scan(resolved=True)).scores(members(client.communities()))
    yield Figure("business-2019: members of the largest", scores["largest"], detail=_SHAPE.format(**scores))


def on_bbc_sport():
    records, labels = corpora.records("bbcsport"), corpora.labels("bbcsport")
    with empty_client() as client:
        mine(client, records)
        truth, graph = Sports(client.store.articles.scan(resolved=True), labels), graph_of(client)
        scores = truth.scores(members(client.communities()))
        yield Figure("BBC Sport: purity", scores["purity"], at_least=0.97)
        yield Figure("BBC Sport: coverage", scores["coverage"], at_least=0.90)
        yield Figure("BBC Sport: communities", scores["communities"], at_most=150)
        yield Figure("BBC Sport: share of all members in the largest", scores["largest"], at_most=0.2)
        yield Figure("BBC Sport: share of members in two or more", scores["overlap"], at_least=0.05)
        others = earlier_methods(client, graph) | {
            "Leiden (NetworKit)": leiden(graph, 1),
            "LFM (NetworKit)": lfm(graph),
        }
    for method, groups in others.items():
        yield purity(f"  {method}", groups, truth)
    for size in SAMPLES:
        with empty_client() as client:
            mine(client, random.Random(size).sample(records, size))
            truth = Sports(client.store.articles.scan(resolved=True), labels)
            yield purity(f"  default, {size} articles drawn at random", members(client.communities()), truth)


def purity(name, groups, truth):
    scores = truth.scores(groups)
    return Figure(f"{name}: purity", scores["purity"], detail=_SPORT.format(**scores))


def mined_beat(client, records):
    mine(client, records)
    resolved = list(client.store.articles.scan(resolved=True))
    return DenseBeat(resolved, keys.circles(resolved))


def graph_of(client):
    """The edges among people and organisations."""
    edges = (edge for edge in client.store.graph.edges() if set(map(type_of, edge[:2])) <= {PERSON, ORG})
    graph = networkx.Graph()
    graph.add_weighted_edges_from(sorted(edges))
    return graph


def earlier_methods(client, graph):
    found = {"plain-graph default": on_edges(graph)}
    for method, name in ("published", "published method"), ("cliques", "its cores alone"):
        for tau in (1, 2):
            found[f"{name}, tau {tau}"] = members(client.communities(method=method, tau=tau))
    return found


def on_edges(graph):
    return default_groups(Graph.from_edges(graph.edges(data="weight")))


def default_groups(graph):
    cover = mine_graph(graph, method="default", tau=0)
    return [{graph.nodes[node] for node in cover.members(group)} for group in range(len(cover))]


def leiden(graph, resolution):
    """By modularity. Single names are no communities."""
    networkit, converted = _networkit(graph)
    found = networkit.community.ParallelLeiden(converted, gamma=resolution).run().getPartition()
    groups = defaultdict(set)
    for number, node in enumerate(graph):
        groups[found[number]].add(node)
    return [group for group in groups.values() if len(group) > 1]


def lfm(graph):
    networkit, converted = _networkit(graph)
    cover = networkit.community.LFM(converted, networkit.scd.LFMLocal(converted)).run().getCover()
    groups = defaultdict(set)
    for number, node in enumerate(graph):
        for group in cover.subsetsOf(number):
            groups[group].add(node)
    return list(groups.values())


def _networkit(graph):
    import networkit

    networkit.setNumberOfThreads(1)
    networkit.setSeed(0, False)
    return networkit, networkit.nxadapter.nx2nk(graph, "weight")


def on_graph(name):
    graph = Graph.from_edges(read_edges(needs.data(f"graphs/{name}.edges.gz")))
    with gzip.open(needs.data(f"graphs/{name}.communities.gz"), "rt") as lines:
        known = {frozenset(line.split()) for line in lines}
    ours = default_groups(graph)
    peer = networkx.relabel_nodes(
        networkx.from_scipy_sparse_array(graph.matrix()), dict(enumerate(graph.nodes))
    )
    louvain = networkx.community.louvain_communities(peer, seed=0)
    detail = f"Louvain {best_match(known, louvain):.3f}, LFM {best_match(known, lfm(peer)):.3f}"
    return Figure(
        f"default on {name}: F1 of each known group's best match", best_match(known, ours), detail=detail
    )


def best_match(known, found):
    return mean(max(2 * len(group & other) / (len(group) + len(other)) for other in found) for group in known)
