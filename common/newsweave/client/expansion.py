"""Growing a seed set once."""

import os
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from itertools import chain
from typing import NamedTuple

import msgspec

from newsweave.client.session import Session
from newsweave.entities import ORG, PERSON, PLACE, Entity
from newsweave.errors import BadInput, NotFound, UnknownName
from newsweave.live.news import StoredNews
from newsweave.mining.expansion import METHODS
from newsweave.mining.expansion.question import Answer, Member, Question, Reason
from newsweave.periods import Bound
from newsweave.settings import Settings

Describe = Callable[[Sequence[str]], list[Entity]]

_TIES_SHOWN = 3
# How many unknown seeds an error names.
_NAMED = 10


class ScoredEntity(Entity, frozen=True):
    """A member or a candidate, with the members that tie it in most strongly."""

    score: float
    ties: list[Entity]
    seed: bool = False
    # From the default method on news: the seed that it is most like, and why it is a member, in words.
    like: Entity | None = None
    why: str = ""


class UnknownSeed(msgspec.Struct, frozen=True):
    """A name that fits no entity, or several."""

    name: str
    suggestions: list[str]
    ambiguous: bool = False

    def __str__(self) -> str:
        return str(UnknownName(self.name, self.suggestions, ambiguous=self.ambiguous))


class Expanded(msgspec.Struct, frozen=True):
    """The members, best first and without the seeds. Only the published method estimates its own quality."""

    members: list[ScoredEntity]
    seeds: list[Entity]
    unknown: list[UnknownSeed]
    # Seeds that were set aside because the others hardly lead to them.
    outliers: list[Entity]
    method: str
    estimated_precision: float | None = None
    estimated_recall: float | None = None
    without: list[Entity] = []


class _Source(NamedTuple):
    """The news, or a file of edges."""

    find: Callable[[str], str]
    describe: Describe
    expand: Callable[[Question], Answer]
    skipped: Sequence[str] = ()


class Expansion(Session):
    def expand(
        self,
        names: Iterable[str],
        *,
        method: str = "default",
        types: Sequence[str] = (),
        beta: float = 1.0,
        edges: str | os.PathLike[str] | None = None,
        random_seed: int = 0,
        limit: int | None = None,
        without: Iterable[str] = (),
        since: Bound = None,
        until: Bound = None,
    ) -> Expanded:
        """The rest of the community that the named seeds belong to, in the news or in a file of edges.

        A `beta` above 1 favours recall, and one below 1 precision. `types` limits the members, not the paths
        that lead to them. `without` names some who do not belong, which counts against those like them too.
        Unknown seeds are reported in the result; if none is known, that is an error.
        """
        check_method(method, beta)
        source = self._in_news(since, until) if edges is None else _in_file(edges, since or until)
        if edges is None:
            types = checked_types(types, self.settings)
        seeds, unknown = _found(names, source.find)
        excluded = list(dict.fromkeys(map(source.find, distinct_names(without))))
        if both := source.describe([entity for entity in excluded if entity in seeds]):
            raise BadInput(f"{both[0].name} cannot be both a seed and left out.")
        if len(seeds) == 1 and method not in ("default", "pagerank"):
            raise BadInput(
                "The published method needs two seeds or more, as it holds some out; try the default."
            )
        answer = source.expand(Question(seeds, excluded, method, types, source.skipped, beta, random_seed))
        return Expanded(
            members=scored(answer.members[:limit], source.describe),
            seeds=source.describe(seeds),
            unknown=unknown,
            outliers=source.describe(answer.outliers),
            method=method,
            estimated_precision=answer.precision,
            estimated_recall=answer.recall,
            without=source.describe(excluded),
        )

    def _in_news(self, since: Bound, until: Bound) -> _Source:
        names, news = self.store.names, StoredNews(self.store, self.period(since, until))
        return _Source(names.find, names.entities, news.expand, self.settings.mining_skip_types)


def _in_file(edges: str | os.PathLike[str], bound: Bound) -> _Source:
    from newsweave.files.edges import read_edges
    from newsweave.files.nodes import node_entity, node_named
    from newsweave.mining.expansion.methods import expand_on_graph
    from newsweave.mining.graph.arrays import Graph

    if bound:
        raise BadInput("A file of edges has no dates, so since and until cannot be used with it.")
    graph = Graph.from_edges(read_edges(edges))
    return _Source(
        lambda name: node_named(name, graph.nodes),
        lambda nodes: list(map(node_entity, nodes)),
        lambda question: expand_on_graph(graph, question),
    )


def scored(members: Sequence[Member], describe: Describe, seeds: Collection[str] = ()) -> list[ScoredEntity]:
    """Put names to ids."""
    ties = [member.ties[:_TIES_SHOWN] for member in members]
    cited = [(reason.like, *reason.listed) for member in members if (reason := member.reason)]
    ids = list({*(member.entity for member in members), *chain(*ties, *cited)})
    named = dict(zip(ids, describe(ids), strict=True))
    return [
        ScoredEntity(
            entity,
            named[entity].name,
            named[entity].type,
            score,
            [named[tie] for tie in tied],
            entity in seeds,
            named[reason.like] if reason else None,
            _in_words(reason, named) if reason else "",
        )
        for (entity, score, reason, _), tied in zip(members, ties, strict=True)
    ]


def _in_words(reason: Reason, named: Mapping[str, Entity]) -> str:
    parts = []
    if reason.listed:
        parts.append(f"listed with {' and '.join(named[seed].name for seed in reason.listed)}")
    else:
        parts.append(f"{'nearest to' if reason.field else 'most like'} {named[reason.like].name}")
    if reason.title:
        parts.append(f'also called "{reason.title}"')
    articles = f"{reason.shared:,} of {reason.articles:,} article{'s' * (reason.articles != 1)}"
    parts.append(f"{articles} in the seeds' field" if reason.field else f"with a seed in {articles}")
    return "; ".join(parts)


def check_method(method: str, beta: float) -> None:
    if method not in METHODS:
        raise BadInput(f'"{method}" is not a method of expansion; the methods are {", ".join(METHODS)}.')
    if not 0.01 <= beta <= 100:
        raise BadInput(f"beta must lie between 0.01 and 100, which {beta:g} does not.")


def checked_types(types: Iterable[str], settings: Settings) -> tuple[str, ...]:
    known = dict.fromkeys([PERSON, ORG, PLACE, *(pattern.type for pattern in settings.patterns)])
    chosen = tuple(dict.fromkeys(kind.lower() for kind in types))
    for kind in chosen:
        if kind not in known:
            raise BadInput(f'"{kind}" is not a type of entity; the types are {", ".join(known)}.')
    return chosen


def distinct_names(names: Iterable[str]) -> list[str]:
    """With single spaces, and without blanks and repeats. A lone string is one name."""
    tidied = (" ".join(name.split()) for name in ([names] if isinstance(names, str) else names))
    return list(dict.fromkeys(filter(None, tidied)))


def _found(names: Iterable[str], find: Callable[[str], str]) -> tuple[list[str], list[UnknownSeed]]:
    seeds, unknown = [], []
    for name in distinct_names(names):
        try:
            seeds.append(find(name))
        except UnknownName as error:
            unknown.append(UnknownSeed(name, error.suggestions, error.ambiguous))
    if not seeds and not unknown:
        raise BadInput("Name at least one seed to expand from.")
    if not seeds:
        rest = [f"Nor are the other {len(unknown) - _NAMED} known."] if len(unknown) > _NAMED else []
        raise NotFound(" ".join(["There is no usable seed.", *map(str, unknown[:_NAMED]), *rest]))
    return list(dict.fromkeys(seeds)), unknown
