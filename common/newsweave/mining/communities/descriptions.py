"""From groups to the communities that a reader sees."""

import re
from collections.abc import Mapping, Sequence
from itertools import combinations
from math import comb

import numpy as np
from msgspec.structs import replace

from newsweave.communities import Beat, Community, Evidence, Member
from newsweave.display import moment
from newsweave.entities import PERSON, PLACE, Entity, slug, slug_of, type_of
from newsweave.languages.english.phrases import stem
from newsweave.mining.communities.groups import Group
from newsweave.mining.communities.themes import THEMES, themes
from newsweave.mining.communities.tracking import standing_at
from newsweave.mining.graph.arrays import Graph
from newsweave.mining.graph.cover import CORE, Cover
from newsweave.records import Record, Sentence

EVIDENCE = 3
# A beat is described by this many of its communities.
BEAT_SOURCES = 6

# A whole sentence. Shorter is a label or a score, longer a list, and one without its stop a headline.
_READABLE = re.compile(r""".{40,360}(?<!\.)[.!?]["”’')]*""", re.DOTALL)
# Sentences with this share of their words in common say the same.
_ALIKE = 0.6
# The source at this rank counts half as much as the first.
_EVENNESS = 10
# A headline with four outsiders counts half.
_OUTSIDER = 0.25


def describe(
    id: str, group: Group, entities: Mapping[str, Entity], records: Mapping[str, Record]
) -> Community:
    """`entities` must hold every member, and `records` the sources that are still there, as counted."""
    sources = [records[article] for article, *_ in group.sources if article in records]
    theme = themes(group.terms, sources, group.members)
    worded = Community(
        id=id, title="", members=[], theme=theme, evidence=evidence(sources, group.members, group.terms)
    )
    if lead := leading_article(sources, group.members, group.terms):
        worded = replace(worded, headline=lead.title, headline_article=lead.id, headline_url=lead.url)
    return recounted(worded, group, entities)


def recounted(community: Community, group: Group, entities: Mapping[str, Entity]) -> Community:
    """The same wording, with the group's present members and counts."""
    members = [_member(entities[each], role) for each, role in zip(group.members, group.roles, strict=True)]
    # A name from one article is too often a passer-by or a slip of the tagger to stand in a title.
    known = [member for member, articles in zip(members, group.appearances, strict=True) if articles >= 2]
    return replace(
        community,
        title=title([member.name for member in (known if len(known) >= 2 else members)[:3]]),
        members=members,
        articles=group.articles,
        activity=group.activity,
    )


def describe_beat(id: str, communities: list[str], articles: int, largest: Sequence[Community]) -> Beat:
    """`largest` are the few communities with the most articles, which give the beat its name."""
    # The first of each community, then the second of each.
    leaders = {each.id: each for rank in range(3) for one in largest for each in one.members[rank : rank + 1]}
    phrases = [phrase for rank in range(THEMES) for one in largest for phrase in one.theme[rank : rank + 1]]
    return Beat(
        id=id,
        title=title([member.name for member in leaders.values()]),
        headline=min(largest, key=lambda each: communities.index(each.id)).headline,
        theme=list({tuple(map(stem, phrase.split())): phrase for phrase in phrases}.values())[:THEMES],
        communities=communities,
        leaders=[Entity(each.id, each.name, each.type) for each in leaders.values()][: 2 * BEAT_SOURCES],
        articles=articles,
    )


def describe_graph(graph: Graph, cover: Cover) -> list[Community]:
    """The communities of a graph that has no articles behind it, the heaviest first."""
    once = graph.sources < graph.indices
    centrality = cover.centrality(graph.sources[once], graph.indices[once], graph.weights[once])
    order = np.lexsort([-centrality, cover.groups])
    names = [graph.nodes[node] for node in cover.nodes[order].tolist()]
    members = [
        _member(Entity(name, name, type_of(name) if ":" in name else "node"), role)
        for name, role in zip(names, cover.roles.data[order].tolist(), strict=True)
    ]
    weights = np.bincount(cover.groups, centrality, len(cover))
    spans = map(
        cover.span, np.lexsort([cover.nodes[cover.roles.indptr[:-1]], -cover.sizes, -weights]).tolist()
    )
    return [
        Community(id=f"g{rank}", title=title(names[span][:3]), members=members[span])
        for rank, span in enumerate(spans, 1)
    ]


