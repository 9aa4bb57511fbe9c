"""Whether a page is its entry's story, or stands in its place: a challenge, an offer, a notice, a soft 404.

Each paragraph is one of three things. An *echo* repeats the entry's headline or summary, as a barrier may. A
*notice* has nothing of the entry's subject, and either speaks to the reader or stands at another address of
the site too. The rest is the page's *own* text, and that must bear the entry out.
"""

import hashlib
import re
from collections.abc import Collection
from dataclasses import dataclass
from itertools import dropwhile, takewhile
from urllib.parse import unquote, urlsplit

from newsweave.feeds.entries import Entry
from newsweave.feeds.pages import Page
from newsweave.feeds.shortfalls import Shortfall
from newsweave.feeds.wording import plain, share, stems
from newsweave.languages.english.web import FOR_THE_SITE, OF_ABSENCE, OF_PAYMENT, TO_READ_ON, TO_THE_READER

# The share of one text's stems that another must have, to be about the same thing.
_AGREEMENT = 0.4
# This share they may have by chance.
_CHANCE = 0.1
# An entry with fewer stems speaks against a page only if that has none of them.
_TELLING_STEMS = 5
# In words: own text that is too long to be a teaser; to be a brief; and to be a label.
_STORY = 150
_BRIEF = 80
_SENTENCE = 15
# A paragraph speaks to the reader if it does so once in this many words.
_WORDS_PER_ADDRESS = 60

_QUOTATION = re.compile(r"[“«„\"].*?(?:[”»“\"]|$)|(?<!\w)['‘].*?(?:['’](?!\w)|$)")
# What a barrier changes from one request to the next: its ids, times and addresses.
_VARYING = re.compile(r"(?<!\S)(?=\S{5})\S*[\d/]\S*")
# A refusal may quote the address that was asked for, and with it the words of the headline.
_ADDRESS = re.compile(r"https?://\S+")
_TRAILS_OFF = re.compile(r"(?:…|\.\.\.)\W{0,3}$")


@dataclass
class Verdict:
    """`text` is what the page has of the story: all of it unless there is a `shortfall`."""

    text: str = ""
    shortfall: Shortfall | None = None


@dataclass
class _Paragraph:
    text: str
    size: int
    stems: set[str]
    fingerprint: str
    echo: bool
    to_reader: bool
    for_site: bool
    demand: bool
    notice: bool = False


