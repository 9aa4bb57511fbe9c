"""Which text an entry gives, and when it is read again."""

import gzip
import threading
import time

import pytest

from newsweave.feeds import pages
from newsweave_services.stages.crawler.harvest import PAGE_ATTEMPTS
from tests.support.sites import item, page, rss, story

SUMMARY = "Ada Vance spoke about the harbour."
SITEMAP = '<urlset xmlns="http://www.sitemaps.org/schemas/sitemap/0.9">{}</urlset>'


def test_full_text_comes_first_then_the_page_then_the_summary(crawl, site):
    site.serve("/full", page(story("unread")))
    site.serve("/page", page(story(2)))
    entries = (
        item("/full", content=story(1)),
        item("/page", description="Brief."),
        item("/gone", description=SUMMARY),
    )

    status = crawl.poll(site.serve("/feed", rss(*entries)))

    assert crawl.texts() == [story(1), story(2), SUMMARY]
    assert not site.asked("/full")
    assert (status.articles, status.failures, status.title) == (3, 0, "Harbour Herald")
    assert "404" in status.last_error


def test_articles_go_in_the_order_of_the_feed_whichever_page_comes_first(crawl, site):
    second_served = threading.Event()
    site.serve("/1", lambda handler: second_served.wait(60) and handler.answer(page(story(1))))
    site.serve("/2", lambda handler: (handler.answer(page(story(2))), second_served.set()))

    crawl.poll(site.serve("/feed", rss(item("/1"), item("/2"))))

    assert crawl.texts() == [story(1), story(2)]


def test_a_page_is_fetched_again_only_when_its_entry_changes(crawl, site):
    site.serve("/a", page(story(1)))
    feed = site.serve("/feed", rss(item("/a", "Vance wins", guid="1")))
    crawl.poll(feed)
    crawl.poll(feed)
    assert len(site.asked("/a")) == 1

    site.serve("/a", page(story(2)))
    site.serve("/feed", rss(item("/a?utm_source=rss", "Vance loses", guid="2")))
    site.serve("/a?utm_source=rss", page(story(2)))
    status = crawl.poll(feed)

    first, corrected = crawl.articles()
    assert (corrected.id, corrected.published) == (first.id, first.published)
    assert (corrected.title, corrected.text, status.articles) == ("Vance loses", story(2), 1)


@pytest.mark.parametrize(("days", "fetched_again"), [((2, 1), ["/0"]), ((2, 2), [])])
def test_a_new_date_is_an_update_unless_every_entry_got_one(crawl, site, days, fetched_again):
    def dated(days):
        return site.serve(
            "/feed", rss(*(item(f"/{n}", pubDate=f"2020-01-0{day}") for n, day in enumerate(days)))
        )

    crawl.poll(dated((1, 1)))
    site.requests.clear()
    crawl.poll(dated(days))

    assert [asked.path for asked in site.requests] == ["/feed", *fetched_again]


@pytest.mark.parametrize("guid", ["same", ""])
def test_entries_with_one_guid_or_none_are_known_by_their_links(crawl, site, guid):
    crawl.poll(site.serve("/feed", rss(*(item(f"/{n}", content=story(n), guid=guid) for n in range(3)))))

    assert len({article.id for article in crawl.articles()}) == 3


@pytest.mark.parametrize("link", ["", "/", "/live"])
def test_stories_that_share_a_link_or_have_none_all_count_once(crawl, site, link):
    feed = site.serve("/feed", rss(*(item(link, f"Story {n}", content=story(n)) for n in range(3))))
    crawl.poll(feed)

    assert crawl.poll(feed).articles == 3
    assert len({article.id for article in crawl.articles()}) == len(crawl.articles()) == 3


def test_a_wire_story_counts_once_and_keeps_its_other_outlet(crawl, site, other_site):
    crawl.poll(site.serve("/feed", rss(item("/wire", content=story(1)))))
    crawl.poll(other_site.serve("/feed", rss(item("/copy", "Another headline", content=story(1)))))

    [article] = crawl.articles()
    assert [source.url for source in crawl.client.store.intake.sources(article.id)] == [
        other_site.url("/copy")
    ]


def test_the_date_is_the_feeds_else_the_pages_and_never_after_the_fetch(crawl, site):
    stamp = '<meta property="article:published_time" content="{}">'
    site.serve("/both", page(story(1), head=stamp.format("2001-01-01T00:00:00Z")))
    site.serve("/page", page(story(2), head=stamp.format("2001-01-01T00:00:00Z")))
    site.serve("/future", page(story(3), head=stamp.format("2099-01-01T00:00:00Z")))
    site.serve("/2003/04/05/undated", page(story(4)))
    dated = item("/both", pubDate="Sun, 09 Sep 2001 01:46:40 GMT")

    crawl.poll(site.serve("/feed", rss(dated, item("/page"), item("/future"), item("/2003/04/05/undated"))))

    both, from_page, future, undated = crawl.articles()
    assert (both.published, from_page.published) == (1_000_000_000, 978_307_200)
    assert (future.published, undated.published) == (future.fetched, undated.fetched)


