"""What every kind of feed comes down to, and how its entries are told apart."""

import hashlib
import re
from collections import Counter, defaultdict
from itertools import pairwise
from typing import Literal
from urllib.parse import urldefrag, urljoin, urlsplit

import msgspec

from newsweave.languages.english.web import FEED_FOOTER
from newsweave.records import Article
from newsweave.text.urls import page_key

Kind = Literal["rss", "atom", "json", "sitemap", "sitemap-index", "opml"]

# A description this long is the article itself, and content this short that repeats the description is not.
FULL_DESCRIPTION = 1200
SHORT_CONTENT = 400
_TEASER = re.compile(
    r"(?:…|\.\.\.|\b(?:read (?:more|on|the (?:full|rest|whole))|continue reading)\b[^.\n]{0,100})"
    r"[\W_]{0,6}\Z",
    re.I,
)


class Entry(msgspec.Struct, kw_only=True):
    """One item of a feed. `full` says that `text` is the whole article rather than a summary.

    `id` is set only where the link does not identify the entry. `source` is the publisher, where the feed
    names one. A `relayed` entry came with another link than its story's. A `posted` one has the title and
    text of whoever posted the link, not the publisher's.
    """

    title: str = ""
    url: str = ""
    guid: str = ""
    text: str = ""
    full: bool = False
    published: float | None = None
    updated: str = ""
    id: str = ""
    source: str = ""
    relayed: bool = False
    posted: bool = False

    def article(self) -> Article:
        """The entry as the feed gives it."""
        return Article(
            id=self.id,
            text=self.text,
            title=self.title,
            url=self.url,
            source=self.source,
            published=self.published,
        )

    def needs_page(self) -> bool:
        """An entry with an id of its own shares its link, so the page there is not its article."""
        return bool(self.url) and not self.full and not self.id

    def key(self) -> str:
        """Stays the same when the entry is edited."""
        return self.id or _digest(page_key(self.url) or self.url)

    def version(self) -> str:
        """Changes when the entry's words are edited."""
        return _digest(self.title, self.text)

    def stamp(self) -> str:
        """Changes when the feed says that the entry was updated."""
        return self.updated or str(self.published or "")


class Feed(msgspec.Struct, kw_only=True):
    """A feed, sitemap or OPML file. One that is `cut_off` ended early, and has only its whole entries."""

    kind: Kind
    title: str = ""
    entries: list[Entry]
    cut_off: bool = False


def best_text(content: str, description: str) -> tuple[str, bool]:
    """The fuller of an entry's two texts, and whether it is the whole article."""
    content, description = _unsigned(content), _unsigned(description)
    text = content if 2 * len(content) > len(description) else description
    if not text or text.startswith(("…", "...")) or _TEASER.search(text[-500:]):
        return text, False
    if text != description:
        return text, True
    return text, len(text) >= (SHORT_CONTENT if content == description else FULL_DESCRIPTION)


def _unsigned(text: str) -> str:
    footer = FEED_FOOTER.search(text, max(0, len(text) - 500))
    return text[: footer.start()].rstrip() if footer else text


def absolute(link: str, base: str) -> str:
    """The link resolved against its document. One that is not for the web, as `file:`, comes back empty."""
    link = re.sub(r"[\t\r\n]", "", link).strip()
    try:
        if link and base and not urlsplit(link).scheme:
            link = urljoin(re.sub(r"(?<=//)[^/?#]*@", "", base, count=1), link)
        return link if urlsplit(link).scheme in ("http", "https", "") else ""
    except ValueError:
        return ""


def identified(entries: list[Entry], feed: str) -> list[Entry]:
    """Give an id to each entry that its link does not identify.

    GUIDs are repeated, missing or changed too often to come first. They serve where there is no link, or
    where several stories share one: a home page, or a day's page with an anchor for each.
    """
    by_link = defaultdict(list)
    for entry in entries:
        by_link[page_key(entry.url)].append(entry)
    guids = Counter(entry.guid for entry in entries)
    headlines = Counter((entry.title, entry.published) for entry in entries)
    for link, sharing in by_link.items():
        # Several posts or search results may tell of one story in as many ways.
        if link and (any(entry.relayed for entry in sharing) or not _are_several_stories(sharing)):
            continue
        for entry in sharing:
            if entry.guid and guids[entry.guid] == 1:
                entry.id = _digest(feed, entry.guid)
            elif entry.title and entry.published and headlines[entry.title, entry.published] == 1:
                entry.id = _digest(feed, entry.title, str(entry.published))
            else:
                entry.id = _digest(feed, entry.title, entry.text)
    return entries


def _are_several_stories(sharing: list[Entry]) -> bool:
    """Whether entries with one link are more than versions of one story."""
    if len(sharing) == 1:
        return False
    # Two unlike summaries may be one story rewritten; two unlike articles, or two anchors, are not.
    anchored = len({urldefrag(entry.url).fragment for entry in sharing}) > 1
    enough = 2 if anchored or all(entry.full for entry in sharing) else 3
    stories: list[set[tuple[str, str]]] = []
    for entry in sharing:
        phrases = set(pairwise(["", *(entry.text or entry.title).casefold().split()]))
        if all(2 * len(phrases & story) < min(len(phrases), len(story)) for story in stories):
            stories.append(phrases)
        if len(stories) == enough:
            return True
    return False


def _digest(*parts: str) -> str:
    return hashlib.blake2b("\0".join(parts).encode(), digest_size=10).hexdigest()
