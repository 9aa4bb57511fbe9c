"""Why a sentence names an entity: as part of the news, or to say where the news came from."""

import re
from itertools import groupby
from urllib.parse import urlsplit

from newsweave.entities import ORG, PERSON, PLACE
from newsweave.language import names
from newsweave.language.short_forms import Form, Use
from newsweave.language.tagged import TaggedSentence
from newsweave.records import Article, Role

# How far from a name the words that explain it may be, in characters.
_REACH = 70
# A dateline or a story's lead is among this many sentences, the headline included.
_OPENING = 3

_DATELINE = re.compile(
    r"(?:(?:[A-Z0-9(][\w.'’&/()-]*|de|of|and|upon),?\s+){0,9}[A-Z0-9(][\w.'’&/()]*"
    r"(?:\s*(?:[—–]|--)|\s-)\s*(?=$|[A-Z0-9\"“‘'`(<])"
    r"|[A-Z][A-Z. ]{3,30}(?:, [A-Z][\w.]+)? [,_] (?=[A-Z])"
    r"|(?:[A-Z][\w.]*,? ){0,4}\([A-Z][\w ]{1,25}\)\s*(?=$|[A-Z])"
)
_SITE_IN_HEADLINE = re.compile(r"\s\|\s.*$|\s[-–—]\s(?:[A-Z][\w.]*\s?){1,4}$")
_CREDIT_LINE = re.compile(
    r"""(?:^|[(\[])\W{0,3}(?:
        (?:additional\ )?(?:reporting|writing|editing|written|edited|compiled|produced|story|words)\ by\b
      | (?:file\ )?(?:photo(?:graph)?|image|picture|illustration|video|graphic)s?
        (?:\ credits?|\ source|\ illustration)?(?:\s*:|\ by\b|\ courtesy\b|,)
      | (?:credits?|sources?|contributing|byline)\s*:
      | courtesy\b(?!\ of\ an?\b) | copyright\ (?:©|\(c\)|\d{4})
      | (?:follow|contact|e-?mail|reach|write\ to)\b.{0,120}(?:@|\bon\ (?:twitter|instagram|facebook))
      | this\ (?:story|article|report)\ (?:was\ )?(?:first|originally)\b
    )|©""",
    re.IGNORECASE | re.VERBOSE,
)
_CONTRIBUTED = re.compile(
    r"\bcontributed(?: (?:reporting|to (?:this|the) (?:report|story|article|post))\b|\W*$)|rights reserved"
)
_BYLINE = re.compile(r"\W?(?:By|BY|Analysis by|Opinion by)\s(?:(?:[A-Z][\w.'’-]*|and|for|in|&)[\s,/|]*+)++\W*$")
_CAPITALISED = r"[A-Z][\w.'’&-]*+(?: (?:[A-Z][\w.'’&-]*+|for|via|de|van)){0,6}"
_PICTURE_CREDIT = re.compile(
    rf"(?:^|(?<=[.!?”\"] )|(?<=\()){_CAPITALISED}(?: ?/ ?{_CAPITALISED}){{1,4}}(?<!\.)(?=\)|\s*$)"
)

