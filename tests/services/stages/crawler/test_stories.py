"""Barriers, stories of several pages and aggregators, from the feed to the article."""

from urllib.parse import quote

import pytest
from prometheus_client import REGISTRY

from newsweave.feeds.pagination import MAX_PAGES
from tests.support.sites import PAID, item, page, rss, story

NEWS = {
    "Airport plan shelved": "Walter Grimsby told Anita Desrosiers that the airport plan is dead.",
    "New judge sworn in": "Cecilia Marlowe was sworn in by Henrik Tollefsen on Monday.",
    "Zoo gets a director": "Patrick Lunn will replace Doris Kettering at the zoo.",
}
CHALLENGE = (
    "You are seeing this page because the owner of this site uses Gatewarden to keep scrapers away.\n\n"
    "Protected by Gatewarden from Norvik Systems."
)
OFFER = (
    "This story is for subscribers only.\n\n"
    "Your subscription includes the columns of Jeremy Holt and Sandra Pell."
)
NOT_FOUND = (
    "Sorry, we could not find that page.\n\nWrite to the readers' editor, Tom Ashdown, or to Karen Bly."
)
FERRY = "Ferry contract goes north"
FERRY_TEXT = (
    "The ferry contract was awarded on Monday after a year of delay, the county said in a statement.\n\n"
    "Helga Brandvold thanked Simon Achterberg for his work on the bid, and promised a sailing by spring."
)


def counted(text):
    return REGISTRY.get_sample_value("newsweave_feed_texts_total", {"text": text}) or 0


@pytest.mark.parametrize(
    ("title", "text", "head", "cause"),
    [
        ("One moment, checking your browser", CHALLENGE, "", "blocked"),
        (None, OFFER, PAID, "paywall"),
        ("Page not found", NOT_FOUND, "", "missing"),
    ],
    ids=["bot-challenge", "paywall", "soft-404"],
)
def test_a_barrier_leaves_the_summaries_and_is_reported(crawl, cli, site, title, text, head, cause):
    before = counted(cause)
    entries = [
        item(site.serve(f"/{n}", page(text, title or headline, head)), headline, description=summary)
        for n, (headline, summary) in enumerate(NEWS.items())
    ]

    status = crawl.poll(site.serve("/feed", rss(*entries, item("/whole", content=story(1)))))

    assert crawl.texts() == [*NEWS.values(), story(1)]
    assert (status.articles, status.full_text, status.summaries) == (4, 1, {cause: 3})
    assert f"1 (3 {cause})" in cli("feeds", "list").out
    assert counted(cause) - before == 3
    assert len(site.asked("/0")) == 1


def test_a_barrier_that_passed_for_a_story_is_taken_back_when_it_is_met_again(crawl, site):
    notice = "Access denied. The request was stopped by Gatewarden, a service of Norvik Systems."
    entries = [item(site.serve(f"/{n}", page(notice, title)), title) for n, title in enumerate(NEWS)]
    feed = site.serve("/feed", rss(entries[0]))
    assert crawl.poll(feed).full_text == 1

    site.serve("/feed", rss(*entries))
    status = crawl.poll(feed)

    assert {article.title: article.text for article in crawl.articles()} == dict.fromkeys(NEWS, "")
    assert (status.articles, status.full_text, status.summaries) == (3, 0, {"blocked": 3})


def paged(site, pages):
    for number in range(1, pages + 1):
        link = f'<link rel="next" href="?page={number + 1}">' * (number < pages)
        site.serve(
            f"/cannery?page={number}".removesuffix("?page=1"), page(story(number, 1), "The fall", link)
        )
    return site.serve("/feed", rss(item("/cannery", "The fall", description="A firm came apart.")))


@pytest.mark.parametrize(("pages", "summaries"), [(2, {}), (MAX_PAGES + 1, {"overlong": 1})])
def test_a_storys_pages_are_one_article_up_to_a_limit(crawl, site, pages, summaries):
    status = crawl.poll(paged(site, pages))

    assert crawl.texts() == ["\n\n".join(story(number, 1) for number in range(1, min(pages, MAX_PAGES) + 1))]
    assert status.summaries == summaries


@pytest.mark.parametrize(
    ("second", "summaries"),
    [(page(OFFER, "The fall"), {"paywall": 1}), (page(story(9), "Other news"), {})],
    ids=range(2),
)
def test_a_next_page_that_is_not_the_story_is_left_out(crawl, site, second, summaries):
    feed = paged(site, 2)
    site.serve("/cannery?page=2", second)

    assert crawl.poll(feed).summaries == summaries
    assert crawl.texts() == [story(1, 1)]


