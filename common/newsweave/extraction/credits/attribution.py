"""Names that a sentence gives as the source of its news: "told KTV", "according to the Courier"."""

from collections import Counter
from urllib.parse import urlsplit

from newsweave import names
from newsweave.entities import ORG
from newsweave.extraction.credits.lines import OPENING
from newsweave.extraction.tagged import TaggedSentence
from newsweave.extraction.uses import Form, Use
from newsweave.languages.english.attribution import (
    CITED_AFTER,
    CITED_BEFORE,
    HEARS_TESTIMONY,
    SAID,
    SAME_CREDIT,
    TOLD,
    WORKS_FOR,
)
from newsweave.records import Article, Role

# How far before a name the words that explain it may start, in characters.
_REACH = 70


def mark_attributions(article: Article, sentences: list[TaggedSentence], uses: list[Use]) -> None:
    """Give their roles to the names that are not credits already."""
    for previous, use in zip([None, *uses], uses, strict=False):
        if use.role is Role.SUBJECT:
            use.role = _role(sentences[use.sentence].text, use, previous)
    if uses and _signs_off(sentences, uses[-1], article):
        uses[-1].role = Role.CREDIT
    sources = _sources(sentences, uses)
    for use in uses:
        passing = use.meant in sources and not WORKS_FOR.match(sentences[use.sentence].text, use.end)
        if passing and use.role is Role.SUBJECT:
            use.role = Role.CITED


def site_of(source: str, url: str) -> str:
    """The publisher of an article, as far as it is known."""
    try:
        return (urlsplit(url).hostname or source).removeprefix("www.")
    except ValueError:
        return source


def _role(text: str, use: Use, previous: Use | None) -> Role:
    if use.meant.kind == ORG and HEARS_TESTIMONY.isdisjoint(use.meant.key):
        before = text[max(0, use.start - _REACH) : use.start]
        if TOLD.search(before):
            return Role.CREDIT
        if CITED_BEFORE.search(before) or CITED_AFTER.match(text, use.end):
            return Role.CITED
        if SAID.search(before) and text.startswith((".", ","), use.end):
            return Role.CITED
    if previous and previous.sentence == use.sentence and previous.meant.kind == ORG:
        # After a dateline or a picture credit, the news itself starts with only a space between.
        told = previous.role is Role.CITED or TOLD.search(
            text[max(0, previous.start - _REACH) : previous.start]
        )
        if told and SAME_CREDIT.fullmatch(text, previous.end, use.start):
            return previous.role
    return Role.SUBJECT


def _signs_off(sentences: list[TaggedSentence], use: Use, article: Article) -> bool:
    """Whether this is an agency's name as the last word of the article."""
    last = sentences[-1]
    if use.sentence != len(sentences) - 1 or use.headline or use.end < len(last.text.rstrip()):
        return False
    return last.text[: use.start].rstrip()[-1:] in '."”' or _is_publisher(use.meant, article)


def _sources(sentences: list[TaggedSentence], uses: list[Use]) -> set[Form]:
    """The organisations that are credited in this article, unless it is about them.

    Only the text decides, so that the same story counts the same from a feed and from a file.
    """
    named = {use.meant for use in uses if use.meant.kind == ORG}
    sources = {use.meant for use in uses if use.role is not Role.SUBJECT} & named
    subjects = [use for use in uses if use.role is Role.SUBJECT]
    # An article is about those in its headline, the first in its lead, and any that it keeps naming.
    lead = [use for use in subjects if not use.headline and use.sentence < OPENING][:1]
    topics = {use.meant for use in subjects if use.headline}
    topics |= {use.meant for use in lead if sentences[use.sentence].text.rstrip().endswith(".")}
    counts = Counter([use.meant for use in subjects])
    return {form for form in sources - topics if counts[form] < max(3, len(subjects) / 5)}


def _is_publisher(form: Form, article: Article) -> bool:
    name, source = "".join(form.key), "".join(names.key(article.source, ORG))
    if min(len(name), len(source)) >= 3 and (source.startswith(name) or name.startswith(source)):
        return True
    return not {name, form.key[0]}.isdisjoint(site_of("", article.url).split(".")[:-1])
