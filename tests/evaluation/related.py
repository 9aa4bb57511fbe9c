"""Relation search on BBC Sport: whether the people related to a well-known person are of the same sport."""

from collections import Counter

from tests.support import corpora
from tests.support.figures import Figure
from tests.support.loaded import client_with

PEOPLE = 50
TOP = 5


def measure():
    labels = corpora.labels("bbcsport")
    with client_with(corpora.records("bbcsport")) as client:

        def sport(entity):
            votes = Counter(labels[article] for article in client.store.articles.mentioning(entity.id))
            return votes.most_common(1)[0][0]

        people = client.entities(type="person", limit=PEOPLE)
        for method, goal in (("default", 0.95), ("published", None)):
            same = sum(
                sport(other) == sport(person)
                for person in people
                for other in client.related(person.id, type="person", limit=TOP, method=method)
            )
            name = f"{method}: top {TOP} related people of the same sport"
            yield Figure(name, same / (PEOPLE * TOP), at_least=goal, detail=f"{same} of {PEOPLE * TOP}")
