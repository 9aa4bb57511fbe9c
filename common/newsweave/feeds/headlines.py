"""Taking the publisher's name off a headline, where an aggregator has added it."""

import re

from newsweave.feeds.entries import Entry
from newsweave.feeds.wording import plain, words
from newsweave.text.urls import site

_NAME_WORDS = 6
_SEPARATOR = re.compile(r" (?:[-–—|·•]|::|--) | (?=\([^()]+\)$|\[[^\[\]]+\]$)")
_DOMAIN = re.compile(r"[\w-]+(?:\.[\w-]+)*\.[a-z]{2,}")


def split_publisher(entry: Entry, headline: str = "", *, elsewhere: bool = False) -> tuple[str, str]:
    """The entry's bare headline, and its publisher if that is known.

    A title's last part is the publisher if the entry names it so, or if the rest is the `headline` that
    another source gives. If the story is `elsewhere` than on the feed's site, it is enough that it spells
    that site's name, and in a search result that it looks like a name.

    >>> split_publisher(Entry(title="Ferry deal is off - Kelby Tribune", source="Kelby Tribune"))
    ('Ferry deal is off', 'Kelby Tribune')
    """
    title, source = entry.title, entry.source
    splits = [(title[: cut.start()], title[cut.end() :].strip("()[]")) for cut in _SEPARATOR.finditer(title)]
    for head, tail in splits:
        if plain(tail) == plain(source) != "":
            return head, source
        if plain(head) == plain(headline) != "" and _is_name(tail):
            # "(Ada Vance/Kelby Tribune)" has the author first.
            return head, source or tail.rpartition("/")[2].strip()
    if source and (prefix := re.match(rf"\[?{re.escape(source)}(?:\]|:| [-–—|]) ", title)):
        return title[prefix.end() :], source
    if splits and not source and (entry.relayed or elsewhere):
        head, tail = splits[-1]
        looks_so = (
            entry.relayed and not entry.posted and _is_name(tail) and " " in tail and title.endswith(tail)
        )
        if looks_so or _is_of_site(tail, entry.url):
            return head, tail
    return title, source


def _is_name(text: str) -> bool:
    parts = text.split()
    capitalised = all(len(word) < 4 or not word.islower() for word in parts) and not text.islower()
    return bool(_DOMAIN.fullmatch(text)) or (
        capitalised and 0 < len(parts) <= _NAME_WORDS and text[-1] not in "?!"
    )


def _is_of_site(text: str, url: str) -> bool:
    """Whether it spells the site's name, as "The Kelby Tribune" does kelbytribune.example."""
    letters = "".join(word for word in words(text) if word != "the")
    return bool(_DOMAIN.fullmatch(text)) or (len(letters) > 2 and letters in "".join(words(site(url))))
