"""Who is who: the leading names of dense news against model-labelled keys, and identity B³ on AIDA.

The scores are defined with the data. All three sets were read while the method was built.
"""

import ast
import re
from collections import Counter, defaultdict

from newsweave.entities import ORG, PERSON, slug, type_of
from newsweave.names import identify
from newsweave.rules import Rules
from tests.support import corpora, keys
from tests.support.figures import Figure
from tests.support.loaded import learned_from

LEADING = {"us-politics-2018": 500, "business-2019": 300}
# For scoring only. The Bushes are left out, as their office does not tell them apart.
PRESIDENTS = {"Trump": "donald", "Obama": "barack", "Clinton": "bill", "Reagan": "ronald", "Nixon": "richard"}
_TITLED = re.compile(r"President $")
_OFFICE = re.compile(r" [aA]dministration\b")


def name_scores(corpus, resolved):
    """Clean and kept, the faults behind each, and the leading names that the key lacks."""
    key, directory = keys.names(corpus), keys.Directory(resolved)
    counts = Counter(
        entity for record in resolved for entity in record.names if type_of(entity) in (PERSON, ORG)
    )
    leading = sorted(counts, key=lambda entity: (-counts[entity], entity))[: LEADING[corpus]]
    verdicts = dict.fromkeys(key.junk, "junk") | dict.fromkeys(key.short, "short")
    verdicts |= {name: row[0] for _, row in key.same for name in row}
    by_id = {identify(name, kind): verdict for name, verdict in verdicts.items() for kind in (PERSON, ORG)}
    # An entity may have its id from a name that the key lacks.
    by_id = {directory.find(name, kind): row[0] for kind, row in key.same for name in row} | by_id
    seen, faults, unknown = set(), [], []
    for entity in leading:
        if (verdict := by_id.get(entity)) is None:
            unknown.append(entity)
        elif verdict in ("junk", "short") or verdict in seen:
            faults.append(entity)
        seen.add(verdict)
    taken, lost = set(), []
    for kind, row in key.same:
        entity = next(filter(None, (directory.find(name, kind) for name in row)), None)
        if entity is None or entity in taken:
            lost.append(f"{row[0]} ({entity})")
        taken.add(entity)
    return (
        1 - len(faults) / (len(leading) - len(unknown)),
        1 - len(lost) / len(key.same),
        faults,
        lost,
        unknown,
    )


def presidents(records, learned):
    """Where the mentions like "President Trump" and "the Obama administration" go: right, or to which id."""
    outcomes, rules = Counter(), Rules(learned)
    for record in records:
        mentions = [
            (sentence.text, mention) for sentence in record.sentences for mention in sentence.mentions
        ]
        boilerplate = getattr(learned.readings.get(record.id), "boilerplate", ())
        for position, ((text, mention), target) in enumerate(
            zip(mentions, rules.targets(record), strict=True)
        ):
            name = text[mention.start : mention.end]
            in_office = _TITLED.search(text[: mention.start]) or _OFFICE.match(text, mention.end)
            if name in PRESIDENTS and in_office and not mention.role:
                right = target == f"person:{PRESIDENTS[name]}-{slug(name)}"
                outcomes["right" if right else "boilerplate" if position in boilerplate else target] += 1
    return outcomes


def aida_clusters(rules):
    """For people and for organisations, the pairs of a linked entity and the product's entity for it."""
    labels, tagged = corpora.labels("aida-train"), corpora.tagged("aida-train")
    starts = {
        article.id: {sentence.text: sentence.start for sentence in reversed(sentences)}
        for article, sentences in zip(corpora.articles("aida-train"), tagged, strict=True)
    }
    votes = defaultdict(Counter)
    for record in map(rules.resolve, corpora.records("aida-train")):
        spans = (
            ast.literal_eval(labels[record.id]) if isinstance(labels[record.id], str) else labels[record.id]
        )
        for sentence in record.sentences:
            offset = starts[record.id][sentence.text]
            for mention in sentence.mentions:
                for start, end, title, kind in spans:
                    if title != "NIL" and start < offset + mention.end and offset + mention.start < end:
                        votes[kind, title, record.id][mention.entity] += 1
    articles = Counter((kind, title) for kind, title, _ in votes)
    return {
        kind: [
            (title, found.most_common(1)[0][0])
            for (each, title, _), found in votes.items()
            if each == kind and articles[kind, title] > 1
        ]
        for kind in (PERSON, ORG)
    }


def b_cubed(items):
    both, true, found = Counter(items), Counter(each for each, _ in items), Counter(each for _, each in items)
    precision = sum(both[item] / found[item[1]] for item in items) / len(items)
    recall = sum(both[item] / true[item[0]] for item in items) / len(items)
    return 2 * precision * recall / (precision + recall), precision


def measure():
    for corpus in LEADING:
        records = corpora.records(corpus)
        rules = Rules(learned := learned_from(records))
        before = name_scores(corpus, list(map(Rules().resolve, records)))[0]
        clean, kept, faults, lost, unknown = name_scores(corpus, list(map(rules.resolve, records)))
        detail = f"{before:.2f} with nothing learned; the key lacks {len(unknown)}; {', '.join(faults[:5])}"
        yield Figure(f"Clean, {corpus}", clean, at_least=0.94, detail=detail)
        yield Figure(f"Kept, {corpus}", kept, at_least=0.98, detail=", ".join(lost[:5]))
        if corpus == "us-politics-2018":
            outcomes = presidents(records, learned)
            detail = f"of {outcomes.total():,}; {outcomes.most_common(4)[1:]}"
            yield Figure(
                "Presidents' mentions that go to them",
                outcomes["right"] / outcomes.total(),
                at_least=0.99,
                detail=detail,
            )
    clusters = aida_clusters(Rules(learned_from(corpora.records("aida-train"))))
    people, precision = b_cubed(clusters[PERSON])
    yield Figure(
        "Identity B³ on aida-train, people", people, at_least=0.975, detail=f"{len(clusters[PERSON]):,} items"
    )
    yield Figure("Identity B³ precision on aida-train, people", precision, at_least=0.99)
    yield Figure(
        "Identity B³ on aida-train, organisations",
        b_cubed(clusters[ORG])[0],
        at_least=0.915,
        detail=f"{len(clusters[ORG]):,} items",
    )