def test_a_next_page_that_is_down_is_added_when_it_comes(crawl, site):
    feed = paged(site, 2)
    site.serve("/cannery?page=2", status=500)
    assert crawl.poll(feed).summaries == {"unreachable": 1}

    status = crawl.poll(paged(site, 2))

    assert crawl.texts() == [story(1, 1), f"{story(1, 1)}\n\n{story(2, 1)}"]
    assert (status.articles, status.full_text, status.summaries) == (1, 1, {})


def result(site, number, headline, publisher):
    link = site.serve(f"/articles/CBMi{number}", "<title>Search News</title><script>go()</script>")
    listed = f'<a href="{link}">{headline}</a>&nbsp;&nbsp;<font>{publisher}</font>'
    return item(link, f"{headline} - {publisher}", description=listed, source=publisher)


def test_a_news_search_gives_each_headline_once_with_its_publishers_as_sources(crawl, site):
    bank = "Alice Thornbury to succeed Daniel Okoro"
    results = [(FERRY, "The Fenwick Courier"), (bank, "Dunmore Daily News"), (bank, "The Kelby Tribune")]

    status = crawl.poll(
        site.serve("/search", rss(*(result(site, n, *pair) for n, pair in enumerate(results))))
    )

    articles = crawl.articles()
    assert [(article.title, article.source) for article in articles] == results[:2]
    assert (crawl.texts(), status.summaries) == (["", ""], {"unreadable": 2})
    assert [other.source for other in crawl.client.store.intake.sources(articles[1].id)] == [results[2][1]]


def test_one_story_in_two_alerts_is_read_from_its_page_and_counted_once(crawl, site):
    link = site.serve("/ferry", page(FERRY_TEXT, FERRY))
    for number, snippet in enumerate(
        ["Helga <b>Brandvold</b> thanked Simon Achterberg.", "... the county said ..."]
    ):
        entry = item(f"/url?url={quote(link)}&cd={number}", f"{FERRY} - The Fenwick Courier", content=snippet)
        crawl.poll(site.serve(f"/alert/{number}", rss(entry)))

    [article] = crawl.articles()
    assert (article.title, article.text, article.url) == (FERRY, FERRY_TEXT, link)
    assert article.source == "The Fenwick Courier"


def test_a_link_post_gives_the_linked_story_under_its_own_headline(crawl, site):
    link = site.serve("/ferry", page(FERRY_TEXT, FERRY))
    footer = (
        'submitted by <a href="/user/mt">/u/MarkTellerman</a><br>'
        f'<a href="{link}">[link]</a> <a href="/c/1">[comments]</a>'
    )

    crawl.poll(
        site.serve("/feed", rss(item("/c/1", "Typical: islanders get ignored once again", content=footer)))
    )

    [article] = crawl.articles()
    assert (article.title, article.text, article.url) == (FERRY, FERRY_TEXT, link)


def test_a_link_that_hides_its_target_is_followed_to_the_publisher(crawl, site, other_site):
    link = other_site.serve("/ferry", page(FERRY_TEXT, FERRY))
    site.serve("/a", status=302, Location=link)
    site.serve("/b", f"""<noscript><meta http-equiv="Refresh" content="0;URL='{link}'"></noscript>""")
    crawl.start(allow_hosts=("127.0.0.1",))

    status = crawl.poll(site.serve("/feed", rss(item("/a", f"{FERRY} | Courier"), item("/b", FERRY))))

    [article] = crawl.articles()
    assert (article.title, article.source, article.url) == (FERRY, "Courier", link)
    assert (len(other_site.asked("/ferry")), status.last_error) == (2, None)


def test_wrapped_forwarded_and_posted_links_pass_the_address_guard(crawl, site, other_site):
    private = [other_site.serve(f"/{n}", page(story(n))) for n in range(3)]
    site.serve("/forward", f'<meta http-equiv="refresh" content="0;url={private[1]}">')
    entries = (
        item(f"/url?url={quote(private[0])}", "Wrapped"),
        item("/forward", "Forwarded"),
        item("/post", "", description=f"Look at this. {private[2]}"),
    )

    status = crawl.poll(site.serve("/feed", rss(*entries)))

    assert (other_site.requests, status.summaries) == ([], {"disallowed": 3})
