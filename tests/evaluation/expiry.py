"""March 1987 of Reuters, replayed day by day with a window of seven days."""

import tempfile
from collections import Counter
from datetime import UTC, datetime
from itertools import pairwise
from statistics import mean

from newsweave import Client, Settings
from newsweave.store import Store
from newsweave.store.window import DAY
from newsweave_services.stages.scheduler.cycle import Cycle
from tests.support import corpora
from tests.support.figures import Figure

START = datetime(1987, 3, 1, tzinfo=UTC).timestamp()
DAYS = 31
WINDOW = 7
STEADY = 0.7


def measure():
    with tempfile.TemporaryDirectory() as folder, Client(Settings(data_dir=folder)) as client:
        runs, memory, articles = zip(*replay(client, corpora.records("reuters21578")), strict=True)
        problems = client.verify().problems
    kept = [same for before, after in pairwise(runs) for same in ids_kept(before, after)]
    name = f"communities with Jaccard >= {STEADY} from one day to the next that keep their id"
    yield Figure(name, mean(kept), at_least=0.9, detail=f"of {len(kept):,}")
    weeks = [slice(start, start + WINDOW) for start in range(DAYS - 3 * WINDOW, DAYS, WINDOW)]
    detail = "; ".join(
        f"{mean(memory[week]) / 1e6:.1f} MB, {mean(articles[week]):,.0f} articles" for week in weeks
    )
    # With nothing expiring it would be about 1.35. The capped stream of events is still filling by then.
    growth = mean(memory[weeks[2]]) / mean(memory[weeks[1]])
    yield Figure("Redis memory, last week / the week before", growth, at_most=1.1, detail=detail)
    yield Figure("problems that verify finds at the end", len(problems), at_most=0)


def replay(client, records):
    """After each day: the members of each community, the memory of Redis, and the number of articles."""
    now = START
    client.store = store = Store(client.settings, clock=lambda: now)
    store.window.set(WINDOW)
    cycle = Cycle(client.store, client.settings)
    for _ in range(DAYS):
        now += DAY
        store.articles.apply([record for record in records if now - DAY <= record.published < now])
        cycle.run()
        members = {each.id: {member.id for member in each.members} for each in client.communities()}
        yield members, store.server.memory(), store.articles.count()


def ids_kept(before, after):
    """For each community that barely changed, whether it is still under its id."""
    homes = {}
    for community, members in after.items():
        for member in members:
            homes.setdefault(member, []).append(community)
    for community, members in before.items():
        common = Counter(other for member in members for other in homes.get(member, ()))
        steady = [other for other, count in common.items() if count >= STEADY * len(members | after[other])]
        if steady:
            yield community in steady
