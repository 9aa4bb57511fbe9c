"""Namesakes: B-cubed F1 of every method on John Smith and on pseudo-names, and how whole single people stay.

A pseudo-name is made by giving one name to several real people of a corpus. The settings of the methods were
chosen on pseudo-names and single people; John Smith is the test.
"""

import functools
import random
from collections import Counter, defaultdict
from statistics import mean

from newsweave.identity.learned import Learned
from newsweave.identity.namesakes import METHODS
from newsweave.identity.namesakes.grouping import group
from newsweave.rules import Rules
from tests.support import corpora
from tests.support.figures import Figure
from tests.support.loaded import client_with, learned_from

OTHER_CORPORA = ("bbcsport", "us-news-2022", "reuters21578")
PSEUDO_NAME = "person:pseudo-name"
WELL_COVERED = 15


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


def john_smith():
    labels = corpora.labels("johnsmith")
    with client_with(corpora.records("johnsmith")) as client:
        for method in METHODS:
            groups = [each.articles for each in client.namesakes("John Smith", method=method)]
            missed = set(labels).difference(*groups)
            precision, recall, score = b_cubed(groups + [[article] for article in missed], labels)
            detail = (
                f"P {precision:.2f}, R {recall:.2f}, {len(groups)} groups; {len(missed)} articles not found"
            )
            yield Figure(
                f"John Smith B3 F1, {method}" + (" (published: 0.80)" if method == "diffusion" else ""),
                score,
                at_least=0.88 if method == "default" else None,
                detail=f"{detail} count as groups of one",
            )


def measure():
    yield from john_smith()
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
