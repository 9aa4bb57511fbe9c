"""Web pages: the article in one, or the feeds that it leads to."""

import itertools
import logging
import re
import threading
import warnings
from dataclasses import dataclass
from urllib.parse import urlsplit

import lxml.html
from lxml import etree

from newsweave.errors import BadInput
from newsweave.feeds.entries import absolute
from newsweave.feeds.pagination import next_page
from newsweave.records import Article
from newsweave.text.dates import parse_date
from newsweave.text.markup import Element, decode, decompressed, without_controls
from newsweave.text.prose import one_line
from newsweave.text.urls import canonical_url

MAX_PAGE_BYTES = 10 * 2**20
MAX_ELEMENTS = 50_000

_PAGES_BETWEEN_RESETS = 500
_MENU_CHARACTERS = 20
_FEED_TYPES = ("application/rss+xml", "application/atom+xml", "application/feed+json", "application/rdf+xml")
_FEED_PATH = re.compile(r"(?:/(?:feeds?|rss|atom)(?:/|\.xml|\.json)?|\.rss|\.atom)$", re.I)
_DATE_NAMES = ("article:published_time", "datepublished", "pubdate", "dc.date.issued", "dc.date", "date")
_LINKED_DATE = re.compile(r'"datePublished"\s*:\s*"([^"]{6,60})"')
_PAID = re.compile(r'"isAccessibleForFree"\s*:\s*"?false', re.I)
_REFRESH = re.compile(r"""\s*\d(?:\.\d*)?\s*[;,]\s*(?:url\s*=\s*)?['"]?([^'"]+)""", re.I)

# trafilatura shares parsers and caches across a process, and crashes when two threads meet in them.
_extracting = threading.Lock()
_pages_read = itertools.count(1)
# Both log as errors what is ordinary here, such as a page with no article.
logging.getLogger("trafilatura").setLevel(logging.CRITICAL)
logging.getLogger("htmldate").setLevel(logging.CRITICAL)
# Its downloader, which is not used here, asks for an optional package when imported.
warnings.filterwarnings("ignore", message="SOCKS support in urllib3")


@dataclass
class Page:
    """An article, and what its page says of itself.

    `address` is where it was served. `paid` is the publisher's own mark of a paywall, though many such pages
    hold the whole story. `refresh` is where it sends a browser within seconds, and `next` the next page.
    """

    article: Article
    address: str
    description: str = ""
    site: str = ""
    paid: bool = False
    refresh: str = ""
    next: str = ""


def read_page(content: bytes, url: str = "", charset: str = "") -> Article:
    """The article, without menus, comments or its headline; no text if there is none. Raises `BadInput`.

    The date is the one that the page declares, never a guess from its address or its words.
    """
    return _article(_parse(content, charset), url)


def examine_page(content: bytes, url: str, charset: str = "", *, first: str = "", number: int = 1) -> Page:
    """As `read_page`, for page `number` of the story that began at the address `first`."""
    tree = _parse(content, charset)
    meta, title = _meta(tree), one_line(tree.findtext(".//title") or "")
    scripts = tree.xpath("//script[@type='application/ld+json']/text()")
    refreshes = tree.xpath("//meta[translate(@http-equiv, 'REFSH', 'refsh')='refresh']/@content")
    refresh = next(filter(None, map(_REFRESH.match, refreshes)), None)
    following = next_page(tree, url, first or url, number + 1)
    article = _article(tree, url)
    return Page(
        article,
        address=url,
        description=one_line(meta.get("og:description") or meta.get("description") or ""),
        site=one_line(meta.get("og:site_name", ""))
        or (title.replace(article.title, "") if article.title in title else ""),
        paid=any(map(_PAID.search, scripts)) or meta.get("article:content_tier") == "locked",
        refresh=absolute(refresh[1], url) if refresh else "",
        next=following,
    )


