"""Entries that tell of another site's story: those of news searches, alerts, link sites and social posts.

They are known by their shape, never by their host. Each is made to look like the publisher's own entry: the
story's link, its bare headline, and no text but what is about the story.
"""

import re
from dataclasses import dataclass
from itertools import dropwhile, takewhile
from urllib.parse import urldefrag

from newsweave.feeds.entries import FULL_DESCRIPTION, SHORT_CONTENT, Entry, absolute
from newsweave.feeds.headlines import split_publisher
from newsweave.feeds.wording import plain, words
from newsweave.feeds.wrappers import unwrapped
from newsweave.languages.english.web import BEFORE_POSTER, DISCUSSION, SCORE
from newsweave.text.prose import Line, Link, lines_of
from newsweave.text.urls import page_key, site

# A line with no more words than this around its links, and no full stop, is a site's furniture.
_LABEL_WORDS = 5
_MOST_LINKS = 50

_HANDLE = re.compile(r"(?<![\w/@.])(?:@[\w.-]*\w(?:@[\w.-]*\w)?|/?[ur]/[\w-]+)")
_ADDRESS = re.compile(r"https?://\S+|(?<![\w@./-])(?:[a-z0-9-]+\.)+[a-z]{2,}/\S*")
_TAGS_AT_END = re.compile(r"(?<!\S)#\w+(?: +#\w+){0,30} *$")
_TALLY = re.compile(r"\W*\w+: ?\d+")
_MEDIA = re.compile(r"\.(?:jpe?g|png|gifv?|webp|mp[34]|webm)(?:\?|$)", re.I)
_CUT = re.compile(r"(?:…|\.\.\.)\]?$")


@dataclass
class Surroundings:
    """What a feed says of an entry besides its text. `related` is a link that it marks as the subject."""

    home: str
    markup: str = ""
    comments: str = ""
    related: str = ""


def as_published(entry: Entry, around: Surroundings) -> None:
    """Rewrite an entry, if it is an aggregator's, to stand for the story that it tells of."""
    link = entry.url
    entry.url = unwrapped(link)
    lines = _lines(entry.text, around.markup, link or around.home)
    if not (_take_listing(entry, lines) or _take_link_post(entry, lines, around)):
        _take_social_post(entry, lines, around)
    elsewhere = _leaves(entry.url, around.home)
    entry.relayed = entry.url != link
    if entry.relayed or (elsewhere and not entry.posted and len(entry.text) < SHORT_CONTENT):
        entry.full = False
    entry.title, entry.source = split_publisher(entry, elsewhere=elsewhere)
    _drop_repeated_headline(entry)


def _lines(text: str, markup: str, base: str) -> list[Line]:
    """None for a text that is an article in its own right: a long one with no poster's name below it."""
    anchors = len(re.findall(r"<a\s", markup, re.I))
    is_list = markup.lstrip()[:3].lower() in ("<ol", "<ul")
    if anchors > _MOST_LINKS or not (len(text) < FULL_DESCRIPTION or is_list or _HANDLE.search(text[-200:])):
        return []
    lines = (
        lines_of(markup) if anchors else [_with_addresses(line) for line in text.splitlines() if line.strip()]
    )
    for link in (link for line in lines for link in line.links):
        link.url = unwrapped(absolute(link.url, base))
    return lines


def _with_addresses(text: str) -> Line:
    line = Line(text.strip(), [])
    for found in _ADDRESS.finditer(line.text):
        if not _CUT.search(found[0]):
            address = found[0].rstrip(".,;:!?)")
            line.links.append(
                Link(address, address if "://" in address else f"https://{address}", found.start())
            )
    return line


def _take_listing(entry: Entry, lines: list[Line]) -> bool:
    """A search result: the headline as a link, its publisher, perhaps a snippet and others' headlines."""
    title = plain(entry.title)
    for place, line in enumerate(lines[:2]):
        for link in line.links:
            label = plain(link.label)
            is_headline = f"{title} ".startswith(f"{label} ") and 2 * len(label) > len(title)
            if (
                not is_headline
                or not line.text.startswith(link.label)
                or not all(map(_is_label, lines[:place]))
            ):
                continue
            after = line.text.removeprefix(link.label).strip(" \xa0-–—|:")
            rest = title.removeprefix(label).strip()
            is_name = plain(after) in (rest, plain(entry.source))
            # Otherwise the link is the first words of a sentence.
            if after and not is_name and not re.match(r"\s*[-–—|:]", line.text.removeprefix(link.label)):
                continue
            entry.title, entry.source = split_publisher(entry, headline=link.label)
            snippet = [other.text for other in lines[place + 1 :] if not _is_listed(other, entry.source)]
            entry.text, entry.full = "\n\n".join(filter(None, ["" if is_name else after, *snippet])), False
            entry.url = link.url if page_key(link.url) else entry.url
            return True
    return False


def _is_listed(line: Line, publisher: str) -> bool:
    opens_with_link = bool(line.links) and line.text.startswith(line.links[0].label)
    return plain(line.text) == plain(publisher) or (opens_with_link and not line.text.endswith("."))


