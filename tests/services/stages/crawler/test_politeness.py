"""robots.txt, limits per host, pauses, and where a feed may lead."""

import threading
import time

import pytest

import newsweave
from newsweave_services.stages.crawler import politeness
from tests.support.sites import item, page, rss, story
from tests.support.waiting import eventually

NEWS = rss(item("/a", content=story(1)))
SUMMARY = "Ada Vance spoke about the harbour."


def test_robots_txt_is_read_once_and_obeyed_across_redirects(crawl, site):
    site.serve("/robots.txt", "User-agent: *\nDisallow: /\n\nUser-agent: newsweave\nDisallow: /closed\n")
    for path in ("/open", "/closed/1", "/closed/2"):
        site.serve(path, page(story(path)))
    site.serve("/hop", status=302, Location="/closed/2")

    status = crawl.poll(
        site.serve("/feed", rss(item("/open"), item("/closed/1", description=SUMMARY), item("/hop")))
    )

    assert sorted(asked.path for asked in site.requests) == ["/feed", "/hop", "/open", "/robots.txt"]
    assert crawl.texts()[:2] == [story("/open"), SUMMARY]
    assert "robots.txt" in status.last_error


def test_no_page_is_fetched_while_robots_txt_fails(crawl, site):
    site.serve("/robots.txt", status=500)

    crawl.poll(site.serve("/feed", rss(item("/a", description=SUMMARY), item("/b"))))

    assert [asked.path for asked in site.requests] == ["/feed", "/robots.txt"]


def test_the_user_agent_says_who_is_asking(crawl, site):
    crawl.start(contact="desk@example.org")
    crawl.poll(site.serve("/feed", NEWS))

    agent = site.requests[0].headers["User-Agent"]
    assert agent == f"newsweave/{newsweave.__version__} (news feed reader; +desk@example.org)"


def test_crawlers_share_one_budget_for_a_host_however_it_is_spelled(crawl, site):
    feeds = [site.serve(f"/{n}", rss()) for n in range(4)]
    crawl.start(host_delay=0.2)
    crawl.start(host_delay=0.2)
    started = time.monotonic()

    crawl.client.feeds.add([*feeds[:2], *(feed.replace("127.0.0.1", "localhost") for feed in feeds[2:])])

    eventually(lambda: len(site.requests) == 4)
    assert site.requests[-1].time - started >= 0.59


def test_a_crawl_delay_is_kept(crawl, site):
    site.serve("/robots.txt", "User-agent: *\nCrawl-delay: 0.2\n")

    crawl.poll(site.serve("/feed", rss(item("/1"), item("/2"), item("/3"))))

    assert site.requests[-1].time - site.asked("/robots.txt")[0].time >= 0.39


def test_a_host_gets_few_requests_at_once(crawl, site, monkeypatch):
    monkeypatch.setattr(politeness, "_PATIENCE_SECONDS", 600)
    inside, crowds = set(), []

    def slowly(handler):
        inside.add(handler)
        crowds.append(len(inside))
        time.sleep(0.03)
        inside.remove(handler)
        handler.answer("", 404)

    crawl.poll(site.serve("/feed", rss(*(item(site.serve(f"/{n}", slowly)) for n in range(8)))))

    assert len(crowds) == 8
    assert max(crowds) <= politeness.CONNECTIONS_PER_HOST


def test_429_pauses_the_whole_site_and_no_other(crawl, site, other_site):
    limited = crawl.poll(site.serve("/limited", status=429, Retry_After=900))
    neighbour = crawl.poll(site.serve("/neighbour", NEWS))
    elsewhere = crawl.poll(other_site.serve("/feed", NEWS))

    assert "429" in limited.last_error
    assert 700 < crawl.next_poll_in(limited) < 1000
    assert 700 < crawl.next_poll_in(neighbour) < 1000
    assert (site.asked("/neighbour"), neighbour.failures, elsewhere.articles) == ([], 0, 1)


def test_503_pauses_only_its_feed(crawl, site):
    down = crawl.poll(site.serve("/down", status=503, Retry_After=900))

    assert 700 < crawl.next_poll_in(down) < 1000
    assert crawl.poll(site.serve("/neighbour", NEWS)).articles == 1


@pytest.mark.parametrize("status", [429, 503])
def test_pages_wait_out_a_retry_after_and_then_all_come(crawl, site, status):
    refused = threading.Event()

    def once_refusing(handler):
        if refused.is_set():
            return handler.answer(page(story(handler.path)))
        refused.set()
        return handler.answer("", status, {"Retry-After": 1})

    links = [site.serve(f"/{n}", once_refusing) for n in range(6)]
    crawl.poll(site.serve("/feed", rss(*map(item, links)), ETag='"1"'))

    eventually(lambda: {story(f"/{n}") for n in range(6)} <= set(crawl.texts()))
    refusal = next(asked for asked in site.requests if asked.status == status)
    assert site.asked(refusal.path)[1].time - refusal.time >= 0.99


def test_a_hanging_host_holds_up_no_other(crawl, site, other_site):
    crawl.start(fetch_seconds=3600, allow_hosts=("127.0.0.1",))
    crawl.client.feeds.add(other_site.serve(f"/{n}", other_site.drip) for n in range(300))
    eventually(lambda: other_site.requests)
    slow, quick = other_site.serve("/page", other_site.drip), site.serve("/a", page(story(1)))

    crawl.client.feeds.add(site.serve("/feed", rss(item(slow), item(quick))))

    assert eventually(crawl.texts) == [story(1)]


def test_hanging_feeds_do_not_stall_their_neighbours(crawl, site, monkeypatch):
    monkeypatch.setattr(politeness, "_PATIENCE_SECONDS", 0.05)
    crawl.start(fetch_seconds=3600)
    crawl.client.feeds.add(site.serve(f"/{n}", site.drip) for n in range(4))
    eventually(lambda: len(site.requests) >= politeness.CONNECTIONS_PER_HOST)

    assert crawl.poll(site.serve("/feed", NEWS)).articles == 1


def test_a_feed_cannot_lead_to_a_private_host_or_a_local_file(crawl, site, other_site, tmp_path):
    (tmp_path / "private.html").write_text(page(story("file")))
    private = other_site.serve("/private", page(story("private")))
    site.serve("/to-host", status=302, Location=private)
    site.serve("/to-file", status=302, Location=(tmp_path / "private.html").as_uri())
    links = [private, private.replace("127.0.0.1", "localhost"), "/to-host", "/to-file", tmp_path.as_uri()]

    status = crawl.poll(site.serve("/feed", rss(*(item(link, f"Link {n}") for n, link in enumerate(links)))))
    moved = crawl.poll(site.serve("/moved", status=301, Location=private))

    assert other_site.requests == []
    assert not any(crawl.texts())
    assert "NEWSWEAVE_ALLOW_HOSTS" in status.last_error
    assert "private address" in moved.last_error


def test_trust_in_one_subscription_is_not_lent_to_another(crawl, site, other_site):
    other_site.serve("/a", page(story(1)))
    crawl.poll(other_site.serve("/feed", rss(item("/a"))))

    crawl.poll(site.serve("/feed", rss(item(other_site.serve("/private", page(story(2)))))))

    assert not other_site.asked("/private")
