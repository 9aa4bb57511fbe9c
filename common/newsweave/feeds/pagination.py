"""Stories of several pages. On most sites `rel="next"` is the next story, so it proves nothing."""

import re
from collections import Counter
from urllib.parse import urlsplit

from newsweave.feeds.entries import absolute
from newsweave.feeds.wording import share, stems
from newsweave.languages.english.web import NEXT, NEXT_PAGE
from newsweave.text.markup import Element
from newsweave.text.urls import page_key, site

MAX_PAGES = 10

_SAME_HEADLINE = 0.8
_LABEL_CHARACTERS = 40
# What the first page's address may have, and the others' lack.
_OF_THE_FIRST = {"1", "html", "htm", "index"}


def next_page(tree: Element, url: str, first: str, number: int) -> str:
    """The link from the page at `url` to page `number` of the story that began at `first`, if it has one."""
    for link in tree.xpath("//link[@href] | //a[@href]"):
        href, label = link.get("href"), " ".join(link.text_content().split())
        says_so = len(label) < _LABEL_CHARACTERS and NEXT_PAGE.search(label)
        is_next = "next" in link.get("rel", "").lower() or NEXT.fullmatch(label)
        if not (says_so or is_next or (str(number) in href and len(label) < _LABEL_CHARACTERS)):
            continue
        target = absolute(href, url)
        if site(target) != site(url) or page_key(target) in ("", page_key(url), page_key(first)):
            continue
        added = _added(first, target)
        is_numbered = str(number) in added and len(added) <= 2 and link.tag == "a" and "#" not in href
        if says_so or is_numbered or (is_next and added):
            return target
    return ""


def _added(first: str, target: str) -> list[str]:
    """The words and numbers that an address adds to the first page's. None if it is not built on that."""
    old, new = (Counter(re.findall(r"[^\W\d_]+|\d+", _place(url))) for url in (first, target))
    return list((new - old).elements()) if set(old - new) <= _OF_THE_FIRST else []


def _place(url: str) -> str:
    parts = urlsplit(f"//{page_key(url)}")
    return f"{parts.path}?{parts.query}".lower()


def same_headline(first: str, later: str) -> bool:
    """Whether a later page's title is the first's, perhaps with a page number or a subheading."""
    return not later or later == first or share(stems(first), stems(later)) >= _SAME_HEADLINE


def continued(story: str, page: str) -> str:
    """The story with a later page's text, less what every page repeats and their links to each other.

    Empty if the page mostly repeats the story, as one with further comments does.
    """
    known, paragraphs = story.split("\n\n"), page.split("\n\n")
    old = set(known)
    new = [text for text in paragraphs if text and text not in old]
    if not new or 2 * len("".join(old.intersection(paragraphs))) > len(story):
        return ""
    return "\n\n".join(
        text for text in known + new if len(text) > 2 * _LABEL_CHARACTERS or not NEXT_PAGE.search(text)
    )
