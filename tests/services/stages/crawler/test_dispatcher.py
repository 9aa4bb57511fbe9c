"""Many crawlers on one feed list, and slowing down for the extractors."""

import threading

from tests.support.sites import item, rss, story
from tests.support.waiting import eventually

NEWS = rss(item("/a", content=story(1)))


def test_two_crawlers_poll_each_feed_once(crawl, site):
    crawl.start()
    crawl.start()

    crawl.client.feeds.add([site.serve(f"/{n}", rss(item(f"/a{n}", content=story(n)))) for n in range(50)])

    eventually(lambda: all(feed.last_success for feed in crawl.client.feeds.list()))
    assert sorted(crawl.texts()) == sorted(map(story, range(50)))
    assert len(site.requests) == 50


def test_a_dead_crawlers_feed_is_taken_over(crawl, site):
    crawl.client.feeds.add(site.serve("/feed", NEWS))
    assert crawl.client.store.feeds.claim("the dead one", 0.3, 10, 10, [])

    crawl.start()

    assert eventually(crawl.texts) == [story(1)]


def test_a_long_poll_keeps_its_lease_and_a_stopping_crawler_hands_it_back(crawl, site):
    feeds = crawl.client.store.feeds
    stop = crawl.start(fetch_seconds=3600, lease_seconds=1.5)
    crawl.client.feeds.add(site.serve("/feed", site.drip))
    eventually(lambda: site.requests)
    first_lease = feeds.next_polls()
    eventually(lambda: feeds.next_polls() != first_lease)

    stop.set()
    crawl.running[0].result(60)

    assert len(site.requests) == 1
    assert feeds.claim("the next one", 30, 10, 10, [])


def test_a_feed_removed_during_its_poll_stays_removed(crawl, site):
    removed = threading.Event()
    feed = site.serve("/feed", lambda handler: removed.wait(60) and handler.answer(NEWS))
    stop = crawl.start()
    crawl.client.feeds.add(feed)
    eventually(lambda: site.requests)

    crawl.client.feeds.remove(feed)
    removed.set()
    eventually(crawl.texts)
    stop.set()
    crawl.running[0].result(60)

    assert crawl.client.store.connection.redis.keys("nw:feed*") == []


def test_the_crawler_waits_while_the_backlog_is_over_its_limit(crawl, site):
    intake = crawl.client.store.intake
    crawl.start(max_backlog=5)
    crawl.client.feeds.add(site.serve("/feed", rss(*(item(f"/{n}", content=story(n)) for n in range(60)))))
    backlogs = []

    def extract_what_has_come():
        backlogs.append(intake.pending())
        intake.settle(crawl.articles())
        return len(crawl.articles()) == 60

    eventually(extract_what_has_come, pause=0.2)

    assert 5 < max(backlogs) <= 5 + 16
