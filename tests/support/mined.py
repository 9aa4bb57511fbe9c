"""Communities of some records, and the scores of the README of the data sets."""

from collections import Counter, defaultdict
from statistics import mean

from newsweave.entities import ORG, PERSON, type_of
from newsweave_services.stages.scheduler.cycle import Cycle


def mine(client, records):
    client.store.articles.apply(records)
    Cycle(client.store, client.settings).run()


def members(communities):
    return [{member.id for member in community.members} for community in communities]


def people_and_organisations(resolved):
    """The articles of each. Takes records as they are counted."""
    articles = defaultdict(list)
    for record in sorted(resolved, key=lambda record: record.id):
        for entity in record.names:
            if type_of(entity) in (PERSON, ORG):
                articles[entity].append(record.id)
    return articles


class Sports:
    """Scores where each article has a label."""

    def __init__(self, resolved, labels):
        articles = people_and_organisations(resolved)
        self.label = {
            entity: Counter(map(labels.get, ids)).most_common(1)[0][0] for entity, ids in articles.items()
        }
        self.frequent = {entity for entity, ids in articles.items() if len(ids) >= 3}

    def scores(self, groups):
        scored = [group for group in groups if len(group) >= 4]
        agreeing = sum(max(Counter(self.label[entity] for entity in group).values()) for group in scored)
        memberships = Counter(entity for group in groups for entity in group)
        return {
            "purity": agreeing / sum(map(len, scored)),
            "coverage": len(self.frequent & set().union(*scored)) / len(self.frequent),
            "communities": len(groups),
            "largest": max(map(len, groups)) / len(memberships),
            "overlap": mean(count > 1 for count in memberships.values()),
        }


class DenseBeat:
    """Scores where real circles are known, or with none only the shape of the result."""

    def __init__(self, resolved, circles=()):
        self.circles = circles
        self.frequent = {each for each, ids in people_and_organisations(resolved).items() if len(ids) >= 5}

    def fits(self, groups):
        """For each circle, the F1 of the group that fits it best."""
        return [max(circle.score(group)[0] for group in groups) for circle in self.circles]

    def scores(self, groups):
        memberships = Counter(entity for group in groups for entity in group)
        return {
            "f1": mean(self.fits(groups) or [0]),
            "communities": len(groups),
            "largest": max(map(len, groups)),
            "hub": max(memberships.values()) / len(groups),
            "placed": len(self.frequent & memberships.keys()) / len(self.frequent),
        }
