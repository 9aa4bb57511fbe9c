"""Expansion F1 from a few seeds, beside the published method, PageRank and two of NetworKit's methods.

The seeds are left out of both the answer and the truth. Every method gets the same draws, and each has one
set of settings for all the data. "Walks" is the default for plain graphs, given only the edges of the news.
"""

import gzip
import random
from collections import Counter, defaultdict
from statistics import mean

import numpy as np
import pytest

from newsweave.entities import PERSON, PLACE, type_of
from newsweave.files.edges import read_edges
from newsweave.mining.expansion.methods import Expander
from newsweave.mining.expansion.news import expand_on_news
from newsweave.mining.expansion.question import Question
from newsweave.mining.graph.arrays import Graph
from newsweave.rules import Rules
from tests.support import corpora, keys, needs
from tests.support.figures import Figure
from tests.support.industries import industries
from tests.support.loaded import learned_from
from tests.support.shelf import Shelf

DRAWS = 10
CIRCLE_SEEDS = 4
COMMUNITIES = 100
GRAPH_SEEDS = 3
PAGERANK = "PageRank with a sweep"
# What the default gave on each plain graph in the first release, less 0.02.
GRAPH_GOALS = {"email-eu-core": 0.397, "amazon-clare": 0.818, "com-dblp": 0.569}


def measure():
    pytest.importorskip("networkit", reason="NetworKit is not installed; it comes with the `eval` extra")
    alone = yield from on_circles()
    yield from on_industries()
    yield from on_bbc_sport()
    for name in GRAPH_GOALS:
        yield from on_graph(name)
    yield from on_more_news(alone)


