"""Giving an article its one form, its id and its fingerprints."""

import hashlib
import math
import re
import unicodedata

from newsweave.intake.copies import digest, sketch
from newsweave.records import Article, Correspondent
from newsweave.text.urls import canonical_url, page_key

# In characters. The longest text, in any script, fits one Kafka record.
LIMITS = {"text": 200_000, "title": 2_000, "id": 2_000, "url": 8_000, "source": 2_000}
MOST_RECIPIENTS = 1_000
# Of a correspondent's name or address. RFC 5321 allows an address 254.
LONGEST_NAME = 254

_LINE_ENDS = re.compile(r"\r+\n?|[\v\f\x85\u2028\u2029]")
# Controls, halves of surrogate pairs, and invisible marks that would make one name into two.
_INVISIBLE = re.compile("[\x00-\x08\x0e-\x1f\x7f-\x9f\xad\u200b\u2060\ud800-\udfff\ufeff]")
_COLOUR = re.compile(r"\x1b\[[0-9;]*m")
_ENTITY = re.compile(r"&#?\w+;")
_SUSPECT = re.compile("[^\t\n -~]")
_EARLIEST = -62_135_596_800


def too_long(article: Article) -> str:
    """A sentence on the limit that the article is past, if there is one."""
    for field, limit in LIMITS.items():
        if (length := len(getattr(article, field))) > limit:
            return f"The {field} has {length:,} characters and the limit is {limit:,}."
    if (count := len(article.recipients)) > MOST_RECIPIENTS:
        return f"The message has {count:,} recipients and the limit is {MOST_RECIPIENTS:,}."
    return ""


def complete(article: Article, now: float) -> Article:
    """A copy that is ready for intake. If undated it stays so, for only intake knows when it was first seen.

    An id that was given is kept. Otherwise it is a hash of the page's address or else of the content.
    """
    title, text, url = _one_line(article.title), clean(article.text), canonical_url(_one_line(article.url))
    sender = article.sender and _tidied(article.sender)
    recipients = tuple(map(_tidied, article.recipients))
    version, outline = digest(title, text), sketch(text)
    if sender or recipients:
        # The same words to other people are another message, and so is "Thanks" on another day.
        everyone = sorted({who.address or who.name for who in recipients})
        envelope = (
            sender and (sender.address or sender.name),
            everyone,
            None if outline else article.published,
        )
        version, outline = digest(title, f"{envelope} {text}"), b""
    fetched = article.fetched if 0 < article.fetched <= now else now
    published = article.published
    return Article(
        id=_INVISIBLE.sub("", article.id).strip() or page_id(url) or _hashed(version),
        title=title,
        text=text,
        url=url,
        source=_one_line(article.source),
        published=min(published, fetched)
        if published is not None and _EARLIEST < published < math.inf
        else None,
        sender=sender,
        recipients=recipients,
        fetched=fetched,
        digest=version,
        sketch=outline,
    )


def page_id(url: str) -> str:
    """The id of the article at an address. Empty if the address names no single article."""
    key = page_key(url)
    return key and _hashed(key)


def clean(text: str) -> str:
    """The same text however it was saved: composed accents, plain spaces and line ends, nothing invisible."""
    if _ENTITY.search(text):
        from newsweave.text.prose import unescaped

        # Scraped text keeps "Pel&#233;", often escaped twice, where the same story in a feed does not.
        text = unescaped(unescaped(text))
    if _SUSPECT.search(text):
        text = _INVISIBLE.sub("", _LINE_ENDS.sub("\n", _COLOUR.sub("", text)))
        text = unicodedata.normalize("NFC", text).replace("\xa0", " ")
    return "\n".join(line.rstrip() for line in text.strip().split("\n"))


def _tidied(who: Correspondent) -> Correspondent:
    return Correspondent(_one_line(who.name)[:LONGEST_NAME], _one_line(who.address).lower()[:LONGEST_NAME])


def _one_line(text: str) -> str:
    return " ".join(clean(text).split())


def _hashed(identity: str) -> str:
    return hashlib.sha256(identity.encode()).hexdigest()[:16]
