"""Expansion F1 from a few seeds, beside the published method, PageRank and two of NetworKit's methods.

The seeds are left out of both the answer and the truth. Every method gets the same draws, and each has one
set of settings for all the data. On news the default also follows which articles mention whom, so a further
row gives it only the edges, as the others have.
"""

import gzip
import random
from collections import Counter, defaultdict
from statistics import mean

import numpy as np
import pytest

from newsweave.entities import PERSON, PLACE, type_of
from newsweave.files.edges import read_edges
from newsweave.identity.learning import Learner
from newsweave.mining.expansion.methods import Expander
from newsweave.mining.expansion.network import Network, NetworkBuilder
from newsweave.mining.graph.arrays import Graph
from newsweave.rules import Rules
from tests.support import corpora, needs
from tests.support.figures import Figure

DRAWS = 10
COMMUNITIES = 100
GRAPH_SEEDS = 3


def measure():
    pytest.importorskip("networkit", reason="NetworKit is not installed; it comes with the `eval` extra")
    yield from _on_news()
    for name in ("email-eu-core", "amazon-clare", "com-dblp"):
        yield from _on_graph(name)


def _on_news():
    network, sports, known = _bbc_sport()
    people = set().union(*sports.values())
    default, edges_only = (
        _ours(Expander(network), "default"),
        _ours(Expander(Network(network.graph)), "default"),
    )
    methods = {"default": default, "default, on the edges only": edges_only} | _peers(network.graph)
    # Well-known seeds are found early, so the published estimate of recall is high and its cut-off strict.
    methods["published method, beta 5"] = _ours(Expander(network), "published", beta=5)

    def tasks(right, wrong=0):
        draw = random.Random(right)
        return [
            (draw.sample(sorted(truth & known), right) + draw.sample(sorted(known - truth), wrong), truth)
            for truth in sports.values()
            for _ in range(DRAWS)
        ]

    for count in (20, 5):
        for name, method in methods.items():
            goal = 0.86 if (count, name) == (20, "default") else None
            yield _figure(f"BBC Sport, {count} seeds: {name}", method, tasks(count), people, at_least=goal)
    yield _figure("BBC Sport, 1 seed: default", default, tasks(1), people)
    yield _figure("BBC Sport, 18 seeds and 2 wrong ones: default", default, tasks(18, 2), people)
    yield _figure("BBC Sport, 4 seeds and 1 wrong one: default", default, tasks(4, 1), people)


def _bbc_sport():
    """The network of people and organisations, each sport's people, and those in three or more articles."""
    records, labels = corpora.records("bbcsport"), corpora.labels("bbcsport")
    learner, builder, votes = Learner(), NetworkBuilder(), defaultdict(Counter)
    for record in records:
        learner.add(record)
    for record in map(Rules(learner.learned()).resolve, records):
        builder.add(record)
        for entity in record.names:
            votes[entity][labels[record.id]] += 1
    network = builder.network()
    network = network.among(np.array([type_of(node) != PLACE for node in network.graph.nodes]))
    sports, known = {label: set() for label in sorted(set(labels.values()))}, set()
    for number, node in enumerate(network.graph.nodes):
        if type_of(node) == PERSON and network.graph.degrees[number]:
            sports[votes[node].most_common(1)[0][0]].add(number)
            if votes[node].total() >= 3:
                known.add(number)
    return network, sports, known


def _on_graph(name):
    graph = Graph.from_edges(read_edges(needs.data(f"graphs/{name}.edges.gz")))
    with gzip.open(needs.data(f"graphs/{name}.communities.gz"), "rt") as lines:
        listed = [{graph.number[node] for node in line.split() if node in graph.number} for line in lines]
    communities = sorted({tuple(sorted(members)) for members in listed if len(members) > GRAPH_SEEDS})
    draw = random.Random(0)
    chosen = draw.sample(communities, min(COMMUNITIES, len(communities)))
    tasks = [(draw.sample(members, GRAPH_SEEDS), set(members)) for members in chosen]
    everyone, label = set(range(len(graph))), f"{name}, {GRAPH_SEEDS} seeds"
    peers = [_figure(f"{label}: {peer}", method, tasks, everyone) for peer, method in _peers(graph).items()]
    goal = round(max(peer.value for peer in peers) - 0.03, 3)
    yield _figure(
        f"{label}: default", _ours(Expander(Network(graph)), "default"), tasks, everyone, at_least=goal
    )
    yield from peers


def _ours(expander, method, beta=1.0):
    return lambda seeds: expander.expand(seeds, method=method, beta=beta).members.tolist()


def _peers(graph):
    import networkit

    theirs, once = networkit.Graph(len(graph), weighted=True), graph.sources < graph.indices
    ends = graph.sources[once].astype(np.uint64), graph.indices[once].astype(np.uint64)
    theirs.addEdges((graph.weights[once], ends))
    expander = Expander(Network(graph))
    return {
        "published method": _ours(expander, "published"),
        "PageRank with a sweep": _ours(expander, "pagerank"),
        "NetworKit TCE": lambda seeds: networkit.scd.TCE(theirs).expandOneCommunity(seeds),
        "NetworKit LFMLocal": lambda seeds: networkit.scd.LFMLocal(theirs).expandOneCommunity(seeds),
    }


def _figure(name, method, tasks, scored, at_least=None):
    rows = []
    for seeds, truth in tasks:
        found, wanted = scored.intersection(method(seeds)).difference(seeds), truth.difference(seeds)
        right = len(found & wanted)
        rows.append((2 * right / (len(found) + len(wanted)), right / max(len(found), 1), right / len(wanted)))
    f1, precision, recall = (mean(column) for column in zip(*rows, strict=True))
    return Figure(name, f1, "F1", at_least=at_least, detail=f"precision {precision:.2f}, recall {recall:.2f}")