def _take_link_post(entry: Entry, lines: list[Line], around: Surroundings) -> bool:
    """A headline with its poster and score, links to the story and the discussion, and perhaps a remark."""
    header = list(takewhile(_is_label, lines))
    remark = list(dropwhile(_is_label, lines[len(header) :][::-1]))[::-1]
    labels = header + lines[len(header) + len(remark) :]
    links = [(link, line) for line in labels for link in line.links]
    talk = {page_key(url) for url in _discussions(links, entry, around)}
    posters = [link for link, line in links if _is_poster(link, line)]
    is_signed = bool(posters) or any(SCORE.match(line.text) for line in labels)
    is_bare = all(not line.unlinked() or line.unlinked().endswith(":") for line in labels)
    if not (entry.title and labels and ((talk and is_signed) or (not remark and (talk or is_bare)))):
        return False
    entry.text, entry.posted = "\n\n".join(line.text for line in remark), bool(talk)
    others = [link.url for link, _ in links if link not in posters and page_key(link.url) not in talk]
    is_discussion = page_key(entry.url) in talk
    if is_discussion or not (talk or _leaves(entry.url, around.home)):
        entry.url = _only_story(others, entry) or entry.url
    # With no story behind it, the post is all there is: its page holds only the replies.
    entry.full = is_discussion and is_signed
    return True


def _discussions(links: list[tuple[Link, Line]], entry: Entry, around: Surroundings) -> list[str]:
    """The pages of replies. A publisher's own `#comments`, below its story, is not one."""
    labelled = [
        link.url
        for link, line in links
        if DISCUSSION.search(line.before(link) if _ADDRESS.fullmatch(link.label) else link.label)
    ]
    urls = filter(page_key, [around.comments, *labelled])
    return [url for url in urls if not (urldefrag(url).fragment and page_key(url) == page_key(entry.url))]


def _take_social_post(entry: Entry, lines: list[Line], around: Surroundings) -> None:
    """A few sentences with no headline but themselves, and perhaps an address written out."""
    if len(entry.text) >= FULL_DESCRIPTION:
        return
    said = "\n\n".join(filter(None, (_without_marks(line.text) for line in lines)))
    title = plain(_without_marks(_CUT.sub("", entry.title)))
    is_cut = bool(title and _CUT.search(entry.title)) and plain(said).startswith(title)
    # "RT by @ada: ..." is the post again, after whoever passed it on.
    is_passed_on = bool(said and _HANDLE.search(entry.title)) and title.endswith(plain(said))
    is_post = not entry.title or is_cut or is_passed_on or title == plain(said) != ""
    shown = [link.url for line in lines for link in line.links if _ADDRESS.fullmatch(link.label)]
    subjects = (
        [around.related] if around.related and len(entry.text) < SHORT_CONTENT else shown if is_post else []
    )
    if story := _only_story(subjects, entry):
        entry.url, entry.posted = story, True
    if is_post and lines and (is_cut or is_passed_on or plain(said) != plain(entry.text)):
        entry.title, entry.text = "", said


def _without_marks(line: str) -> str:
    """Addresses, user names and closing hashtags are no part of what is said."""
    line = _TAGS_AT_END.sub("", " ".join(_HANDLE.sub("", _ADDRESS.sub("", line)).split()))
    return re.sub(r"(?<!\S)#(?=[^\W\d])", "", line).strip()


def _only_story(urls: list[str], entry: Entry) -> str:
    """The one page that these links lead to. Those that leave the entry's site come first."""
    pages = {page_key(url): url for url in urls if not _MEDIA.search(url)}
    stories = [url for key, url in pages.items() if key not in ("", page_key(entry.url))]
    stories = [url for url in stories if _leaves(url, entry.url)] or stories
    return stories[0] if len(stories) == 1 else ""


def _is_label(line: Line) -> bool:
    if not line.links:
        return bool(_TALLY.fullmatch(line.text) or (SCORE.match(line.text) and line.text[-1] != "."))
    wording = [word for word in words(line.unlinked()) if not word.isdigit()]
    return len(wording) <= _LABEL_WORDS + len(line.links) and not line.unlinked().endswith(
        (".", "!", "?", "…")
    )


def _is_poster(link: Link, line: Line) -> bool:
    if _ADDRESS.fullmatch(link.label):
        return False
    return bool(_HANDLE.fullmatch(link.label) or BEFORE_POSTER.search(line.before(link)))


def _leaves(url: str, home: str) -> bool:
    """Whether an address is on another site. A site's feeds often come from a subdomain of their own."""
    there, here = (site(address).split(".")[-2:] for address in (url, home))
    return bool(site(url) and site(home)) and there != here


def _drop_repeated_headline(entry: Entry) -> None:
    first, _, rest = entry.text.partition("\n")
    if entry.title and plain(first) in (plain(entry.title), plain(f"{entry.title} {entry.source}")):
        entry.text = rest.strip()
        entry.full = entry.full and bool(entry.text)
