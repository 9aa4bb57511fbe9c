"""The published method: the grower, stopped by held-out seeds, run many times and put to a vote.

Mehler and Skiena, "Expanding Network Communities from Representative Examples", section 4.
"""

from collections import Counter
from collections.abc import Iterator, Sequence

import numpy as np

from newsweave.mining.expansion.grower import Grower
from newsweave.mining.expansion.ranking import Nodes, Ranking, Values, by_falling_score
from newsweave.mining.graph.arrays import Graph

RUNS = 100
_FEWEST_HELD_OUT = 3
# A node with this share of the votes is taken to be a true member: the paper's b = m - epsilon.
_SURE = 0.9
_NEAR_MISS = 0.5


def boost(
    graph: Graph,
    seeds: Nodes,
    *,
    score: str = "binomial",
    beta: float = 1.0,
    runs: int = RUNS,
    random_seed: int = 0,
) -> Ranking:
    """Score each node by its share of the votes, and cut where the estimated F-beta is highest.

    One seed cannot be split into a start and a validation set, and gives no members.
    """
    votes = np.zeros(len(graph))
    chances = np.full(len(graph), runs)
    grower = Grower(graph, score, p=len(seeds) / max(int(np.count_nonzero(graph.degrees)), len(seeds) + 1))
    # Few seeds have few partitions, and one that comes up again would only repeat its run.
    for start, repeats in Counter(starts(seeds, runs, random_seed)).items():
        validation = np.setdiff1d(seeds, start)
        added = grower.grow(np.array(start), until=validation)
        insertions = (np.flatnonzero(np.isin(added, validation)) + 1).tolist()
        if insertions:
            votes[added[: insertions[stopping_point(insertions) - 1]]] += repeats
        chances[list(start)] -= repeats
    # A seed can be voted for only in the runs that hold it out.
    shares = votes / np.maximum(chances, 1)
    nodes = by_falling_score(shares, seeds)
    if not len(nodes):
        return Ranking(nodes, shares[nodes], 0)
    cutoffs, precision, recall = estimates(shares[nodes], shares[seeds])
    best = int(np.argmax(f_measure(precision, recall, beta)))
    size = int(np.count_nonzero(shares[nodes] >= cutoffs[best]))
    nodes = nodes[shares[nodes] >= _NEAR_MISS * cutoffs[best]]
    return Ranking(nodes, shares[nodes], size, precision=float(precision[best]), recall=float(recall[best]))


def starts(seeds: Nodes, runs: int, random_seed: int) -> Iterator[tuple[int, ...]]:
    """The seeds that each run grows from. Half are held out for validation, and three where possible."""
    random = np.random.default_rng(random_seed)
    held_out = min(max(_FEWEST_HELD_OUT, len(seeds) // 2), len(seeds) - 1)
    for _ in range(runs):
        yield tuple(sorted(random.permutation(seeds)[held_out:].tolist()))


def stopping_point(insertions: Sequence[int]) -> int:
    """After how many validation members to stop, given the insertions that found them.

    The intervals between finds are split into a first and a second phase, so that the sum of each phase's
    absolute deviations from its mean is least.

    >>> stopping_point([3, 7, 10, 11, 16, 18, 21, 120, 203, 290, 387, 506])
    7
    """
    intervals = np.diff(insertions, prepend=0)
    count = len(intervals)
    splits = np.arange(1, count + 1)
    first_means = np.asarray(insertions) / splits
    second_means = (insertions[-1] - np.asarray(insertions)) / np.maximum(count - splits, 1)
    means = np.where(np.tri(count, dtype=np.bool_), first_means[:, None], second_means[:, None])
    deviations = np.abs(intervals - means).sum(axis=1).round(9)
    # Where splits are equally good the latest is taken, so even intervals mean that no second phase began.
    return count - int(np.argmin(deviations[::-1]))


def estimates(others: Values, validation: Values) -> tuple[Values, Values, Values]:
    """Each cut-off of the vote, falling, with the precision and recall that the validation members imply.

    With C the nodes at or above the cut-off, V the validation members and f their share of the sure members:
    recall = |C ∩ V| / |V| and precision = |C ∩ V| / (f·|C|). The paper's formula multiplies by f, but
    |C ∩ V| / f is what estimates the true members in C.
    """
    everyone = np.sort(np.concatenate([others, validation]))
    cutoffs = np.unique(everyone[(everyone > 0) & (everyone <= others.max())])[::-1]
    sizes = len(everyone) - np.searchsorted(everyone, cutoffs)
    found = len(validation) - np.searchsorted(np.sort(validation), cutoffs)
    sure = max(int(np.count_nonzero(cutoffs >= min(_SURE, validation.max()))) - 1, 0)
    precision = np.minimum(1, found / sizes / (found[sure] / sizes[sure]))
    return cutoffs, precision, found / len(validation)


def f_measure(precision: Values, recall: Values, beta: float) -> Values:
    """F = (1 + beta²)·precision·recall / (beta²·precision + recall), and 0 where both are 0."""
    return (1 + beta**2) * precision * recall / np.maximum(beta**2 * precision + recall, 1e-300)
