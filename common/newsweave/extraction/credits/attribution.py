"""Names that a sentence gives as the source of its news: "told KTV", "according to the Courier"."""

import re
from collections import Counter
from urllib.parse import urlsplit

from newsweave import names
from newsweave.entities import ORG
from newsweave.extraction.credits.lines import OPENING
from newsweave.extraction.tagged import TaggedSentence
from newsweave.extraction.uses import Form, Use
from newsweave.languages import vocabulary
from newsweave.records import Article, Role

# How far before a name the words that explain it may start, in characters.
_REACH = 70

# To tell one of these something is news in itself.
_HEARS_TESTIMONY = vocabulary("commission committee subcommittee court senate congress parliament")
_MEDIA = "newspaper|daily|magazine|broadcaster|agency|station|affiliate|website"
_OUTLET = rf"(?:the\ )?(?:[\w.-]+(?:['’]s)?\ ){{0,2}}(?:{_MEDIA})"
_TOLD = re.compile(
    rf"""\b(?:
        (?:told|tells?|telling) | (?:interview(?:ed)?|interviews)\ (?:\w+\ ){{0,2}}(?:with|on|by|to|for)
      | (?:statement|e-?mail|comments?|confirmed|speaking|spoke|said)\ (?:\w+\ )?to
      | (?:said|says|wrote|writes|posted|added|announced|speaking|post|statement)\ (?:\w+day\ )?(?:on|via)
      | (?:quoted|cited)\ (?:by|in)
    )\ (?:{_OUTLET},?\ |the\ )?[<"“]?$""",
    re.IGNORECASE | re.VERBOSE,
)
_CITED_BEFORE = re.compile(
    rf"""\b(?:
        according\ to(?:\ (?:an?\ )?(?:\w+\ ){{1,2}}(?:from|by|in))? | per | via | reports?\ (?:in|from|by)
      | (?:reported|obtained|seen|reviewed|published|contacted|reached|asked|verified|compiled)\ by
      | (?:shared|spoke|speaking|talked)\ with | (?:provided|sent)\ to
      | (?:wrote|writing|writes|said)\ (?:in|for) | (?:appeared|appearing|appearance|aired|live)\ on
    )\ (?:{_OUTLET},?\ |the\ |an?\ )?$""",
    re.IGNORECASE | re.VERBOSE,
)
_SAID = re.compile(r"[,”\"] (?:said|says|added|noted|reported|reports) (?:the )?$")
_CITED_AFTER = re.compile(
    r"""(?:-TV|-FM)?(?:\ (?:has|have|had|also|first|previously|earlier|later))*\ (?:
        report(?:ed|s)(?=\W*$|\ (?:that|on|last|this|earlier|in|\w+day)\b|[,:]) | reached\ out | contacted
      | learned | understands | quoted | cited | interview | poll | survey | analysis
      | news\ agency | newspaper | correspondent | reporter | affiliate | photo
    )\b""",
    re.VERBOSE,
)
# What joins an outlet to its programme or its journalist: "told KTV's Ada Vance on Newsday".
_SAME_CREDIT = re.compile(
    r"(?:['’]s?)?\s+(?:(?:affiliate|anchor|host|correspondent|reporter|on)\s+)?[\"“]?|/"
)
_WORKS_FOR = re.compile(
    r"(?:['’]s)? (?:new |former )?(?:chief|chair|president|director|boss|CEO|executive|owner|founder|staff)"
)


def mark_attributions(article: Article, sentences: list[TaggedSentence], uses: list[Use]) -> None:
    """Give their roles to the names that are not credits already."""
    for previous, use in zip([None, *uses], uses, strict=False):
        if use.role is Role.SUBJECT:
            use.role = _role(sentences[use.sentence].text, use, previous)
    if uses and _signs_off(sentences, uses[-1], article):
        uses[-1].role = Role.CREDIT
    sources = _sources(sentences, uses)
    for use in uses:
        passing = use.meant in sources and not _WORKS_FOR.match(sentences[use.sentence].text, use.end)
        if passing and use.role is Role.SUBJECT:
            use.role = Role.CITED


def site_of(source: str, url: str) -> str:
    """The publisher of an article, as far as it is known."""
    try:
        return (urlsplit(url).hostname or source).removeprefix("www.")
    except ValueError:
        return source


def _role(text: str, use: Use, previous: Use | None) -> Role:
    if use.meant.kind == ORG and _HEARS_TESTIMONY.isdisjoint(use.meant.key):
        before = text[max(0, use.start - _REACH) : use.start]
        if _TOLD.search(before):
            return Role.CREDIT
        if _CITED_BEFORE.search(before) or _CITED_AFTER.match(text, use.end):
            return Role.CITED
        if _SAID.search(before) and text.startswith((".", ","), use.end):
            return Role.CITED
    if previous and previous.sentence == use.sentence and previous.meant.kind == ORG:
        # After a dateline or a picture credit, the news itself starts with only a space between.
        told = previous.role is Role.CITED or _TOLD.search(
            text[max(0, previous.start - _REACH) : previous.start]
        )
        if told and _SAME_CREDIT.fullmatch(text, previous.end, use.start):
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
