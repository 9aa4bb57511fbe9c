import pytest
import trafilatura.meta

from newsweave.errors import BadInput
from newsweave.feeds import pages
from newsweave.feeds.pages import feed_links, read_page
from tests.support.sites import page, story

URL = "https://herald.example/amp/vance-wins-vote"


def test_the_article_comes_without_menus_headline_or_site_name():
    article = read_page(page(story(1), "Vance wins the vote").encode(), URL)

    assert (article.title, article.text, article.url) == ("Vance wins the vote", story(1), URL)


def test_a_page_in_a_legacy_encoding():
    document = page(f"Zoë Łęcka spoke. {story(1)}", head='<meta charset="iso-8859-2">')

    assert read_page(document.encode("iso-8859-2")).text.startswith("Zoë Łęcka spoke.")


@pytest.mark.parametrize(
    ("head", "seconds"),
    [
        ('<meta property="article:published_time" content="2001-09-09T03:46:40+02:00">', 1e9),
        ('<script type="application/ld+json">{"datePublished": "2001-09-09T01:46:40Z"}</script>', 1e9),
        ("", None),
    ],
)
def test_a_date_is_declared_or_absent_never_guessed(head, seconds):
    document = page(f"It opened on 4 May 2003. {story(1)}", head=head)

    assert read_page(document.encode(), "https://herald.example/2003/05/04/a").published == seconds


@pytest.mark.parametrize(
    ("url", "canonical", "expected"),
    [
        (URL, "/vance-wins-vote", "https://herald.example/vance-wins-vote"),
        ("", "https://herald.example/vance-wins-vote", "https://herald.example/vance-wins-vote"),
        (URL, "/", URL),
        (URL, "/news-and-views", URL),
        (f"{URL}?id=7", URL, f"{URL}?id=7"),
    ],
)
def test_a_canonical_address_is_taken_only_if_it_is_this_pages_own(url, canonical, expected):
    document = page(story(1), head=f'<link rel="canonical" href="{canonical}">')

    assert read_page(document.encode(), url).url == expected


def test_the_extractors_caches_are_emptied_now_and_then(monkeypatch):
    resets = []
    monkeypatch.setattr(pages, "_PAGES_BETWEEN_RESETS", 2)
    monkeypatch.setattr(trafilatura.meta, "reset_caches", lambda: resets.append(1))

    for seed in range(4):
        read_page(page(story(seed)).encode())

    assert len(resets) == 2


@pytest.mark.parametrize(
    ("content", "reason"),
    [(b"", "empty"), (b"<br>" * 60_000, "elements"), (b" " * (pages.MAX_PAGE_BYTES + 1), "10 MB")],
    ids=range(3),
)
def test_refusals_name_their_cause(content, reason):
    with pytest.raises(BadInput, match=reason):
        read_page(content)


def test_announced_feeds_come_before_linked_ones_and_comments_last():
    document = (
        '<base href="/en/"><link rel="alternate" type="application/rss+xml" href="comments/feed">'
        '<link rel="alternate" hreflang="fr" href="/fr"><a href="/rss.xml">RSS</a><a href="/feedback">Us</a>'
        '<link rel="Alternate" type="application/atom+xml" href="all.atom">'
    )

    links = feed_links(document.encode(), "https://herald.example/")

    assert [link.removeprefix("https://herald.example") for link in links] == [
        "/en/all.atom",
        "/rss.xml",
        "/en/comments/feed",
    ]
