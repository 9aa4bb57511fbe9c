"""Conditional requests, failures, redirects and the pace of polls."""

import logging

import pytest
from prometheus_client import generate_latest

from newsweave.bus.streams import StreamsBus
from newsweave.errors import Unavailable
from newsweave_services.stages.crawler import documents, pace, poll
from tests.support.sites import item, page, rss, story
from tests.support.waiting import eventually

NEWS = rss(item("/a", content=story(1)))


def test_both_validators_are_echoed_exactly_and_follow_a_change_of_either(crawl, site):
    modified = "Sunday, 06-Nov-94 08:49:37 GMT"
    feed = site.serve("/feed", NEWS, ETag='W/"one"', Last_Modified=modified)
    crawl.poll(feed)
    crawl.poll(feed)
    site.serve("/feed", NEWS, ETag="unquoted", Last_Modified=modified)
    crawl.poll(feed)
    crawl.poll(feed)

    sent = [(asked.headers["If-None-Match"], asked.headers["If-Modified-Since"]) for asked in site.requests]
    assert sent == [(None, None), ('W/"one"', modified), ('W/"one"', modified), ("unquoted", modified)]
    assert [asked.status for asked in site.requests] == [200, 304, 200, 304]


def test_validators_are_not_stored_until_the_articles_are_safe(crawl, site, monkeypatch):
    def refuse(*_):
        raise Unavailable("The bus is down.")

    feed = site.serve("/feed", NEWS, ETag='"1"')
    with monkeypatch.context() as patch:
        patch.setattr(StreamsBus, "publish", refuse)
        crawl.client.feeds.add(feed)
        crawl.start()
        assert isinstance(crawl.running[0].exception(60), Unavailable)

    crawl.start()

    assert eventually(crawl.texts) == [story(1)]
    assert [asked.status for asked in site.requests] == [200, 200]


def test_a_server_that_answers_304_for_ever_is_now_and_then_asked_without_conditions(
    crawl, site, monkeypatch
):
    for module in (documents, poll):
        monkeypatch.setattr(module, "POLLS_BETWEEN_FULL_FETCHES", 2)
    feed = site.serve("/feed", NEWS, ETag='"stuck"')
    crawl.poll(feed)
    site.serve("/feed", rss(item("/b", content=story(2))), ETag='"stuck"')

    for _ in range(4):
        crawl.poll(feed)

    assert [asked.status for asked in site.requests] == [200, 304, 304, 200, 304]
    assert crawl.texts() == [story(1), story(2)]


def test_a_failing_feed_backs_off_shows_why_and_recovers(crawl, site):
    feed = site.serve("/feed", status=500)
    waits = [crawl.next_poll_in(status := crawl.poll(feed)) for _ in range(3)]

    assert waits == sorted(waits)
    assert (status.failures, status.last_success) == (3, None)
    assert status.last_error == "The server answered 500 Internal Server Error."
    assert crawl.client.store.feeds.health() == (1, 1)

    site.serve("/feed", NEWS)
    status = crawl.poll(feed)
    assert (status.failures, status.last_error, status.articles) == (0, None, 1)


def test_polling_never_stops_for_good():
    assert pace.back_off(300, 1) == 15
    assert pace.back_off(300, 10**6) == 6 * 3600


def test_the_interval_follows_the_feeds_pace(crawl, site):
    feed = site.serve("/feed", NEWS)
    busy, *_, quiet = (crawl.next_poll_in(crawl.poll(feed)) for _ in range(4))
    site.serve("/feed", rss(item("/b", content=story(2))))
    busy_again = crawl.next_poll_in(crawl.poll(feed))

    assert 3400 < busy < 4000
    assert quiet > 6500
    assert 3400 < busy_again < 4000
    assert pace.next_slack(pace.MAX_SLACK, had_news=False) == pace.MAX_SLACK


def test_a_growing_feed_is_followed_without_being_asked(crawl, site):
    crawl.start(poll_seconds=0.05)
    crawl.client.feeds.add(site.serve("/feed", NEWS))
    eventually(crawl.texts)

    site.serve("/feed", rss(item("/b", content=story(2)), item("/a", content=story(1))))

    eventually(lambda: crawl.texts() == [story(1), story(2)])


def test_a_permanent_redirect_is_remembered_and_a_temporary_one_is_not(crawl, site):
    old = site.serve("/old", status=301, Location="/new")
    site.serve("/new", status=302, Location="/today")
    site.serve("/today", NEWS, ETag='"1"')

    crawl.poll(old)
    status = crawl.poll(old)

    assert status.url == site.url("/new")
    assert [asked.path for asked in site.requests] == ["/old", "/new", "/today", "/new", "/today"]
    assert site.requests[-1].status == 304
    assert not crawl.client.feeds.add(site.url("/new")).added


def test_a_redirect_to_something_else_than_a_feed_is_not_remembered(crawl, site):
    feed = site.serve("/feed", NEWS)
    crawl.poll(feed)
    site.serve("/feed", status=301, Location="/")
    site.serve("/", page(story(2), head='<link rel="alternate" type="application/rss+xml" href="/other">'))

    status = crawl.poll(feed)

    assert (status.url, status.last_error) == (feed, "It is a web page, not a feed.")


def test_two_subscriptions_that_turn_out_to_be_one_feed_are_merged(crawl, site):
    crawl.poll(site.serve("/new", NEWS))
    crawl.poll(site.serve("/old", status=308, Location="/new"))

    assert [feed.url for feed in crawl.client.feeds.list()] == [site.url("/new")]
    assert not crawl.client.feeds.add(site.url("/old")).added


@pytest.mark.parametrize(
    ("head", "path"),
    [('<link rel="alternate" type="application/rss+xml" href="all">', "/all"), ("", "/rss.xml")],
)
def test_a_home_page_leads_to_its_feed(crawl, site, head, path):
    site.serve(path, NEWS)

    status = crawl.poll(site.serve("/", page("Welcome.", head=head)))

    assert (status.url, crawl.texts()) == (site.url(path), [story(1)])


def test_entries_that_left_the_feed_long_ago_are_forgotten(crawl, site, monkeypatch):
    monkeypatch.setattr(poll, "_MARK_SECONDS", 0)
    feed = site.serve("/feed", NEWS)
    crawl.poll(feed)
    site.serve("/feed", rss(item("/b", content=story(2))))

    assert len(crawl.client.store.feeds.marks(crawl.poll(feed).id)) == 1


def test_secrets_reach_the_server_and_no_log_metric_or_article(crawl, site, caplog):
    caplog.set_level(logging.DEBUG)
    path = "/private/hunter1?token=hunter2"
    feed = site.url(path).replace("//", "//ada:hunter3@")
    site.serve("/a", page(story(1)))
    site.serve(path, rss(item("/a")))
    statuses = [crawl.poll(feed)]
    for broken in (
        "not a feed",
        lambda handler: handler.wfile.write(b"garbage\r\n\r\n"),
        lambda handler: None,
    ):
        site.serve(path, broken)
        statuses.append(crawl.poll(feed))

    assert site.requests[0].headers["Authorization"] == "Basic YWRhOmh1bnRlcjM="
    assert crawl.texts() == [story(1)]
    assert statuses[-1].failures == 3
    assert "failed" in caplog.text
    assert "hunter" not in f"{caplog.text} {generate_latest()} {crawl.articles()}"
    assert not any("hunter2" in str(status) or "hunter3" in str(status) for status in statuses)
