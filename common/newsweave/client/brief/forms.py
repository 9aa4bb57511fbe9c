"""A brief for reading: as plain text and as Markdown. News is never read as markup."""

import re
import textwrap
from collections.abc import Iterator
from typing import NamedTuple

from newsweave.briefs import Brief, Mover, RisingName
from newsweave.display import is_web_address, linkable, printable
from newsweave.entities import Entity
from newsweave.evidence import Quote

_JOINED_SHOWN = 8
_LONGEST_SENTENCE = 320
_MARKDOWN = re.compile(r"[\\`*_{}\[\]<>()#+!|~&$@=^:-]|(?<=\d)\.(?= |$)|(?<=www)\.", re.IGNORECASE)


class Item(NamedTuple):
    lead: str
    # In brackets after the lead.
    facts: str
    detail: str = ""
    source: str = ""
    url: str = ""


def heading(brief: Brief) -> str:
    on = f" on {brief.watchlist}" if brief.watchlist else ""
    return f"Brief{on}: {brief.period}, {_articles(brief.articles)}"


def change(item: Mover | RisingName) -> str:
    """Its articles beside what is usual, such as "31 articles, usually 4"."""
    if item.usual is None:
        return _articles(item.articles)
    if isinstance(item, RisingName) and item.new:
        return f"new, {_articles(item.articles)}"
    return f"{_articles(item.articles)}, usually {f'{item.usual:,.0f}' if item.usual > 0.5 else 'none'}"


def as_text(brief: Brief, width: int = 100) -> str:
    """Without links, and with each sentence cut to two lines, so that it fits a screen."""

    def wrapped(text: str, first: str, lines: int) -> list[str]:
        wrapper = textwrap.TextWrapper(width, first, "    ", max_lines=lines, placeholder=" ...")
        return wrapper.wrap(printable(text))

    lines = [printable(heading(brief)), *wrapped(brief.note, "", 3)]
    for title, items in sections(brief):
        lines += "", title
        for item in items:
            lines += wrapped(f"{item.lead} ({item.facts})", "  ", 2) + wrapped(item.detail, "    ", 2)
    return "\n".join(lines) + "\n"


def as_markdown(brief: Brief) -> str:
    def text(plain: str) -> str:
        return _MARKDOWN.sub(r"\\\g<0>", " ".join(printable(plain).split()))

    def origin(item: Item) -> str:
        if not is_web_address(item.url):
            return text(item.source)
        return f"[{text(item.source or 'link')}]({linkable(item.url).replace('&', '&amp;')})"

    lines = [f"# {text(heading(brief))}", *(["", text(brief.note)] if brief.note else [])]
    for title, items in sections(brief):
        lines += "", f"## {title}", ""
        for item in items:
            detail = " · ".join(filter(None, [text(shortened(item.detail)), origin(item)]))
            lines.append(
                f"- **{text(item.lead)}** ({text(item.facts)})" + (f"  \n  {detail}" if detail else "")
            )
    return "\n".join(lines) + "\n"


def sections(brief: Brief) -> Iterator[tuple[str, list[Item]]]:
    movers = [
        Item(each.title, f"{each.id}; {change(each)}", each.headline, each.source, each.headline_url)
        for each in brief.communities
    ]
    names = [
        _quoting(each.name, "; ".join(filter(None, [each.role, change(each)])), each.evidence)
        for each in brief.names
    ]
    ties = [
        _quoting(f"{each.source.name} and {each.target.name}", _articles(each.articles), each.evidence)
        for each in brief.ties
    ]
    joined = [
        Item(each.watchlist, f"{len(each.joined):,} joined", _few(each.joined)) for each in brief.watchlists
    ]
    parts = {
        "Moved most": movers,
        "New and rising names": names,
        "Together for the first time": ties,
        "Joined a watchlist": joined,
    }
    return ((title, items) for title, items in parts.items() if items)


def _quoting(lead: str, facts: str, evidence: Quote) -> Item:
    return Item(lead, facts, evidence.sentence, evidence.source, evidence.url)


def _few(entities: list[Entity]) -> str:
    rest = len(entities) - _JOINED_SHOWN
    return ", ".join(each.name for each in entities[:_JOINED_SHOWN]) + (f" and {rest:,} more" * (rest > 0))


def shortened(sentence: str) -> str:
    return textwrap.shorten(sentence, _LONGEST_SENTENCE, placeholder=" ...")


def _articles(count: int) -> str:
    return f"{count:,} article{'s' * (count != 1)}"
