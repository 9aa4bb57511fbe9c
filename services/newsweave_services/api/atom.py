"""A list of articles as an Atom feed (RFC 4287). Every piece of news is marked as plain text."""

import uuid
from collections.abc import Sequence
from xml.etree.ElementTree import Element, SubElement, tostring

from newsweave.client.articles import ListedArticle
from newsweave.display import is_web_address, linkable, moment, printable

MEDIA_TYPE = "application/atom+xml"


def atom(articles: Sequence[ListedArticle], *, title: str, address: str, page: str) -> bytes:
    """`address` is where the feed is served, and `page` where a browser shows the same list."""
    feed = Element("feed", xmlns="http://www.w3.org/2005/Atom")
    _add(feed, "id", _urn(address))
    _add(feed, "title", f"{title} · newsweave", type="text")
    _add(feed, "updated", articles[0].published if articles else moment(0))
    _add(SubElement(feed, "author"), "name", "newsweave")
    SubElement(feed, "link", rel="self", type=MEDIA_TYPE, href=linkable(address))
    SubElement(feed, "link", rel="alternate", type="text/html", href=linkable(page))
    for article in articles:
        entry = SubElement(feed, "entry")
        # The same in every feed, so that a reader knows an article that it has from two of them.
        _add(entry, "id", _urn(f"newsweave:article:{article.id}"))
        _add(entry, "title", article.title or article.sentence or f"Article {article.id}", type="text")
        _add(entry, "published", article.published)
        _add(entry, "updated", article.published)
        if article.source:
            _add(SubElement(entry, "author"), "name", article.source)
        if is_web_address(article.url):
            SubElement(entry, "link", rel="alternate", href=linkable(article.url))
        others = ", ".join(article.other_outlets())
        _add(
            entry,
            "content",
            f"{article.sentence} {f'Also in {others}.' if others else ''}".strip(),
            type="text",
        )
    return bytes(tostring(feed, encoding="utf-8", xml_declaration=True))


def _add(parent: Element, tag: str, text: str, **attributes: str) -> None:
    SubElement(parent, tag, attributes).text = printable(text)


def _urn(name: str) -> str:
    return uuid.uuid5(uuid.NAMESPACE_URL, printable(name)).urn