class Comparison:
    """A page beside the entry that led to it."""

    def __init__(self, entry: Entry, page: Page) -> None:
        self._entry, self._page = entry, page
        # The site's name is in its barriers too.
        told = stems(f"{entry.title} {entry.text}") - stems(f"{entry.source} {page.site}")
        self._subject = told if told and not entry.posted else told | _claimed_subject(entry, page)
        # Whoever posts a link may say anything of it.
        self._told = set() if entry.posted else told
        self._telling = len(self._told) >= _TELLING_STEMS
        headline, summary = plain(entry.title), plain(entry.text)
        texts = filter(None, page.article.text.split("\n\n"))
        self._paragraphs = [_paragraph(text, headline, summary) for text in texts]

    def fingerprints(self) -> list[str]:
        """The paragraphs to look for at the site's other addresses. None if that would change nothing."""
        rest = [part for part in self._paragraphs if not part.echo]
        if _size([part for part in rest if self._is_on_subject(part)]) >= _STORY:
            return []
        return [part.fingerprint for part in rest]

    def verdict(self, repeated: Collection[str] = ()) -> Verdict:
        """`repeated` has the fingerprints that the site has given at another address."""
        if not self._paragraphs:
            return Verdict(shortfall=Shortfall.PAYWALL if self._page.paid else Shortfall.UNREADABLE)
        self._mark_notices(repeated)
        notices = [part for part in self._paragraphs if part.notice]
        echoes = [part for part in self._paragraphs if part.echo]
        own = [part for part in self._paragraphs if not part.notice and not part.echo]
        agrees, named = self._agrees(own), self._is_named()
        if not named and self._is_about_something_else(agrees):
            return Verdict(
                shortfall=Shortfall.MISSING if _size(own) > max(_STORY, _size(notices)) else self._kind()
            )
        if self._is_foreign(own):
            return Verdict(shortfall=self._kind())
        if self._stops_at_a_wall():
            return Verdict(self._opening(), Shortfall.PAYWALL)
        if _size(own) >= _STORY and (agrees or _size(own) > _size(notices) or not self._subject):
            return Verdict(self._page.article.text)
        if self._is_withheld(own, echoes, notices):
            return Verdict(self._opening() if named or agrees or self._page.paid else "", self._kind())
        return Verdict(_joined(_trimmed(self._paragraphs)))

    def _mark_notices(self, repeated: Collection[str]) -> None:
        again = [part for part in self._paragraphs if part.fingerprint in repeated]
        # One story may have two addresses.
        stock = () if self._agrees(again) else repeated
        # A story may speak to its reader too, between its first word on the subject and its last.
        on_subject = self._places_on_subject() or self._ends_of_teaser()
        for place, part in enumerate(self._paragraphs):
            if on_subject:
                aside = part.to_reader and not on_subject[0] <= place <= on_subject[-1]
            else:
                aside = part.to_reader or part.for_site
            part.notice = not part.echo and (aside or part.fingerprint in stock)

    def _is_withheld(
        self, own: list[_Paragraph], echoes: list[_Paragraph], notices: list[_Paragraph]
    ) -> bool:
        """Whether a page with little text of its own has the story's opening at most."""
        paid, trails_off = self._page.paid, any(_TRAILS_OFF.search(part.text) for part in own + echoes)
        if bool(notices) + paid + trails_off >= 2 or (paid and _size(own + echoes) < _BRIEF):
            return True
        if self._subject & _stems(own):
            return _size(notices) > _size(own + echoes)
        return paid or 2 * _size(notices) > _size(own)

    def _is_about_something_else(self, agrees: bool) -> bool:
        if self._telling:
            return not agrees or self._only_lists_it()
        found = _stems(self._paragraphs) | stems(self._page.article.title)
        return len(self._told) > 2 and self._told.isdisjoint(found)

    def _is_foreign(self, own: list[_Paragraph]) -> bool:
        """Whether the page has the story's title, and nothing else of it."""
        return self._telling and not self._has_summary() and share(self._subject, _stems(own)) <= _CHANCE

    def _only_lists_it(self) -> bool:
        """Whether the story is one paragraph among others' teasers, as on a front page."""
        places = self._places_on_subject()
        return len(places) == 1 and _size(self._paragraphs[: places[0]]) > _BRIEF

    def _stops_at_a_wall(self) -> bool:
        """Whether a short opening ends at a demand on the reader, and never goes on below it."""
        wall = next((place for place, part in enumerate(self._paragraphs) if part.demand), 0)
        below = self._paragraphs[wall:]
        goes_on = self._agrees(below) or any(map(self._is_on_subject, below))
        # Of an entry that says little, a story may go on without using a word.
        may_go_on = not self._telling and _size([part for part in below if not part.to_reader]) > _BRIEF
        return 0 < _size(self._paragraphs[:wall]) < _STORY and not (goes_on or may_go_on)

    def _places_on_subject(self) -> list[int]:
        return [place for place, part in enumerate(self._paragraphs) if self._is_on_subject(part)]

    def _ends_of_teaser(self) -> list[int]:
        """A paid page that runs from its own description until it trails off is the story's opening."""
        first, last = self._paragraphs[0], self._paragraphs[-1]
        opens = self._page.paid and _overlaps(plain(first.text), plain(self._page.description))
        is_teaser = opens and _TRAILS_OFF.search(last.text) and not last.to_reader
        return [0, len(self._paragraphs) - 1] if is_teaser else []

    def _agrees(self, paragraphs: list[_Paragraph]) -> bool:
        return share(self._subject, _stems(paragraphs)) >= _AGREEMENT

    def _is_on_subject(self, paragraph: _Paragraph) -> bool:
        """One word in common may be chance, unless the entry has hardly more."""
        return len(self._subject & paragraph.stems) > (len(self._subject) >= _TELLING_STEMS)

    def _is_named(self) -> bool:
        """Whether the page's title or description, or an echo of the summary, claims the entry's story."""
        entry, page = self._entry, self._page
        # "Nothing found for ..." spells out the address that was asked for.
        if OF_ABSENCE.search(page.article.title) and not OF_ABSENCE.search(f"{entry.title} {entry.text}"):
            return self._has_summary()
        claimed, site = stems(f"{page.article.title} {page.description}"), stems(page.site)
        told = (stems(text) - site for text in (entry.title, entry.text))
        return any(share(wanted, claimed) > _AGREEMENT for wanted in told) or self._has_summary()

    def _has_summary(self) -> bool:
        summary = plain(self._entry.text)
        return any(part.echo and _overlaps(plain(part.text), summary) for part in self._paragraphs)

    def _opening(self) -> str:
        """The story as far as it goes: to where it trails off, or else to its last word on the subject."""
        opening = list(takewhile(lambda part: not part.notice, dropwhile(_is_notice, self._paragraphs)))
        end = 0
        for place, part in enumerate(opening, 1):
            if not part.echo and _TRAILS_OFF.search(part.text) and _size(opening[:place]) > _SENTENCE:
                return _joined(opening[:place])
            end = place if self._is_on_subject(part) else end
        return _joined(opening[:end])

    def _kind(self) -> Shortfall:
        wording = f"{self._page.article.title} {self._page.article.text}"
        if OF_ABSENCE.search(self._page.article.title):
            return Shortfall.MISSING
        if self._page.paid or OF_PAYMENT.search(wording):
            return Shortfall.PAYWALL
        return Shortfall.MISSING if OF_ABSENCE.search(wording) else Shortfall.BLOCKED


