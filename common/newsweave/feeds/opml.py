"""Lists of subscriptions, in and out."""

import re
from collections.abc import Iterable
from xml.sax.saxutils import quoteattr

from newsweave.display import printable
from newsweave.feeds.entries import Entry, Feed
from newsweave.text.markup import without_controls
from newsweave.text.prose import one_line, unescaped

# Exporters paste descriptions into attributes with their quotes, tags and ampersands as they are. An XML
# parser in recovery drops the rest of such an outline, address included, so attributes are picked out here.
_COMMENT = re.compile(r"<!--.*?(?:-->|\Z)", re.S)
_OUTLINE = re.compile(r"<outline\b", re.I)
_WANTED = r"\s(?:xmlurl|url|type|title|text)\s*+=\s*+[\"']"
_ATTRIBUTE = re.compile(
    rf"""(?={_WANTED}) \s (\w+) \s* = \s* (["'])
    ( (?:(?!\2).)*+ | (?:(?!{_WANTED}).)*? )  # Up to the next quote, else to one that ends an attribute.
    \2 (?= \s*+ (?: /?> | [\w:]++ \s*+ = ) )""",
    re.I | re.S | re.X,
)
_TITLE = re.compile(r"<title>([^<]*)</title>", re.I)


def read_opml(text: str) -> Feed:
    """An entry for each subscription, in whatever folder."""
    head, *outlines = _OUTLINE.split(_COMMENT.sub("", without_controls(text)))
    entries = []
    for outline in outlines:
        values = {name.lower(): value for name, _, value in reversed(_ATTRIBUTE.findall(outline))}
        is_feed = values.get("type", "").lower() in ("rss", "atom")
        if url := unescaped(values.get("xmlurl") or (values.get("url", "") if is_feed else "")).strip():
            name = unescaped(values.get("title") or values.get("text", ""))
            entries.append(Entry(title=" ".join(name.split()), url=url))
    title = _TITLE.search(head)
    cut_off = not re.search(r"</(?:opml|body)\s*>|<(?:opml|body)[^<>]*+(?<=/)>", text, re.I)
    return Feed(kind="opml", title=one_line(title[1]) if title else "", entries=entries, cut_off=cut_off)


def write_opml(feeds: Iterable[tuple[str, str]]) -> str:
    """OPML 2.0 for (title, address) pairs."""
    lines = ['<?xml version="1.0" encoding="UTF-8"?>', '<opml version="2.0">']
    lines += ["  <head><title>newsweave feeds</title></head>", "  <body>"]
    for title, url in feeds:
        name, address = quoteattr(printable(title)), quoteattr(printable(url))
        lines.append(f'    <outline type="rss" text={name} title={name} xmlUrl={address}/>')
    return "\n".join([*lines, "  </body>", "</opml>", ""])
