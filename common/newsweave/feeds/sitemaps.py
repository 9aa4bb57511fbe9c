"""Sitemaps, news sitemaps and sitemap indexes."""

from newsweave.feeds.entries import Entry, Feed, absolute
from newsweave.text.dates import parse_date
from newsweave.text.markup import Element, local_name
from newsweave.text.prose import one_line


def read_sitemap(root: Element, url: str) -> Feed:
    entries = (_entry(child, url) for child in root if local_name(child) in ("url", "sitemap"))
    return Feed(
        kind="sitemap" if local_name(root) == "urlset" else "sitemap-index",
        title=one_line(root.findtext(".//{*}publication/{*}name") or ""),
        entries=[entry for entry in entries if entry.url],
    )


def _entry(element: Element, base: str) -> Entry:
    # Images and videos have a `loc` and a `title` too, so only the news extension is entered.
    news = [field for child in element if local_name(child) == "news" for field in child]
    fields = {local_name(field): (field.text or "").strip() for field in (*news, *element)}
    written = fields.get("publication_date") or fields.get("lastmod")
    return Entry(
        title=one_line(fields.get("title", "")),
        url=absolute(fields.get("loc", ""), base),
        published=parse_date(written) if written else None,
        updated=fields.get("lastmod", ""),
    )


def newest(entries: list[Entry], limit: int) -> list[Entry]:
    """The latest entries, in their own order. A sitemap may list a site's whole archive."""
    ranked = sorted(range(len(entries)), key=lambda position: -(entries[position].published or 0))
    return [entries[position] for position in sorted(ranked[:limit])]


def worth_following(index: Feed, limit: int) -> list[str]:
    """The sitemaps of an index that are likeliest to hold news: those that say so, else the latest."""
    named = [entry for entry in index.entries if "news" in entry.url.rpartition("/")[2].lower()]
    return [
        entry.url for entry in newest(named if len(index.entries) > limit and named else index.entries, limit)
    ]
