from newsweave import metrics
from newsweave_services.web.rates import GRAPH, Rates


def test_a_rate_covers_the_last_minute_and_every_outcome(client):
    now = 0
    rates = Rates(client, lambda: now)
    for now, handled in (0, 0), (60, 500), (90, 4):  # noqa: B007 (the clock reads it)
        metrics.ARTICLES.labels("extractor", "extracted").inc(handled)
        rates.sample()
    now = 120
    metrics.ARTICLES.labels("extractor", "dead_letter").inc(2)
    current = rates.now(articles=30)
    assert (current["extractor"].per_minute, current["extractor"].history[-4:]) == (6, [0, 500, 4, 2])
    assert current[GRAPH].per_minute == 30
