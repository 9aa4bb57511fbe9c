"""Whatever the bytes, a reader gives a result that can be stored, or `BadInput`."""

import contextlib
import gzip
import json
import math
import random

import msgspec
import pytest
from hypothesis import given
from hypothesis import strategies as st

from newsweave.errors import BadInput
from newsweave.feeds.barriers import Comparison
from newsweave.feeds.entries import Entry
from newsweave.feeds.opml import write_opml
from newsweave.feeds.pages import examine_page, feed_links, read_page
from newsweave.feeds.reading import parse_feed
from newsweave.feeds.robots import Robots
from tests.support.sites import PAID, item, page, rss, story

URL = "https://herald.example/feed"
DOCUMENTS = {
    "rss": rss(item("/a", content="<p>One &amp; two</p>", guid="1"), item("/a#2", description="Café")),
    "atom": '<!DOCTYPE feed [<!ENTITY e "x">]><feed xmlns="urn:a" xml:base="/b/"><entry><title>&e;</title>'
    '<link href="a"/><content type="xhtml"><div><p>One</p></div></content></entry></feed>',
    "json": json.dumps({"title": "A", "items": [{"id": 1, "url": "/a", "content_html": "<p>One</p>"}]}),
    "sitemap": "<urlset><url><loc>/a</loc><n:news><n:title>One</n:title></n:news></url></urlset>",
    "opml": write_opml([("Herald", URL)]),
}
SPLINTERS = [
    *(
        b"<",
        b">",
        b"&",
        b'"',
        b"\0",
        b"\xff",
        b"\xed\xa0\x80",
        b"\\ud800",
        b"&#xD800;",
        b"&#99999999;",
        b"]]>",
    ),
    *(
        b"<![CDATA[",
        b"<!--",
        b"<?x",
        b"<item>",
        b"</item>",
        b"<a:b:c>",
        b"http://[",
        b"//\xe2\x84\x80",
        b"{",
        b"null",
    ),
    *(b"<html>", b"</body>", b"<frameset>", b' encoding="hex"', b' encoding="utf-7"', b"<!ENTITY", b"<rss>"),
]


def mangled(document, seed):
    chance = random.Random(seed)
    content = bytearray(document.encode(chance.choice(["utf-8"] * 9 + ["utf-16"])))
    for _ in range(chance.randint(1, 5)):
        start, other = chance.randrange(len(content) + 1), chance.randrange(len(content) + 1)
        piece = chance.choice(
            [b"", chance.choice(SPLINTERS), chance.choice(SPLINTERS), content[other : other + 30]]
        )
        content[start : start + chance.choice([0, 0, 0, 1, 10, 1000])] = piece
    packed = gzip.compress(content)
    return bytes(content) if chance.random() < 0.95 else packed[: chance.randrange(len(packed))]


def is_read(content):
    try:
        feed = parse_feed(content, URL)
    except BadInput:
        return False
    msgspec.json.encode([feed, [(entry.key(), entry.version()) for entry in feed.entries]])
    return True


@pytest.mark.parametrize("name", DOCUMENTS)
def test_mangled_feeds(name):
    outcomes = {is_read(mangled(DOCUMENTS[name], seed)) for seed in range(400)}

    assert outcomes == {True, False}


def test_mangled_pages():
    document = page(story(1, paragraphs=2), head='<base href="/"><link rel="canonical" href="/a-b-c">')
    texts = 0
    for seed in range(60):
        with contextlib.suppress(BadInput):
            content = mangled(document, seed)
            msgspec.json.encode([article := read_page(content, URL), feed_links(content, URL)])
            texts += bool(article.text)

    assert texts > 20


def test_mangled_robots_files():
    document = "User-agent: newsweave\nDisallow: /a*b$\nAllow: /%7Ea\nCrawl-delay: 1e1\nRequest-rate: 1/5s\n"
    files = [Robots(mangled(document, seed)) for seed in range(400)]

    assert {robots.allows("https://herald.example/ab") for robots in files} == {True, False}
    assert all(0 <= robots.delay() < math.inf for robots in files)


values = st.recursive(st.none() | st.booleans() | st.floats() | st.text(max_size=9), st.lists, max_leaves=3)
fields = st.sampled_from(["id", "url", "title", "content_html", "content_text", "summary"])


@given(st.lists(values | st.dictionaries(fields, values), max_size=4))
def test_json_items_of_any_shape(items):
    assert is_read(json.dumps({"items": items}).encode())


@given(st.text("ab é\n&<>;'\"“=#1", min_size=1).filter(lambda text: ";" not in text and "<a " not in text))
def test_plain_text_comes_through_a_feed_unchanged(text):
    assert parse_feed(rss(item("/a", content=text)).encode()).entries[0].text == text.strip()


def test_any_mixture_of_paragraphs_and_links_gets_a_verdict_with_no_text_but_the_pages():
    title, summary = "Brewery is sold", "Conrad Weiss sold the brewery to Emilia Stroud for a large sum."
    texts = [
        title,
        summary,
        f"{summary[:40]}…",
        story(1, 1),
        "Subscribe to read on.",
        "We thank you.",
        "“",
        "…",
    ]
    texts += ["Next page", "404", "港の醸造所", "https://herald.example/a", "\u200b"]
    links = ["?page=2", "http://[", "//\u2100", "", "#2", "/feed/2/", "mailto:2", "http://herald.example:x/2"]
    chance, kinds = random.Random(0), set()
    for _ in range(150):
        head = chance.choice(["", PAID]) + f'<link rel="next" href="{chance.choice(links)}">'
        head += f'<meta http-equiv="refresh" content="0;url={chance.choice(links)}">'
        body = "\n\n".join(chance.choices(texts, k=chance.randint(0, 6)))
        found = examine_page(page(body, chance.choice(texts), head).encode(), URL)
        for entry in (
            Entry(title=title, text=summary),
            Entry(title=chance.choice(texts), posted=True),
            Entry(),
        ):
            comparison = Comparison(entry, found)
            verdict = comparison.verdict(
                [mark for mark in comparison.fingerprints() if chance.random() < 0.3]
            )
            kinds.add(verdict.shortfall)

            assert verdict.text in found.article.text
            assert verdict.text or verdict.shortfall

    assert kinds >= {None, "blocked", "paywall", "missing"}
