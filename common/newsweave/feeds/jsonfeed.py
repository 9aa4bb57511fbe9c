"""JSON Feed 1.0 and 1.1."""

import json
from typing import Any

from newsweave.errors import BadInput
from newsweave.feeds.aggregators import Surroundings, as_published
from newsweave.feeds.entries import Entry, Feed, absolute, best_text
from newsweave.text.dates import parse_date
from newsweave.text.markup import MAX_DEPTH, without_controls
from newsweave.text.prose import one_line, plain_text

_TOO_DEEP = f"Its JSON is nested deeper than the limit of {MAX_DEPTH} levels."


def read_json_feed(text: str, url: str) -> Feed:
    try:
        document = json.loads(text, strict=False)
    except RecursionError:
        raise BadInput(_TOO_DEEP) from None
    except ValueError as error:
        raise BadInput(f"Its JSON is broken or cut off: {error}.") from error
    _check_depth(document)
    if not isinstance(document, dict) or not isinstance(document.get("items"), list):
        raise BadInput("It is JSON, but not a JSON Feed: it has no list of items.")
    base = url or absolute(_first(document, "feed_url", "home_page_url"), "")
    entries = [_entry(item, base) for item in document["items"] if isinstance(item, dict)]
    return Feed(kind="json", title=one_line(_first(document, "title")), entries=entries)


def _check_depth(document: Any) -> None:
    level = [document]
    for _ in range(MAX_DEPTH + 1):
        containers = (value for value in level if isinstance(value, dict | list))
        level = [
            inner for value in containers for inner in (value.values() if isinstance(value, dict) else value)
        ]
    if level:
        raise BadInput(_TOO_DEEP)


def _entry(item: dict[str, Any], base: str) -> Entry:
    content = max(_first(item, "content_text"), plain_text(_first(item, "content_html")), key=len)
    text, full = best_text(content, plain_text(_first(item, "summary")))
    guid = _first(item, "id")
    link = _first(item, "url", "external_url") or (guid if guid.startswith(("http://", "https://")) else "")
    written = _first(item, "date_published", "date_modified")
    entry = Entry(
        title=one_line(_first(item, "title")),
        url=absolute(link, base),
        guid=guid,
        text=text,
        full=full,
        published=parse_date(written) if written else None,
        updated=_first(item, "date_modified"),
    )
    related = absolute(_first(item, "external_url"), base)
    as_published(
        entry, Surroundings(base, _first(item, "content_html") if text == content else "", related=related)
    )
    return entry


def _first(holder: dict[str, Any], *names: str) -> str:
    values = (holder.get(name) for name in names)
    return next(
        (without_controls(str(value)).strip() for value in values if value and isinstance(value, str | int)),
        "",
    )
