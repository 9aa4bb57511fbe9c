"""From covers to the communities that a reader sees."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from newsweave.communities import Community, Evidence, Member
from newsweave.display import moment
from newsweave.entities import Entity, type_of
from newsweave.mining.communities.coverage import Coverage
from newsweave.mining.communities.methods import ranking
from newsweave.mining.communities.themes import sentence_scores, themes, title
from newsweave.mining.graph.arrays import Graph
from newsweave.mining.graph.cover import CORE, Cover
from newsweave.records import Record

EVIDENCE = 3

_ARTICLES_TRIED = 8
# A whole sentence. Shorter is a label or a score, longer a list, and one without its stop a headline.
_READABLE = re.compile(r""".{40,360}(?<!\.)[.!?]["”’')]*""", re.DOTALL)
# Sentences with this share of their words in common say the same.
_ALIKE = 0.6


def describe(
    coverage: Coverage, ids: Sequence[str], entities: Mapping[str, Entity], record: Callable[[str], Record]
) -> Iterator[Community]:
    """`entities` must hold every member, and `record` give any article as it is counted."""
    if not ids:
        return
    news, cover = coverage.news, coverage.cover
    centrality = cover.centrality(news.first, news.second, news.weights)
    terms = themes(coverage)
    sentences = sentence_scores(coverage, centrality, terms)
    counts = coverage.article_counts.tolist()
    for group, members in enumerate(_members(cover, centrality, lambda node: entities[news.entities[node]])):
        yield Community(
            id=ids[group],
            title=title([member.name for member in members[:3]]),
            theme=[news.terms[term] for term in terms[group]],
            members=members,
            articles=counts[group],
            activity=coverage.activity(group),
            evidence=_evidence(_candidates(coverage, sentences, group), record),
        )


def describe_graph(graph: Graph, cover: Cover) -> list[Community]:
    """The communities of a graph that has no articles behind it, the heaviest first."""

    def entity(node: int) -> Entity:
        name = graph.nodes[node]
        return Entity(name, name, type_of(name) if ":" in name else "node")

    once = graph.sources < graph.indices
    centrality = cover.centrality(graph.sources[once], graph.indices[once], graph.weights[once])
    members = list(_members(cover, centrality, entity))
    order = ranking(cover, np.bincount(cover.groups, centrality, len(cover)))
    return [
        Community(
            id=f"g{rank}", title=title([each.name for each in members[group][:3]]), members=members[group]
        )
        for rank, group in enumerate(order.tolist(), 1)
    ]


def _members(
    cover: Cover, centrality: NDArray[Any], entity: Callable[[int], Entity]
) -> Iterator[list[Member]]:
    order = np.lexsort([-centrality, cover.groups])
    nodes, core = cover.nodes[order].tolist(), (cover.roles.data[order] & CORE > 0).tolist()
    for span in map(cover.span, range(len(cover))):
        listed = zip(map(entity, nodes[span]), core[span], strict=True)
        yield [Member(each.id, each.name, each.type, in_core) for each, in_core in listed]


def _candidates(coverage: Coverage, scores: Any, group: int) -> dict[str, list[int]]:
    """The articles with the best sentences, and the positions of those, all with the best first."""
    news, row = coverage.news, slice(scores.indptr[group], scores.indptr[group + 1])
    sentences, values = scores.indices[row], scores.data[row].round(6)
    articles, positions = news.article_of_sentence[sentences], news.position_of_sentence[sentences]
    order = np.lexsort([positions, news.digests[articles], -values])
    candidates: dict[str, list[int]] = {}
    for article, position in zip(articles[order].tolist(), positions[order].tolist(), strict=True):
        if len(candidates) == _ARTICLES_TRIED:
            break
        candidates.setdefault(news.articles[article], []).append(position)
    return candidates


def _evidence(candidates: dict[str, list[int]], record: Callable[[str], Record]) -> list[Evidence]:
    """A readable sentence from each of several articles; failing any, the best whatever it is."""
    chosen: list[Evidence] = []
    spare: list[Evidence] = []
    for article, positions in candidates.items():
        found = record(article)
        # A rule made since the article was counted may have taken sentences out of it.
        texts = [found.sentences[position].text for position in positions if position < len(found.sentences)]
        fresh = (text for text in texts if not any(_alike(text, other.sentence) for other in chosen))
        if text := next((text for text in fresh if _READABLE.fullmatch(text)), None):
            chosen.append(_quoted(found, text))
        elif texts and not spare:
            spare.append(_quoted(found, texts[0]))
        if len(chosen) == EVIDENCE:
            break
    return chosen or spare


def _quoted(record: Record, sentence: str) -> Evidence:
    return Evidence(sentence, record.id, record.url, record.title, record.outlet(), moment(record.published))


def _alike(first: str, second: str) -> bool:
    ours, theirs = set(first.lower().split()), set(second.lower().split())
    return len(ours & theirs) >= _ALIKE * len(ours | theirs)
