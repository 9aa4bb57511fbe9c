"""What 200 incremental cycles make of us-politics-2018, against one cold run on the same articles.

The window starts with older news, which leaves as the corpus arrives. No cycle is idle, so whatever work the
scheduler put off is still undone when it is scored.
"""

import random
from statistics import mean

from newsweave_services.stages.scheduler.cycle import Cycle
from tests.evaluation.identity import name_scores
from tests.support import corpora, keys
from tests.support.figures import Figure
from tests.support.loaded import empty_client

CORPUS, EARLIER = "us-politics-2018", "us-politics-2017"
CYCLES, LEAVING = 200, 600
SEEDS, DRAWS = 4, 5
TOLERANCE = 0.02


def measure(leaving=LEAVING):
    records = sorted(corpora.records(CORPUS), key=lambda record: record.published)
    with empty_client() as client:
        client.store.articles.apply(records)
        Cycle(client.store, client.settings).run()
        cold = scores(client)
    with empty_client() as client:
        follow(client, records, corpora.records(EARLIER, leaving))
        followed, problems = scores(client), client.verify().problems
    for name, score in followed.items():
        detail = f"{score:.3f} against {cold[name]:.3f}"
        yield Figure(
            f"{name}: distance from a cold run", abs(score - cold[name]), "", None, TOLERANCE, detail
        )
    yield Figure("differences that `verify` finds", len(problems), at_most=0, detail=" ".join(problems[:2]))


def follow(client, arriving, leaving):
    articles, cycle = client.store.articles, Cycle(client.store, client.settings)
    articles.apply(leaving)
    cycle.run()
    for number in range(CYCLES):
        articles.apply(_part(arriving, number))
        articles.retract(record.id for record in _part(leaving, number))
        cycle.step()


def scores(client):
    resolved = sorted(client.store.articles.scan(resolved=True), key=lambda record: record.id)
    circles = keys.circles(resolved)
    communities = [[member.id for member in each.members] for each in client.communities()]
    expanded = [
        circle.score([member.id for member in client.expand(seeds).members], seeds)[0]
        for circle in circles
        for seeds in _seeds(circle)
    ]
    return {
        "circle F1, mined": mean(max(circle.score(each)[0] for each in communities) for circle in circles),
        "circle F1, expanded": mean(expanded),
        "clean": name_scores(CORPUS, resolved)[0],
    }


def _seeds(circle):
    """Drawn by their names in the key, so that both runs start from the same people."""
    chance = random.Random(circle.title)
    for _ in range(DRAWS):
        names = chance.sample(sorted(circle.members), len(circle.members))
        yield list(dict.fromkeys(filter(None, map(circle.members.get, names))))[:SEEDS]


def _part(records, number):
    return records[len(records) * number // CYCLES : len(records) * (number + 1) // CYCLES]
