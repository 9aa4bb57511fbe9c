"""RSS 0.9x, 1.0 and 2.0, and Atom. Feeds mix their vocabularies so freely that one reader serves all."""

import html
from collections import defaultdict

from lxml import etree

from newsweave.feeds.aggregators import Surroundings, as_published
from newsweave.feeds.entries import Entry, Feed, absolute, best_text
from newsweave.text.dates import parse_date, shows_day_first
from newsweave.text.markup import Element, local_name
from newsweave.text.prose import one_line, plain_text

_BASE = "{http://www.w3.org/XML/1998/namespace}base"
# Extensions whose `title`, `content` or `summary` describe an attachment, not the entry.
_ATTACHMENTS = ("mrss", "media:", "itunes", "googleplay")
_PUBLISHED = ("pubdate", "published", "issued", "date", "created", "updated", "modified")

_Fields = defaultdict[str, list[Element]]


def read_syndication(root: Element, url: str) -> Feed:
    atom = local_name(root) == "feed"
    channel = next((child for child in root if local_name(child) == "channel"), root)
    about = _fields(channel)
    # A saved feed has no address of its own, but may say where it came from.
    base = url or _link(about, "")
    tags = ["{*}entry"] if atom else ["{*}item", "{*}Item", "{*}ITEM"]
    items = [(item, _fields(item)) for item in root.iter(*tags) if _is_entry(item)]
    # One date such as 25/12/2024 settles what 01/02/2024 means in the same feed.
    habits = {shows_day_first(_first(fields, *_PUBLISHED)) for _, fields in items} - {None}
    day_first = habits.pop() if len(habits) == 1 else None
    return Feed(
        kind="atom" if atom else "rss",
        title=one_line(_first(about, "title")),
        entries=[_entry(item, fields, base, day_first) for item, fields in items],
    )


def _is_entry(item: Element) -> bool:
    """Extensions use the same tag for their own lists. An entry left open holds the next one directly."""
    return local_name(item.getparent()) in ("channel", "rss", "rdf", "feed", "items", local_name(item))


def _entry(item: Element, fields: _Fields, base: str, day_first: bool | None) -> Entry:
    description, described = _text(fields, "description", "summary")
    content, contained = _text(fields, "encoded", "content", "full-text", "fulltext")
    text, full = best_text(content, description or _attachment_description(item))
    guid = _first(fields, "guid", "id")
    dates = (
        parse_date(written, day_first=day_first) for name in _PUBLISHED if (written := _first(fields, name))
    )
    entry = Entry(
        title=one_line(_first(fields, "title")),
        url=_link(fields, base) or _permalink(fields, base),
        guid=guid,
        text=text,
        full=full,
        published=next((date for date in dates if date is not None), None),
        updated=_first(fields, "updated", "modified"),
        source=_publisher(fields),
    )
    markup = contained if text == content else described
    as_published(entry, Surroundings(base, markup, comments=absolute(_first(fields, "comments"), base)))
    return entry


def _publisher(fields: _Fields) -> str:
    """RSS has the name in `source`, and Atom in its `title`. Dublin Core's `source` is an address."""
    names = (source.findtext("{*}title") or source.text or "" for source in fields["source"])
    return next((one_line(name) for name in names if name.strip() and "://" not in name), "")


def _fields(parent: Element) -> _Fields:
    fields: _Fields = defaultdict(list)
    for child in parent:
        if not any(sign in str(child.tag) for sign in _ATTACHMENTS):
            fields[local_name(child)].append(child)
    return fields


def _first(fields: _Fields, *names: str) -> str:
    return next((value for name in names for field in fields[name] if (value := _inner(field))), "")


def _inner(element: Element) -> str:
    """What the element holds, with any child elements written out as HTML."""
    if not len(element):
        return str(element.text or "").strip()
    for descendant in element.iterdescendants():
        descendant.tag = local_name(descendant) if local_name(descendant).isalnum() else "span"
    children = (etree.tostring(child, encoding="unicode", method="html") for child in element)
    return f"<span>{html.escape(element.text or '')}{''.join(children)}</span>"


def _text(fields: _Fields, *names: str) -> tuple[str, str]:
    """The first of these fields that has any text: as plain text, and as it was written."""
    for field in (field for name in names for field in fields[name]):
        kind, written = field.get("type", "html"), _inner(field)
        if kind in ("text", "text/plain") and not len(field) and "</" not in written:
            text = written
        else:
            text = plain_text(written) if "html" in kind or "text" in kind else ""
        if text:
            return text, written
    return "", ""


def _attachment_description(item: Element) -> str:
    """Video and audio feeds describe the attachment and nothing else."""
    return plain_text(item.findtext("{*}group/{*}description") or item.findtext("{*}summary") or "")


def _link(fields: _Fields, base: str) -> str:
    links = [link for link in fields["link"] if link.get("rel", "alternate") == "alternate"]
    # FeedBurner's `origLink` is the address behind its own click counter.
    for link in fields["origlink"] + sorted(links, key=lambda link: "html" not in link.get("type", "html")):
        if found := absolute(link.get("href") or link.text or "", _base(link, base)):
            return found
    return ""


def _permalink(fields: _Fields, base: str) -> str:
    for guid in fields["guid"] + fields["id"]:
        value = (guid.text or "").strip()
        if value.startswith(("http://", "https://")) and guid.get("isPermaLink", "").lower() != "false":
            return absolute(value, base)
    return ""


def _base(element: Element, base: str) -> str:
    for holder in reversed([element, *element.iterancestors()]):
        base = absolute(holder.get(_BASE, ""), base) or base
    return base