def _claimed_subject(entry: Entry, page: Page) -> set[str]:
    """With no words of the publisher's to go by: those of the address, and a dated page's own headline."""
    slug = unquote(urlsplit(entry.url).path.rstrip("/").rpartition("/")[2].partition(".")[0])
    headline = page.article.title if page.article.published is not None else ""
    return {stem for stem in stems(f"{slug} {headline}") if stem.isalpha()}


def _paragraph(text: str, headline: str, summary: str) -> _Paragraph:
    whole = plain(text)
    size, rest = len(whole.split()), _without(whole, headline)
    unquoted = _QUOTATION.sub("", text)
    demand = size < _BRIEF and bool(TO_READ_ON.search(unquoted))
    stable = _without(plain(_VARYING.sub("", text)), headline)
    found = stems(_ADDRESS.sub("", text))
    return _Paragraph(
        text=text,
        size=size,
        stems=found - (stems(headline) - stems(rest)) if rest != whole else found,
        fingerprint=hashlib.blake2b(stable.encode(), digest_size=6).hexdigest(),
        echo=whole == headline or _overlaps(whole, summary),
        demand=demand,
        to_reader=demand or _WORDS_PER_ADDRESS * len(TO_THE_READER.findall(unquoted)) > size,
        for_site=_WORDS_PER_ADDRESS * len(FOR_THE_SITE.findall(unquoted)) > size,
    )


def _without(text: str, phrase: str) -> str:
    """A phrase of a word or two is no quotation of the headline: the story would use it too."""
    return f" {text} ".replace(f" {phrase} ", " ").strip() if phrase.count(" ") >= 2 else text


def _overlaps(paragraph: str, summary: str) -> bool:
    """Whether a paragraph is a piece of the summary, or the summary and little else."""
    if min(paragraph.count(" "), summary.count(" ")) < _TELLING_STEMS:
        return paragraph == summary != ""
    return paragraph in summary or (summary in paragraph and len(paragraph) < 1.5 * len(summary))


def _is_notice(paragraph: _Paragraph) -> bool:
    return paragraph.notice


def _trimmed(paragraphs: list[_Paragraph]) -> list[_Paragraph]:
    """Without the words to the reader that follow the story."""
    return list(dropwhile(lambda part: part.notice and part.to_reader, paragraphs[::-1]))[::-1]


def _size(paragraphs: list[_Paragraph]) -> int:
    return sum(part.size for part in paragraphs)


def _stems(paragraphs: list[_Paragraph]) -> set[str]:
    return set().union(*(part.stems for part in paragraphs))


def _joined(paragraphs: list[_Paragraph]) -> str:
    return "\n\n".join(part.text for part in paragraphs)
