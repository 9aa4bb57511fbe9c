"""100 boosted grower runs on com-dblp, against a plain heapq grower on networkx.

Both grow the same splits of 20 seeds from a known community, until every held-out seed is found, and must
add the same nodes in the same order. Ours is timed as the whole of `boost`, with its tables and its vote.
Loading the graph and compiling are left out.
"""

import gzip
import random
import time

import numpy as np

from newsweave.files.edges import read_edges
from newsweave.mining.expansion.boosting import RUNS, boost, starts
from newsweave.mining.expansion.grower import Grower
from newsweave.mining.graph.arrays import Graph
from tests.support import needs
from tests.support.figures import Figure
from tests.support.growers import PlainGrower, as_networkx

SEEDS = 20
SMALLEST_COMMUNITY = 100
# The plain grower's turn ends after this long, and both are then compared on the runs that it finished.
BUDGET_SECONDS = 75


def measure():
    graph = Graph.from_edges(read_edges(needs.data("graphs/com-dblp.edges.gz")))
    seeds = _seeds(graph)
    p = len(seeds) / len(graph)
    plain, ours = PlainGrower(as_networkx(graph), "binomial", p), Grower(graph, "binomial", p=p)
    runs = insertions = baseline = 0
    for start in starts(seeds, RUNS, 0):
        validation = np.setdiff1d(seeds, start)
        started = time.process_time()
        expected = plain.grow(start, validation.tolist())
        baseline += time.process_time() - started
        assert ours.grow(np.array(start), until=validation).tolist() == expected
        runs, insertions = runs + 1, insertions + len(expected)
        if baseline > BUDGET_SECONDS:
            break
    started = time.process_time()
    boost(graph, seeds, runs=runs)
    seconds = time.process_time() - started
    yield Figure(
        "boosted grower runs on com-dblp: speed / a heapq grower on networkx",
        baseline / seconds,
        "x",
        at_least=20,
        detail=f"{seconds:.2f} s against {baseline:.1f} s for {runs} runs, {insertions:,} insertions",
    )


def _seeds(graph):
    with gzip.open(needs.data("graphs/com-dblp.communities.gz"), "rt") as lines:
        large = [members for members in map(str.split, lines) if len(members) >= SMALLEST_COMMUNITY]
    draw = random.Random(0)
    return np.array(sorted(graph.number[node] for node in draw.sample(draw.choice(large), SEEDS)))