def on_circles():
    records = _counted("us-politics-2018")
    shelf, tasks, graph = Shelf(records), _circle_tasks(keys.circles(records)), _graph_of(records)
    label, default = f"us-politics-2018, circles from {CIRCLE_SEEDS} seeds", _default(shelf)
    answers = [default(seeds) for _, seeds in tasks]
    rows = [circle.score(found, seeds) for (circle, seeds), found in zip(tasks, answers, strict=True)]
    overall = _figure(f"{label}: default", rows, at_least=0.65)
    yield overall
    held_out = [row for number, row in enumerate(rows) if number // DRAWS % 2]
    yield _figure("  on the five circles that had no part in tuning", held_out)

    struck, excluded = [], []
    for (circle, seeds), found in zip(tasks, answers, strict=True):
        judged = [each for each in found if type_of(each) == circle.type and each not in circle.near]
        if wrong := [each for each in judged if each not in circle.named][:2]:
            struck.append(circle.score(set(found).difference(wrong), seeds))
            excluded.append(circle.score(default(seeds, wrong), seeds))
    baseline = _figure(f"  of {len(struck)} answers with a wrong name: the first two struck out", struck)
    yield baseline
    yield _figure("  the same two excluded", excluded, at_least=round(baseline.value, 3))

    for name, method in _on_edges(graph).items():
        yield _figure(f"{label}: {name}", [circle.score(method(seeds), seeds) for circle, seeds in tasks])
    return overall.value


def on_industries():
    records = _counted("business-2019")
    tasks = _circle_tasks(industries(records))
    for name, method in ({"default": _default(Shelf(records))} | _on_edges(_graph_of(records))).items():
        rows = [circle.score(method(seeds), seeds) for circle, seeds in tasks]
        yield _figure(f"business-2019, industries from {CIRCLE_SEEDS} seeds: {name}", rows)


def on_more_news(alone):
    records = _counted("us-politics-2017", "us-politics-2018")
    default = _default(Shelf(records))
    rows = [circle.score(default(seeds), seeds) for circle, seeds in _circle_tasks(keys.circles(records))]
    yield _figure("us-politics-2017 and -2018, the same circles: default", rows, round(alone - 0.05, 3))


def on_bbc_sport():
    records, labels = _counted("bbcsport"), corpora.labels("bbcsport")
    graph, default, votes = _graph_of(records), _default(Shelf(records)), defaultdict(Counter)
    for record in records:
        for entity in record.names:
            votes[entity][labels[record.id]] += 1
    people = {node for node in graph.nodes if type_of(node) == PERSON}
    known = {person for person in people if votes[person].total() >= 3}
    sports = [
        {person for person in people if votes[person].most_common(1)[0][0] == sport}
        for sport in sorted(set(labels.values()))
    ]

    def scores(method, right, wrong=0):
        draw = random.Random(right)
        tasks = [
            (draw.sample(sorted(truth & known), right) + draw.sample(sorted(known - truth), wrong), truth)
            for truth in sports
            for _ in range(DRAWS)
        ]
        return [_score(people.intersection(method(seeds)), seeds, truth) for seeds, truth in tasks]

    methods = _on_edges(graph) | _networkit(graph)
    # Well-known seeds are found early, so the published estimate of recall is high and its cut-off strict.
    methods["published method, beta 5"] = _ours(Expander(graph), "published", beta=5)
    for count in (20, 5):
        label = f"BBC Sport, {count} seeds"
        peers = {name: _figure(f"{label}: {name}", scores(method, count)) for name, method in methods.items()}
        goal = 0.88 if count == 20 else round(peers[PAGERANK].value, 3)
        yield _figure(f"{label}: default", scores(default, count), at_least=goal)
        yield from peers.values()
    yield _figure("BBC Sport, 2 seeds: default", scores(default, 2))
    yield _figure("BBC Sport, 1 seed: default", scores(default, 1))
    yield _figure("BBC Sport, 18 seeds and 2 wrong ones: default", scores(default, 18, 2))
    yield _figure("BBC Sport, 4 seeds and 1 wrong one: default", scores(default, 4, 1))


def on_graph(name):
    graph = Graph.from_edges(read_edges(needs.data(f"graphs/{name}.edges.gz")))
    with gzip.open(needs.data(f"graphs/{name}.communities.gz"), "rt") as lines:
        listed = [{node for node in line.split() if node in graph.number} for line in lines]
    communities = sorted({tuple(sorted(members)) for members in listed if len(members) > GRAPH_SEEDS})
    draw = random.Random(0)
    chosen = draw.sample(communities, min(COMMUNITIES, len(communities)))
    tasks = [(draw.sample(members, GRAPH_SEEDS), set(members)) for members in chosen]
    for title, method in (_on_edges(graph, "default") | _networkit(graph)).items():
        rows = [_score(method(seeds), seeds, truth) for seeds, truth in tasks]
        goal = GRAPH_GOALS[name] if title == "default" else None
        yield _figure(f"{name}, {GRAPH_SEEDS} seeds: {title}", rows, at_least=goal)


def _counted(*names):
    records = [record for name in names for record in corpora.records(name)]
    return list(map(Rules(learned_from(records)).resolve, records))


def _graph_of(records):
    pairs = (each for record in records for each in record.pairs().items())
    return Graph.from_edges((*pair, count) for pair, count in pairs if PLACE not in map(type_of, pair))


def _circle_tasks(circles):
    draw = random.Random(0)
    return [
        (circle, draw.sample(circle.entities(), CIRCLE_SEEDS)) for circle in circles for _ in range(DRAWS)
    ]


def _default(shelf):
    def expand(seeds, without=()):
        return [
            each.entity for each in expand_on_news(shelf, Question(seeds, without, skipped=[PLACE])).members
        ]

    return expand


def _on_edges(graph, default="walks"):
    expander = Expander(graph)
    return {
        default: _ours(expander, "default"),
        "published method": _ours(expander, "published"),
        PAGERANK: _ours(expander, "pagerank"),
    }


def _ours(expander, method, beta=1.0):
    return _by_name(expander.graph, lambda seeds: expander.expand(seeds, method=method, beta=beta).members)


def _networkit(graph):
    import networkit

    theirs, once = networkit.Graph(len(graph), weighted=True), graph.sources < graph.indices
    ends = graph.sources[once].astype(np.uint64), graph.indices[once].astype(np.uint64)
    theirs.addEdges((graph.weights[once], ends))
    scd = networkit.scd
    return {
        "NetworKit TCE": _by_name(graph, lambda seeds: scd.TCE(theirs).expandOneCommunity(seeds)),
        "NetworKit LFMLocal": _by_name(graph, lambda seeds: scd.LFMLocal(theirs).expandOneCommunity(seeds)),
    }


def _by_name(graph, method):
    number = graph.number
    return lambda seeds: [graph.nodes[node] for node in method([number[s] for s in seeds if s in number])]


def _score(found, seeds, truth):
    found, wanted = set(found).difference(seeds), truth.difference(seeds)
    right = len(found & wanted)
    return 2 * right / (len(found) + len(wanted)), right / max(len(found), 1), right / len(wanted)


def _figure(name, rows, at_least=None):
    f1, precision, recall = (mean(column) for column in zip(*rows, strict=True))
    return Figure(name, f1, "F1", at_least=at_least, detail=f"precision {precision:.2f}, recall {recall:.2f}")