def test_the_summary_stands_in_until_a_failing_page_comes_back(crawl, site):
    site.serve("/a", status=500)
    feed = site.serve("/feed", rss(item("/a", description=SUMMARY)), ETag='"1"')
    assert crawl.next_poll_in(crawl.poll(feed)) < 60

    site.serve("/a", page(story(1), head='<link rel="canonical" href="/news/a">'))
    status = crawl.poll(feed)

    assert crawl.texts() == [SUMMARY, story(1)]
    assert len({article.id for article in crawl.articles()}) == 1
    assert status.last_error is None


def test_a_page_that_keeps_failing_is_given_up(crawl, site):
    site.serve("/a", status=500)
    feed = site.serve("/feed", rss(item("/a", description=SUMMARY)), ETag='"1"')

    for _ in range(PAGE_ATTEMPTS + 1):
        crawl.poll(feed)

    assert len(site.asked("/a")) == PAGE_ATTEMPTS
    assert site.asked("/feed")[-1].status == 304
    assert crawl.texts() == [SUMMARY]


def test_a_summary_replaces_a_summary_but_never_a_full_text(crawl, site):
    site.serve("/short", status=301, Location="/long")
    site.serve("/long", page(story(1)))
    feed = site.serve("/feed", rss(item("/short", description="Brief."), item("/gone", description=SUMMARY)))
    crawl.poll(feed)

    site.serve("/long", status=404)
    site.serve(
        "/feed", rss(item("/short", description="Edited."), item("/gone", description="Cleo Marsh left."))
    )
    crawl.poll(feed)

    assert crawl.texts() == [story(1), SUMMARY, "Cleo Marsh left."]
    assert crawl.articles()[0].url == site.url("/long")


@pytest.mark.parametrize("target", ["/", "/account/login?next=a", "/report.pdf"])
def test_what_is_not_the_article_does_not_pass_for_it(crawl, site, target):
    site.serve("/a", status=302, Location=target)
    site.serve(target, page(story(1)), Content_Type="application/pdf" if "pdf" in target else "text/html")

    crawl.poll(site.serve("/feed", rss(item("/a", description=SUMMARY))))

    assert crawl.texts() == [SUMMARY]


def test_a_page_that_breaks_the_extractor_costs_only_its_own_text(crawl, site, monkeypatch):
    monkeypatch.setattr(pages, "_extract", lambda tree: 1 / 0)
    site.serve("/a", page(story(1)))

    status = crawl.poll(
        site.serve("/feed", rss(item("/a", description=SUMMARY), item("/b", content=story(2))))
    )

    assert crawl.texts() == [SUMMARY, story(2)]
    assert "ZeroDivisionError" in status.last_error


def test_pages_are_extracted_in_one_thread(crawl, site, other_site, monkeypatch):
    threads = set()
    monkeypatch.setattr(
        pages, "_extract", lambda tree: threads.add(threading.get_ident()) or time.sleep(0.01) or ""
    )
    links = [server.serve(f"/{n}", page(story(n))) for server in (site, other_site) for n in range(5)]
    crawl.start(allow_hosts=("127.0.0.1",))

    crawl.poll(site.serve("/feed", rss(*map(item, links))))

    assert len(threads) == 1


def test_entries_outside_the_window_cost_no_request_and_the_list_says_why(crawl, site):
    crawl.client.store.window.create(30)

    status = crawl.poll(site.serve("/feed", rss(item("/old", pubDate="2001-01-01"))))

    assert not site.asked("/old")
    assert "older than the window" in status.last_error


def test_a_sitemap_index_leads_to_articles_and_its_sitemaps_are_asked_conditionally(crawl, site):
    site.serve("/a", page(story(1), "Vance wins"))
    site.serve("/one.xml.gz", gzip.compress(SITEMAP.format("<url><loc>/a</loc></url>").encode()), ETag='"1"')
    children = "".join(
        f"<sitemap><loc>{path}</loc></sitemap>" for path in ("/one.xml.gz", "/gone.xml", "/index")
    )
    index = site.serve("/index", f"<sitemapindex>{children}</sitemapindex>", ETag='"same"')

    status = crawl.poll(index)
    assert [(article.title, article.text) for article in crawl.articles()] == [("Vance wins", story(1))]
    assert "A sitemap cannot be read" in status.last_error

    crawl.poll(index)
    assert site.asked("/one.xml.gz")[-1].status == 304

    site.serve("/b", page(story(2)))
    site.serve("/one.xml.gz", SITEMAP.format("<url><loc>/b</loc></url>"), ETag='"2"')
    crawl.poll(index)
    assert crawl.texts() == [story(1), story(2)]


def test_a_cut_off_feed_gives_its_whole_entries_and_is_asked_for_in_full_again(crawl, site):
    whole = rss(item("/1", content=story(1)), item("/2", content=story(2)))
    feed = site.serve("/feed", whole[:-200], ETag='"1"')
    assert "cut off" in crawl.poll(feed).last_error

    site.serve("/feed", whole, ETag='"1"')
    crawl.poll(feed)

    assert crawl.texts() == [story(1), story(2)]
