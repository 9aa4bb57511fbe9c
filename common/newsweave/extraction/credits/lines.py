"""The parts of an article that are not its news: datelines, bylines, picture credits and sign-offs."""

import re
from itertools import groupby

from newsweave.entities import PERSON, PLACE
from newsweave.extraction.tagged import TaggedSentence
from newsweave.extraction.uses import Use
from newsweave.records import Role

Stretch = tuple[int, int]

# A dateline or a story's lead is among this many sentences, the headline included.
OPENING = 3

_DATELINE = re.compile(
    r"\s*(?:(?:[A-Z0-9(][\w.'’&/()-]*+|de|of|and|upon),?\s+){0,9}[A-Z0-9(][\w.'’&/()]*+"
    r"(?:\s*(?:[—–]|--)|\s-)\s*(?=$|[A-Z0-9\"“‘'`(<])"
    r"|[A-Z][A-Z. ]{3,30}(?:, [A-Z][\w.]+)? [,_] (?=[A-Z])"
    r"|(?:[A-Z][\w.]*+,? ){0,4}\([A-Z][\w ]{1,25}\)\s*(?=$|[A-Z])"
)
_SITE_IN_HEADLINE = re.compile(r"\s\|\s.*$|\s[-–—]\s(?:[A-Z][\w.]*+\s?){1,4}$")
_CREDIT_LINE = re.compile(
    r"""(?:^|[(\[]|\s[-–—•]\s)\W{0,3}(?:
        (?:additional\ )?(?:reporting|writing|editing|written|edited|compiled|produced|story|words)\ by\b
      | (?:file\ )?(?:photo(?:graph)?|image|picture|illustration|video|graphic)s?
        (?:\ credits?|\ source|\ illustration)?(?:\s*:|\ by\b|\ courtesy\b)
      | (?:credits?|sources?|contributing|byline|editor['’]s\ note)\s*:
      | image\ source, | courtesy\b(?!\ of\b) | copyright\ (?:©|\(c\)|\d{4})
      | (?:follow|contact|e-?mail|reach|write\ to)\b.{0,120}(?:@|\bon\ (?:twitter|instagram|facebook))
      | (?:a\ version\ of\ )?this\ (?:story|article|report)\ (?:was\ )?(?:first|originally|appear)
    )|©""",
    re.IGNORECASE | re.VERBOSE,
)
_NOTICE = re.compile(
    r"contributed(?: (?:reporting|to (?:this|the) (?:report|story|article|post))\b|\W{0,2}$)|rights reserved"
    r"|(?:Sign up|Subscribe) (?:here|now|for|to)\b"
)
_BYLINE = re.compile(
    r"\W?(?:By|BY|Analysis by|Opinion by)\s(?:(?:[A-Z][\w.'’-]*+|and|for|in|&)[\s,/|]*+)++\W*$"
)
# "Ada Vance/Kestrel Images": the photographer, then each agency that passed the picture on.
_CAPITALISED = r"[A-Z][\w.'’&-]*+(?: (?:[A-Z][\w.'’&-]*+|for|via|de|van|von)){0,5}"
_HANDS = r"(?: ?/ ?[^\W\d][^/()]{0,40}?){1,5}"
_CREDIT_BEFORE_CAPTION = re.compile(
    rf"\s*{_CAPITALISED} ?(?P<agencies>(?:/[^\W\d][\w &.-]{{0,40}}(?=/))*/)[A-Z]"
)
_CREDIT_AFTER_CAPTION = re.compile(rf"(?<=\w){_HANDS}(?<=\w)(?=\)\W{{0,2}}$|\s?$)")
_PICTURE_WORD = re.compile(r"\b(?:Images?|Photos?|Pictures|Archives?|Pool|Handout)\b")


def mark_credit_lines(sentences: list[TaggedSentence], uses: list[Use]) -> None:
    """Give every name that stands in one of them the role of a credit."""
    for number, group in groupby(uses, key=lambda use: use.sentence):
        named = list(group)
        stretches = _stretches(sentences[number], named)
        for use in named:
            if any(use.start < end and start < use.end for start, end in stretches):
                use.role = Role.CREDIT


def _stretches(sentence: TaggedSentence, uses: list[Use]) -> list[Stretch]:
    text = sentence.text
    if sentence.start is None:
        site = _SITE_IN_HEADLINE.search(text)
        return [site.span()] if site else []
    if _BYLINE.match(text) or _NOTICE.search(text):
        return [(0, len(text))]
    stretches = _picture_credits(text, uses) if "/" in text else []
    if (dateline := _DATELINE.match(text)) and _is_dateline(dateline[0], text, uses):
        stretches.append(dateline.span())
    if line := _CREDIT_LINE.search(text):
        closing = text.find(")", line.end()) if line[0].startswith("(") else -1
        stretches.append((line.start(), closing if closing > 0 else len(text)))
    return stretches


def _is_dateline(opening: str, text: str, uses: list[Use]) -> bool:
    inside = [use for use in uses if use.start < len(opening)]
    if not inside or any(use.kind == PERSON and " " in use.text for use in inside):
        return False
    first = inside[0]
    if opening.rstrip().endswith(")"):
        # "Kestrel (KRB) Chairman Ada Vance said" opens in the same way as "Oslo (KTV) Ada Vance said".
        return first.kind == PLACE or opening.startswith("(")
    unmistakable = opening == text or ")" in opening or (first.kind == PLACE and first.text.isupper())
    return unmistakable or first.sentence < OPENING


def _picture_credits(text: str, uses: list[Use]) -> list[Stretch]:
    """Galleries run each credit into the next caption. Merged firms and doubles pairs have slashes too."""
    stretches = []
    if opening := _CREDIT_BEFORE_CAPTION.match(text):
        last = next((use for use in uses if use.start == opening.end() - 1), None)
        photographer = (
            uses[0].kind == PERSON and " " in uses[0].text and uses[0].end <= opening.start("agencies")
        )
        paired = last is not None and last.kind == PERSON and " " in last.text
        evident = opening["agencies"].count("/") > 1 or _PICTURE_WORD.search(text, 0, opening.end() + 15)
        if evident or (photographer and not paired):
            stretches.append(opening.span())
    if closing := _CREDIT_AFTER_CAPTION.search(text, max(0, len(text) - 120)):
        agency = closing[0].rpartition("/")[2].split()
        if all(word[0].isupper() or word in ("via", "for") for word in agency):
            stretches.append((closing.start() - 1, closing.end()))
    return stretches
