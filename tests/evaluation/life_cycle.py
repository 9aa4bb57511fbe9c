"""us-politics-2018 replayed a day at a time: how many events it has, and whether ids keep their leaders."""

from collections import Counter
from itertools import groupby

from newsweave.store.window import DAY
from newsweave_services.stages.scheduler.cycle import Cycle
from tests.support import corpora, keys
from tests.support.figures import Figure
from tests.support.loaded import empty_client
from tests.support.mined import DenseBeat, members

LEADING = 30
# A merge or split has flickered if the opposite follows on the same community within so many days.
FLICKER_DAYS = 7
_OPPOSITE = {"merged": "split", "split": "merged"}


def measure():
    records = corpora.records("us-politics-2018")
    with empty_client() as client:
        events, half_way = replay(client, records)
        final = client.communities()
        resolved = list(client.store.articles.scan(resolved=True))
        problems = client.verify().problems
    kinds = Counter(event.kind for _, event in events)
    detail = f"{len(events):,} events: " + ", ".join(f"{count} {kind}" for kind, count in kinds.most_common())
    rate = (kinds["merged"] + kinds["split"]) / len(records) * 20
    yield Figure("merges and splits for every 20 articles", rate, at_most=1, detail=detail)
    yield Figure(f"of these, reversed within {FLICKER_DAYS} days", flickers(events))
    lost = strayed(half_way, final)
    name = f"of the leading {LEADING} half-way, ids that end with two of their leaders"
    yield Figure(name, len(half_way) - len(lost), at_least=27, detail="; ".join(lost))
    detail = "{communities} communities, largest {largest}, placed {placed:.2f}"
    scores = DenseBeat(resolved, keys.circles(resolved)).scores(members(final))
    yield Figure("circle F1 at the end", scores["f1"], detail=detail.format(**scores))
    yield Figure("problems that verify finds at the end", len(problems), at_most=0)


def replay(client, records):
    """Each event with its day, and the leading communities once half of the articles are in."""
    cycle, events, half_way, count = Cycle(client.store, client.settings), [], None, 0
    in_order = sorted(records, key=lambda record: record.published)
    for day, of_day in groupby(in_order, key=lambda record: record.published // DAY):
        news, after = list(of_day), client.store.events.last_id()
        client.store.articles.apply(news)
        cycle.run()
        events += [(day, event) for event in client.events(after=after)]
        count += len(news)
        if half_way is None and 2 * count >= len(records):
            half_way = client.communities(limit=LEADING)
    return events, half_way


def strayed(earlier, later):
    """The titles of those whose id is gone, or lacks two of its three leaders among its first ten."""
    first_ten = {each.id: {member.id for member in each.members[:10]} for each in later}
    return [
        each.title
        for each in earlier
        if sum(member.id in first_ten.get(each.id, ()) for member in each.members[:3]) < 2
    ]


def flickers(events):
    """How many merges and splits were followed by the opposite, with most of the same members moving back."""
    turns = [(day, event) for day, event in events if event.kind in _OPPOSITE]

    def moved(event):
        return {each.id for each in (event.joined if event.kind == "merged" else event.left)}

    return sum(
        any(
            day < later <= day + FLICKER_DAYS
            and (other.community, other.kind) == (event.community, _OPPOSITE[event.kind])
            and 2 * len(moved(event) & moved(other)) > len(moved(event))
            for later, other in turns
        )
        for day, event in turns
    )
