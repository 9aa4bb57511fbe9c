"""Purity, coverage and overlap of communities on BBC Sport; known groups in graphs; credits in US news."""

import gzip
import random
from collections import Counter, defaultdict
from statistics import mean

import networkx

from newsweave.entities import ORG, PERSON, type_of
from newsweave.files.edges import read_edges
from newsweave.mining.communities.methods import mine_graph
from newsweave.mining.graph.arrays import Graph
from newsweave_services.stages.scheduler.cycle import Cycle
from tests.support import corpora, needs
from tests.support.figures import Figure
from tests.support.loaded import empty_client

SAMPLES = (100, 300)
GRAPHS = ("football", "email-eu-core", "amazon-clare")
# Only this check knows any outlet by name.
OUTLETS = """cnn cnn-business usa-today week associated-press ap reuters afp agence-france-presse getty
getty-images shutterstock bloomberg bbc new-york-times washington-post fox-news nbc-news cbs-news abc-news"""


def measure():
    records, labels = corpora.records("bbcsport"), corpora.labels("bbcsport")
    yield from on_all(records, labels)
    for size in SAMPLES:
        with empty_client() as client:
            mined(client, random.Random(size).sample(records, size))
            yield row(
                f"default, {size} articles drawn at random",
                members(client.communities()),
                Truth(client, labels),
            )
    for name in GRAPHS:
        yield on_graph(name)
    yield outlets_among_the_best_connected()


def mined(client, records):
    client.store.articles.apply(records)
    Cycle(client.store, client.settings).run()


def members(communities):
    return [{member.id for member in community.members} for community in communities]


class Truth:
    """Scores as the README of the data sets defines them."""

    def __init__(self, client, labels):
        votes = defaultdict(Counter)
        for record in sorted(client.store.articles.scan(resolved=True), key=lambda record: record.id):
            for entity in record.names:
                if type_of(entity) in (PERSON, ORG):
                    votes[entity][labels[record.id]] += 1
        self.label = {entity: counts.most_common(1)[0][0] for entity, counts in votes.items()}
        self.frequent = {entity for entity, counts in votes.items() if counts.total() >= 3}

    def scores(self, groups):
        scored = [group for group in groups if len(group) >= 4]
        agreeing = sum(max(Counter(self.label[entity] for entity in group).values()) for group in scored)
        memberships = Counter(entity for group in groups for entity in group)
        return {
            "purity": agreeing / sum(map(len, scored)),
            "coverage": len(self.frequent & set().union(*scored)) / len(self.frequent),
            "communities": len(groups),
            "largest": max(map(len, groups)) / len(memberships),
            "overlap": mean(count > 1 for count in memberships.values()),
        }


def on_all(records, labels):
    with empty_client() as client:
        mined(client, records)
        truth = Truth(client, labels)
        scores = truth.scores(members(client.communities()))
        yield Figure("default: purity", scores["purity"], at_least=0.97)
        yield Figure("default: coverage", scores["coverage"], at_least=0.90)
        yield Figure("default: communities", scores["communities"], at_most=150)
        yield Figure("default: share of all members in the largest", scores["largest"], at_most=0.2)
        yield Figure("default: share of members in two or more", scores["overlap"], at_least=0.05)
        for method, name in ("published", "published method"), ("cliques", "its cores alone"):
            for tau in (1, 2):
                yield row(f"{name}, tau {tau}", members(client.communities(method=method, tau=tau)), truth)
        graph = networkx.Graph()
        graph.add_weighted_edges_from(
            edge for edge in client.store.graph.edges() if set(edge[:2]) <= truth.label.keys()
        )
    yield row("Louvain (networkx)", networkx.community.louvain_communities(graph, seed=0), truth)
    yield row("LFM (NetworKit)", lfm(graph), truth)


def row(name, groups, truth):
    scores = truth.scores(groups)
    detail = (
        "coverage {coverage:.3f}, {communities} communities, largest {largest:.0%}, overlap {overlap:.1%}"
    )
    return Figure(f"{name}: purity", scores["purity"], detail=detail.format(**scores))


def lfm(graph):
    import networkit

    networkit.setNumberOfThreads(1)
    networkit.setSeed(0, False)
    nodes, converted = list(graph), networkit.nxadapter.nx2nk(graph, "weight")
    cover = networkit.community.LFM(converted, networkit.scd.LFMLocal(converted)).run().getCover()
    groups = defaultdict(set)
    for number, node in enumerate(nodes):
        for group in cover.subsetsOf(number):
            groups[group].add(node)
    return list(groups.values())


def on_graph(name):
    graph = Graph.from_edges(read_edges(needs.data(f"graphs/{name}.edges.gz")))
    with gzip.open(needs.data(f"graphs/{name}.communities.gz"), "rt") as lines:
        known = {frozenset(line.split()) for line in lines}
    cover = mine_graph(graph, method="default", tau=0)
    ours = [{graph.nodes[node] for node in cover.members(group)} for group in range(len(cover))]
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


def outlets_among_the_best_connected():
    with empty_client() as client:
        mined(client, corpora.records("us-news-2022"))
        degrees = Counter(end for *ends, _ in client.store.graph.edges() for end in ends)
    best = [entity for entity, _ in degrees.most_common() if type_of(entity) in (PERSON, ORG)][:10]
    found = set(best) & {f"{ORG}:{outlet}" for outlet in OUTLETS.split()}
    name = "us-news-2022: outlets among the ten best-connected people and orgs"
    return Figure(name, len(found), at_most=0, detail=", ".join(best))
