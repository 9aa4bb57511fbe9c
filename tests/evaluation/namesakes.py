"""Namesakes: B-cubed F1 of every method on WePS-1, John Smith and pseudo-names, and whom it leaves whole.

A pseudo-name is made by giving one name to several real people of a corpus. The default's thresholds were
chosen with all of these in view, except for every second name of WePS.
"""

import functools
import random
from collections import Counter, defaultdict
from statistics import mean

from newsweave.identity.learned import Learned
from newsweave.identity.namesakes import METHODS
from newsweave.identity.namesakes.grouping import group
from newsweave.live.namesakes import ARTICLES_PER_NAME, LEAST_ARTICLES, large_groups, newest_first
from newsweave.rules import Rules
from tests.support import corpora
from tests.support.figures import Figure
from tests.support.loaded import client_with, learned_from

OTHER_CORPORA = ("bbcsport", "us-politics-2018", "business-2019")
PSEUDO_NAME = "person:pseudo-name"
WELL_COVERED = 15
PAIRS = 200


def b_cubed(groups, labels):
    """Precision, recall and F1 of groups of article ids."""
    sizes = Counter(labels[article] for articles in groups for article in articles)
    precision = recall = 0
    for articles in groups:
        for label, count in Counter(labels[article] for article in articles).items():
            precision += count * count / len(articles) / sizes.total()
            recall += count * count / sizes[label] / sizes.total()
    return precision, recall, 2 * precision * recall / (precision + recall)


@functools.cache
def people(corpus):
    """Each person with a full name, and their records as counted."""
    records = corpora.records(corpus)
    found = defaultdict(list)
    for record in map(Rules(learned_from(records)).resolve, records):
        for entity in record.names:
            if entity.startswith("person:") and "-" in entity:
                found[entity].append(record)
    return dict(sorted(found.items()))


def pseudo_names(corpus, count, seed):
    """The records of a few people who are never in one article, under one name, with who each is about."""
    chance, everyone = random.Random(seed), people(corpus)
    for _ in range(count):
        chosen = {}
        # Fame is skewed: one person much in the news, some who are now and then, and some named once.
        for least in [WELL_COVERED] + [4] * chance.randint(1, 4) + [1] * chance.randint(0, 8):
            person = chance.choice([person for person, records in everyone.items() if len(records) >= least])
            if not any(record.id in chosen for record in everyone[person]):
                chosen |= {record.id: (person, record) for record in everyone[person][:100]}
        rules = Rules(Learned({person: PSEUDO_NAME for person, _ in chosen.values()}))
        records = [rules.resolve(record) for _, record in chosen.values()]
        chance.shuffle(records)
        yield records, {article: person for article, (person, _) in chosen.items()}


def ids_of(groups):
    return [[record.id for record in records] for records in groups]


def stays_whole(corpus, method):
    return [
        len(group(records, {person}, method)[0]) >= 0.9 * len(records)
        for person, records in people(corpus).items()
        if len(records) >= WELL_COVERED
    ]


def scored(client, name, method, labels):
    """B-cubed, and how many of the labelled articles are in no group. Those count as groups of one."""
    groups = [labels.keys() & each.articles for each in client.namesakes(name, method=method)]
    missed = set(labels).difference(*groups)
    return *b_cubed(groups + [[article] for article in missed], labels), len(missed)


def _figure(name, rows, at_least=None):
    precision, recall, score, missed = zip(*rows, strict=True)
    detail = f"P {mean(precision):.2f}, R {mean(recall):.2f}; {sum(missed)} articles in no group"
    return Figure(name, mean(score), at_least=at_least, detail=detail)


def weps():
    names = defaultdict(dict)
    for page, (name, person) in corpora.labels("weps1").items():
        names[name][page] = person
    with client_with(corpora.records("weps1")) as client:
        for method in METHODS:
            rows = [scored(client, name, method, labels) for name, labels in names.items()]
            yield _figure(f"WePS B3 F1, {method}", rows, 0.8 if method == "default" else None)
            if method == "default":
                yield _figure("  on the five names not used to choose the thresholds", rows[1::2])


def john_smith():
    labels = corpora.labels("johnsmith")
    with client_with(corpora.records("johnsmith")) as client:
        for method in METHODS:
            name = f"John Smith B3 F1, {method}" + " (published: 0.80)" * (method == "diffusion")
            rows = [scored(client, "John Smith", method, labels)]
            yield _figure(name, rows, 0.921 if method == "default" else None)


def is_flagged(records, person):
    return len(large_groups(person, newest_first(records, {person})[:ARTICLES_PER_NAME])) > 1


def flags():
    everyone = [each for corpus in OTHER_CORPORA for each in people(corpus).items()]
    known = [(person, records) for person, records in everyone if len(records) >= LEAST_ARTICLES]
    flagged = [person for person, records in known if is_flagged(records, person)]
    yield Figure(f"Flagged, of {len(known)} single people", len(flagged), at_most=0, detail=" ".join(flagged))
    chance, caught = random.Random(0), []
    while len(caught) < PAIRS:
        (one, first), (other, second) = chance.sample(known, 2)
        if {record.id for record in first}.isdisjoint(record.id for record in second):
            rules = Rules(Learned({one: PSEUDO_NAME, other: PSEUDO_NAME}))
            caught.append(is_flagged(map(rules.resolve, first[:50] + second[:50]), PSEUDO_NAME))
    yield Figure(f"Flagged, of {PAIRS} pairs of them under one name", sum(caught))


def measure():
    yield from weps()
    yield from john_smith()
    yield from flags()
    cases = [case for corpus in OTHER_CORPORA for case in pseudo_names(corpus, 20, seed=1)]
    for method in METHODS:
        scores = [b_cubed(ids_of(group(records, {PSEUDO_NAME}, method)), labels) for records, labels in cases]
        precision, recall, score = map(mean, zip(*scores, strict=True))
        detail = f"P {precision:.2f}, R {recall:.2f}, mean of {len(cases)} names"
        yield Figure(f"Pseudo-names B3 F1, {method}", score, detail=detail)
    for method in METHODS:
        whole = {corpus: stays_whole(corpus, method) for corpus in OTHER_CORPORA}
        yield Figure(
            f"Single people with 90% of their articles in one group, {method}",
            mean(person for persons in whole.values() for person in persons),
            at_least=0.9 if method == "default" else None,
            detail="; ".join(f"{corpus} {sum(persons)}/{len(persons)}" for corpus, persons in whole.items()),
        )