_OUTLET = r"(?:the\ )?(?:[\w.-]+(?:['’]s)?\ ){0,2}(?:newspaper|daily|magazine|broadcaster|agency|station|affiliate|website)"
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
      | (?:shared|spoke|speaking|talked)\ with | (?:provided|sent)\ to | (?:wrote|writing|writes|said)\ (?:in|for)
      | (?:appeared|appearing|appearance|aired|live)\ on
    )\ (?:{_OUTLET},?\ |the\ |an?\ )?$""",
    re.IGNORECASE | re.VERBOSE,
)
_CITED_AFTER = re.compile(
    r"""(?:\ (?:has|have|had|also|first|previously|earlier|later))*\ (?:
        report(?:ed|s)(?=\W*$|\ (?:that|on|last|this|earlier|in|\w+day)\b|[,:]) | reached\ out | contacted
      | learned | understands | quoted | cited | interview | poll | survey | analysis
      | news\ agency | newspaper | correspondent | reporter | affiliate | photo
    )\b""",
    re.VERBOSE,
)
# What joins an outlet to its programme or its journalist: "told KTV's Ada Vance on Newsday".
_SAME_CREDIT = re.compile(r"(?:['’]s?)?\s+(?:(?:affiliate|anchor|host|correspondent|reporter|on)\s+)?[\"“]?|/")
_WORKS_FOR = re.compile(
    r"(?:['’]s)? (?:new |former )?(?:chief|chair|president|director|boss|CEO|executive|owner|founder|staff)"
)


def roles(article: Article, sentences: list[TaggedSentence], uses: list[Use]) -> list[Role]:
    """The role of each use of a name."""
    found: list[Role] = []
    for number, group in groupby(uses, key=lambda use: use.sentence):
        found += _roles_in(sentences[number], list(group))
    if uses and _signs_off(sentences, uses[-1], article):
        found[-1] = Role.CREDIT
    sources = _sources(article, uses, found)
    return [
        Role.CITED
        if role is Role.SUBJECT
        and use.meant in sources
        and not _WORKS_FOR.match(sentences[use.sentence].text, use.end)
        else role
        for use, role in zip(uses, found, strict=True)
    ]


def site_of(source: str, url: str) -> str:
    """The publisher of an article, as far as it is known."""
    try:
        return (urlsplit(url).hostname or source).removeprefix("www.")
    except ValueError:
        return source


def _roles_in(sentence: TaggedSentence, uses: list[Use]) -> list[Role]:
    text = sentence.text
    stretches = _credit_stretches(sentence, uses)
    found: list[Role] = []
    for position, use in enumerate(uses):
        role = Role.SUBJECT
        if any(start <= use.start < end for start, end in stretches):
            role = Role.CREDIT
        elif use.meant.kind == ORG:
            role = _attribution(text, use)
        if role is Role.SUBJECT and position and found[-1] is not Role.SUBJECT:
            previous = uses[position - 1]
            if previous.meant.kind == ORG and _SAME_CREDIT.fullmatch(text, previous.end, use.start):
                role = found[-1]
        found.append(role)
    return found


def _credit_stretches(sentence: TaggedSentence, uses: list[Use]) -> list[tuple[int, int]]:
    """The parts of a sentence that are a dateline, a byline or a picture credit."""
    text = sentence.text
    if sentence.start is None:
        site = _SITE_IN_HEADLINE.search(text)
        return [site.span()] if site else []
    if _BYLINE.match(text) or ("contributed" in text or "reserved" in text) and _CONTRIBUTED.search(text):
        return [(0, len(text))]
    stretches = []
    if (dateline := _DATELINE.match(text)) and _is_dateline(dateline[0], uses):
        stretches.append(dateline.span())
    if line := _CREDIT_LINE.search(text):
        closing = text.find(")", line.end()) if line[0].startswith("(") else -1
        stretches.append((line.start(), closing if closing > 0 else len(text)))
    if "/" in text:
        stretches += [credit.span() for credit in _PICTURE_CREDIT.finditer(text)]
    return stretches


def _is_dateline(opening: str, uses: list[Use]) -> bool:
    inside = [use for use in uses if use.start < len(opening)]
    if not inside or any(use.meant.kind == PERSON and " " in use.text for use in inside):
        return False
    placed = inside[0].meant.kind == PLACE and (inside[0].text.isupper() or "(" in opening)
    # "Kestrel (KRB) Chairman Ada Vance said" opens in the same way as "Oslo (KTV) Ada Vance said".
    if opening.rstrip().endswith(")") and not (placed or opening.startswith("(")):
        return False
    return placed or inside[0].sentence < _OPENING


def _attribution(text: str, use: Use) -> Role:
    before = text[max(0, use.start - _REACH) : use.start]
    if _TOLD.search(before):
        return Role.CREDIT
    if _CITED_BEFORE.search(before) or _CITED_AFTER.match(text, use.end):
        return Role.CITED
    return Role.SUBJECT


def _signs_off(sentences: list[TaggedSentence], use: Use, article: Article) -> bool:
    """Whether this is an agency's name as the last word of the article."""
    last = sentences[-1]
    if use.sentence != len(sentences) - 1 or use.headline or use.end < len(last.text.rstrip()):
        return False
    return last.text[: use.start].rstrip()[-1:] in ".\"”" or _is_publisher(use.meant, article)


def _sources(article: Article, uses: list[Use], found: list[Role]) -> set[Form]:
    """The organisations that published this article or are credited in it, unless it is about them."""
    sources, topics = set(), set()
    for use, role in zip(uses, found, strict=True):
        if use.meant.kind == ORG and (role is not Role.SUBJECT or _is_publisher(use.meant, article)):
            sources.add(use.meant)
        if role is Role.SUBJECT and use.sentence < _OPENING:
            topics.add(use.meant)
    return sources - topics


def _is_publisher(form: Form, article: Article) -> bool:
    name, source = "".join(form.key), "".join(names.key(article.source, ORG))
    if min(len(name), len(source)) >= 3 and (source.startswith(name) or name.startswith(source)):
        return True
    return not {name, form.key[0]}.isdisjoint(site_of("", article.url).split(".")[:-1])
