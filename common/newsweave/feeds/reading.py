"""Reads any feed, sitemap or OPML file, telling which it is from its content."""

import re

from newsweave.errors import BadInput
from newsweave.feeds.entries import Feed, identified
from newsweave.feeds.jsonfeed import read_json_feed
from newsweave.feeds.opml import read_opml
from newsweave.feeds.sitemaps import read_sitemap
from newsweave.feeds.syndication import read_syndication
from newsweave.text.markup import decode, decompressed, local_name, parse_xml, split_prolog

_FIRST_TAG = re.compile(r"<(?:[\w.-]+:)?([\w.-]+)")
_FEED_TAG = re.compile(r"<(?:rss|feed|rdf:RDF)[\s>]")
_PAGE = re.compile(r"<(?:!doctype html|html|head|body)[\s>]", re.I)
_ENTRY_OF = {"rss": "item", "rdf": "item", "feed": "entry", "urlset": "url", "sitemapindex": "sitemap"}


class WebPage(BadInput):
    """The document is a web page, which may yet lead to a feed."""


def parse_feed(content: bytes, url: str = "", charset: str = "") -> Feed:
    """Read a document, gzipped or not, in any encoding. Raises `BadInput`.

    Relative links are resolved against `url`. `charset` is the one that the server named.
    """
    text = decode(decompressed(content), charset).lstrip("\ufeff \t\r\n")
    if not text:
        raise BadInput("It is empty.")
    feed = read_json_feed(text, url) if text[0] in "{[" else _read_markup(text, url)
    if feed.kind in ("rss", "atom", "json"):
        identified(feed.entries, url or feed.title)
    return feed


def _read_markup(text: str, url: str) -> Feed:
    first = _FIRST_TAG.match(split_prolog(text)[1])
    name = first[1].lower() if first else ""
    if name == "opml":
        return read_opml(text)
    if name not in _ENTRY_OF:
        # A server-side script may print its warnings ahead of the feed.
        feed = _FEED_TAG.search(text, 0, 10_000)
        if feed and not _PAGE.search(text, 0, feed.start()):
            return _read_markup(text[feed.start() :], url)
        if _PAGE.search(text, 0, 10_000) or name in ("meta", "link", "title", "div"):
            raise WebPage("It is a web page, not a feed.")
        raise BadInput("It is not RSS, Atom, JSON Feed, a sitemap or OPML.")
    whole = _whole_entries(text, name)
    root = parse_xml(whole)
    read = read_sitemap if local_name(root) in ("urlset", "sitemapindex") else read_syndication
    try:
        found = read(root, url)
    except UnicodeDecodeError as error:
        # In recovery libxml2 lets through a reference to half a surrogate pair.
        raise BadInput("Its XML is broken beyond repair.") from error
    found.cut_off = whole != text
    return found


def _whole_entries(text: str, root: str) -> str:
    """The document, less an entry that it breaks off in: half an article must not pass for the whole."""
    if re.search(rf"</(?:[\w.-]+:)?(?:{root}|channel)\s*>|<{root}\b[^<>]*+(?<=/)>", text, re.I):
        return text
    ends = [end.end() for end in re.finditer(rf"</(?:[\w.-]+:)?{_ENTRY_OF[root]}\s*>", text, re.I)]
    if not ends:
        raise BadInput("It is cut off before the end of its first entry.")
    return text[: ends[-1]] + "\n"