def title(names: Sequence[str], *, width: int = 48) -> str:
    """The leading members, three of them if they fit.

    >>> title(["Ada Vance", "Kestrel Bank", "Tom Reyes", "Ines Okafor"])
    'Ada Vance, Kestrel Bank and Tom Reyes'
    """
    if len(names) >= 3 and len(three := f"{names[0]}, {names[1]} and {names[2]}") <= width:
        return three
    return " and ".join(names[:2])


def _member(entity: Entity, role: int) -> Member:
    return Member(entity.id, entity.name, entity.type, bool(role & CORE))


def leading_article(
    sources: Sequence[Record], members: Sequence[str], terms: Mapping[str, float]
) -> Record | None:
    """Of the central articles, the one whose headline best names the leaders and the subject.

    A headline that also names outsiders is partly about something else, and counts for less.
    """
    top = max(terms.values(), default=1)
    worth = {stem(word): score / top / 2 for word, score in terms.items()}
    standing = {member: standing_at(rank) for rank, member in enumerate(members)}
    names = {member: _known_by(member) for member in members}

    def fit(rank: int) -> float:
        record = sources[rank]
        words = set(slug(re.sub(r"['’]s\b", "", record.title)).split("-"))
        # The tagger misses names in a headline whose words all have capitals, so the words count too.
        named = {member for member, name in names.items() if name <= words}
        named.update(*(each.entities() for each in record.sentences[:1] if each.text in record.title))
        leaders = sum(standing.get(each, 0) for each in sorted(named))
        subject = sum(worth.get(each, 0) for each in sorted(set(map(stem, words))))
        outsiders = sum(each not in standing and type_of(each) != PLACE for each in named)
        return (0.5 + min(leaders, 2) + subject) / (1 + _OUTSIDER * outsiders) / (rank + _EVENNESS)

    titled = [rank for rank, record in enumerate(sources) if record.title]
    return sources[max(titled, key=fit)] if titled else None


def _known_by(entity: str) -> set[str]:
    """The words of a name that a headline needs: a surname, or the whole of any other name."""
    words = slug_of(entity).split("-")
    return set(words[-1:] if type_of(entity) == PERSON else words)


def evidence(sources: Sequence[Record], members: Sequence[str], terms: Mapping[str, float]) -> list[Evidence]:
    """A readable sentence from each of several articles; failing any, the best whatever it is."""
    standing = {member: standing_at(rank) for rank, member in enumerate(members)}

    def worth(sentence: Sentence) -> float:
        named = sentence.entities()
        weights = [standing[entity] for entity in named if entity in standing]
        if len(weights) < 2:
            return 0
        ties = sum(one * other for one, other in combinations(weights, 2)) / comb(len(named), 2)
        return float(ties * (2 + len(terms.keys() & sentence.terms)))

    scored = [
        (-score / (rank + _EVENNESS), rank, sentence.text)
        for rank, record in enumerate(sources)
        for sentence in record.sentences
        if len(sentence.mentions) > 1 and (score := worth(sentence))
    ]
    candidates: dict[int, list[str]] = {}
    for _, rank, text in sorted(scored):
        candidates.setdefault(rank, []).append(text)
    chosen: list[Evidence] = []
    spare: list[Evidence] = []
    for rank, texts in candidates.items():
        fresh = (text for text in texts if not any(_alike(text, other.sentence) for other in chosen))
        if readable := next(filter(_READABLE.fullmatch, fresh), None):
            chosen.append(_quoted(sources[rank], readable))
        elif not spare:
            spare.append(_quoted(sources[rank], texts[0]))
        if len(chosen) == EVIDENCE:
            break
    return chosen or spare


def _quoted(record: Record, sentence: str) -> Evidence:
    return Evidence(sentence, record.id, record.url, record.title, record.outlet(), moment(record.published))


def _alike(first: str, second: str) -> bool:
    ours, theirs = set(first.lower().split()), set(second.lower().split())
    return len(ours & theirs) >= _ALIKE * len(ours | theirs)