def _article(tree: Element, url: str) -> Article:
    meta = _meta(tree)
    title = _title(tree, meta)
    headlines = {title, *(one_line(heading.text_content()) for heading in tree.iter("h1"))}
    article = Article(text="", title=title, url=_address(tree, meta, url), published=_published(tree, meta))
    paragraphs = [line.strip() for line in _extract(tree).splitlines() if line.strip()]
    # Of a very short page the extractor gives everything, from the menu on.
    for place, paragraph in enumerate(paragraphs[:-1], 1):
        if paragraph in headlines:
            del paragraphs[:place]
        if paragraph in headlines or len(paragraph) > _MENU_CHARACTERS:
            break
    article.text = "\n\n".join(paragraphs)
    return article


def feed_links(content: bytes, url: str, charset: str = "") -> list[str]:
    """The feeds that a page announces, then those that it merely links to. Feeds of comments come last."""
    tree = _parse(content, charset)
    base = absolute(next(iter(tree.xpath("//base/@href")), ""), url) or url
    announced = [
        link.get("href", "")
        for link in tree.iter("link")
        if "alternate" in link.get("rel", "").lower() and link.get("type", "").lower() in _FEED_TYPES
    ]
    linked = [href for href in tree.xpath("//a/@href") if _FEED_PATH.search(href)]
    links = dict.fromkeys(filter(None, (absolute(href, base) for href in announced + linked)))
    return sorted(links, key=lambda link: "comments" in link)


def _parse(content: bytes, charset: str) -> Element:
    text = without_controls(decode(decompressed(content, MAX_PAGE_BYTES), charset))
    parser = lxml.html.HTMLParser(encoding="utf-8", remove_comments=True, remove_pis=True)
    try:
        tree = lxml.html.document_fromstring(text.encode(), parser)
    except etree.LxmlError as error:
        raise BadInput("The page is empty.") from error
    if tree.xpath("count(//*)") > MAX_ELEMENTS:
        raise BadInput(f"The page has more than the limit of {MAX_ELEMENTS:,} elements.")
    return tree


def _extract(tree: Element) -> str:
    import trafilatura
    from trafilatura.meta import reset_caches

    with _extracting:
        if next(_pages_read) % _PAGES_BETWEEN_RESETS == 0:
            reset_caches()
        try:
            return trafilatura.extract(tree, include_comments=False) or ""
        except RecursionError as error:
            raise BadInput("The page's elements are nested too deeply.") from error


def _meta(tree: Element) -> dict[str, str]:
    tags = reversed(tree.xpath("//meta[@content]"))
    return {
        (tag.get("property") or tag.get("name") or tag.get("itemprop") or "").lower(): tag.get("content")
        for tag in tags
    }


def _title(tree: Element, meta: dict[str, str]) -> str:
    """The heading, where the page's title bears it out: it lacks the site's name, which the title adds."""
    title = one_line(meta.get("og:title") or tree.findtext(".//title") or "")
    headings = [one_line(heading.text_content()) for heading in tree.iter("h1")]
    borne_out = [heading for heading in headings if heading in title and 3 * len(heading) > len(title)]
    return max(borne_out, key=len, default=title or next(iter(headings), ""))


def _address(tree: Element, meta: dict[str, str], url: str) -> str:
    """The page's canonical address, unless it looks like one that the site gives to many pages."""
    declared = absolute(next(iter(tree.xpath("//link[@rel='canonical']/@href")), meta.get("og:url", "")), url)
    parts = urlsplit(declared)
    slug = parts.path.rstrip("/").rpartition("/")[2]
    particular = re.search(r"\d{4}|-.*-", slug) and (not url or slug in url)
    # Without its query, `latest-news-story.php?id=7` would be every story's address.
    same_query = not url or urlsplit(canonical_url(url)).query == urlsplit(canonical_url(declared)).query
    return declared if particular and same_query and parts.netloc else url


def _published(tree: Element, meta: dict[str, str]) -> float | None:
    scripts = tree.xpath("//script[@type='application/ld+json']/text()")
    written = [
        meta.get(_DATE_NAMES[0]),
        *(found[1] for script in scripts if (found := _LINKED_DATE.search(script))),
        *(meta.get(name) for name in _DATE_NAMES[1:]),
        *tree.xpath("(//time[@itemprop='datePublished' or @pubdate] | //article//time)/@datetime")[:1],
    ]
    return next((date for text in written if text and (date := parse_date(text)) is not None), None)
