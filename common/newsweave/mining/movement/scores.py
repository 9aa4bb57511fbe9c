"""How much of a period's news belongs to a community, and how far that is from what was usual."""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Set
from typing import TypeVar

Key = TypeVar("Key", bound=Hashable)
# For each article of something, how much of the article it is: above 0, and at most 1.
Shares = dict[str, float]

# What had no news before might have had some by chance.
_NEVER_NONE = 0.8
# Orders those that did not rise at all.
_STEADY = 0.01
_NONE = frozenset[str]()


def shares_by_community(
    articles: Iterable[tuple[str, Mapping[tuple[str, str], int]]],
    memberships: Mapping[str, Set[str]],
    guests: Mapping[str, Set[str]],
) -> dict[str, Shares]:
    """A community's share of an article is the part of the article's pairs that lies within it.

    A pair of two of its `guests` does not, as that is news of their own communities.

    >>> shares_by_community([("x", {("a", "b"): 3, ("a", "z"): 1})], {"a": {"c1", "c2"}, "b": {"c1"}}, {})
    {'c1': {'x': 0.75}}
    """
    shares: dict[str, Shares] = defaultdict(dict)
    for article, pairs in articles:
        inside: Counter[str] = Counter()
        for (first, second), count in pairs.items():
            for community in memberships.get(first, _NONE) & memberships.get(second, _NONE):
                if not {first, second} <= guests.get(community, _NONE):
                    inside[community] += count
        total = sum(pairs.values())
        for community, count in inside.items():
            shares[community][article] = count / total
    return dict(shares)


def movement(observed: float, usual: float) -> float:
    """How surprising a rise in news is (half its Poisson deviance), plus a little for the amount itself.

    Twenty articles where five are usual beat five where none are, and those beat thirty where thirty are.

    >>> [round(movement(*each)) for each in [(20, 5), (5, 0), (30, 30)]]
    [11, 5, 0]
    """
    expected = usual + _NEVER_NONE
    surprise = observed * math.log(observed / expected) - (observed - expected) if observed > expected else 0
    return surprise + _STEADY * observed


def varied(
    candidates: Mapping[Key, Shares], score: Callable[[Key, float], float], told: float
) -> Iterator[Key]:
    """The candidates, best first, where one story does not fill every place.

    `score` is given the sum of a candidate's shares. Once a candidate is chosen, each of its articles counts
    for less with the others: they lose `told` times the part of their share that the chosen ones match.

    >>> stories = {"trial": {"x": 1, "y": 1, "z": 1}, "jury": {"x": 1, "y": 1}, "flood": {"w": 1}}
    >>> list(varied(stories, lambda story, news: news, told=0.8))
    ['trial', 'flood', 'jury']
    """
    waiting, taken = dict(candidates), dict[str, float]()

    def fresh(key: Key) -> float:
        return sum(
            share - told * min(share, taken.get(article, 0)) for article, share in waiting[key].items()
        )

    while waiting:
        best = max(waiting, key=lambda key: score(key, fresh(key)))
        for article, share in waiting.pop(best).items():
            taken[article] = taken.get(article, 0) + share
        yield best
