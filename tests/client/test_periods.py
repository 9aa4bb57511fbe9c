"""A period answers as a store would that held only its articles."""

from datetime import UTC, datetime
from itertools import combinations

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from msgspec.structs import replace

from newsweave.errors import UnknownName
from newsweave.periods import DAY, Period
from tests.support import histories
from tests.support.news import record

MAY = datetime(2024, 5, 1, tzinfo=UTC).timestamp()
# The first and last instants of days, where a bound could be off by one.
times = st.builds(
    lambda day, rest: MAY + day * DAY + rest, st.integers(0, 3), st.sampled_from([0, DAY - 0.5])
)


def answers(client, ids, **period):
    """Names are left out: an entity is shown under its usual spelling in the whole window."""
    found = {
        "entities": [(each.id, each.articles) for each in client.entities(**period)],
        "export": sorted(client.export(**period)),
        "articles": [each.id for each in client.articles(**period)],
    }
    for entity in ids:
        found[entity] = (
            client.article_count(entity, **period),
            [
                (each.id, each.count, round(each.pmi, 9), round(each.mi, 9), round(each.npmi, 9))
                for each in client.neighbors(entity, **period)
            ],
            [(each.id, each.score, each.evidence) for each in client.related(entity, **period)],
            client.mentions(entity, **period),
            [(each.id, each.score) for each in client.expand([entity], **period).members],
            [
                ({member.id for member in each.members}, each.articles)
                for each in client.facets(entity, **period)
            ],
        )
    for pair in combinations(ids, 2):
        found[pair] = client.why(*pair, **period)
    return found


@settings(max_examples=25, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(
    st.lists(st.tuples(histories.records(), times), min_size=4, max_size=10),
    histories.learned,
    st.lists(histories.corrections, max_size=2),
    st.lists(st.integers(1, 4), min_size=2, max_size=2).map(sorted),
)
def test_a_period_counts_as_a_store_of_its_articles_alone(client, dated, learned, corrections, days):
    names = [*histories.ARTICLES, *"fghij"]
    records = [replace(each, id=id, published=time) for id, (each, time) in zip(names, dated, strict=False)]
    period = {"since": f"2024-05-0{days[0]}", "until": f"2024-05-0{days[1]}"}

    def hold(records):
        client.store.server.wipe()
        client.store.rules.learn(learned)
        client.store.rules.correct(lambda rules: corrections)
        client.store.articles.apply(records)

    hold([each for each in records if days[0] <= datetime.fromtimestamp(each.published, UTC).day <= days[1]])
    ids = [each.id for each in client.entities()]
    alone = answers(client, ids)
    hold(records)
    assert answers(client, ids, **period) == alone


@pytest.fixture
def three_days(client):
    sentence = "[Ada Vance] met [Tom Reyes]."
    client.store.articles.apply([record(f"a{day}", sentence, published=MAY + day * DAY) for day in range(3)])
    return client


def test_ages_count_from_the_newest_article_unless_feeds_bring_news(three_days):
    client = three_days
    client.store.clock = lambda: MAY + 3.5 * DAY
    assert [each.id for each in client.articles(since="2d")] == ["a2", "a1"]
    client.feeds.add("http://127.0.0.1:9/feed")
    assert [each.id for each in client.articles(since="2d")] == ["a2"]
    client.store.clock = lambda: MAY + 400 * DAY
    assert [each.id for each in client.articles(since="24h")] == ["a2"]


def test_kept_sums_follow_the_store(three_days):
    assert three_days.neighbors("Ada Vance", since="2024-05-02")[0].count == 2
    three_days.curate.forget("a2")
    assert three_days.neighbors("Ada Vance", since="2024-05-02")[0].count == 1


def test_an_empty_period_says_which_days_there_are(three_days, cli):
    note = "There are no articles in this period (1 to 30 Jun 2024). "
    note += "The data set has the news of 1 to 3 May 2024."
    june = "--since", "2024-06", "--until", "2024-06"
    for command in ["entities"], ["neighbors", "Ada Vance"], ["why", "Ada Vance", "Tom Reyes"], ["articles"]:
        assert cli(*command, *june).out.strip() == note
        result = cli(*command, *june, "--json")
        assert (result.json, result.err.strip()) == ([], note)
    with pytest.raises(UnknownName):
        three_days.neighbors("Nobody Here", since="2024-06")


def test_long_lists_and_samples_of_articles_that_share_their_times(client):
    client.store.articles.apply([record(f"a{n:04}", published=MAY + n // 1100 * DAY) for n in range(2300)])
    news = client.store.excerpt(Period(MAY, MAY + 9 * DAY))
    assert [article for article, _ in news.dated()] == news.ids()
    sample = client.store.excerpt(Period(MAY + DAY, MAY + 2 * DAY)).sample(100)
    assert len(set(sample)) == 100
    assert (min(sample), max(sample)) == ("a1100", "a2149")
