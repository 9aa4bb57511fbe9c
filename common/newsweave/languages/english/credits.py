"""How datelines, bylines, picture credits and sign-offs are written."""

import re

from newsweave.languages import vocabulary

DATELINE = re.compile(
    r"\s*(?:(?:[A-Z0-9(][\w.'’&/()-]*+|de|of|and|upon),?\s+){0,9}[A-Z0-9(][\w.'’&/()]*+"
    r"(?:\s*(?:[—–]|--)|\s-)\s*(?=$|[A-Z0-9\"“‘'`(<])"
    r"|[A-Z][A-Z. ]{3,30}(?:, [A-Z][\w.]+)? [,_] (?=[A-Z])"
    r"|(?:[A-Z][\w.]*+,? ){0,4}\([A-Z][\w ]{1,25}\)\s*(?=$|[A-Z])"
)
SITE_IN_HEADLINE = re.compile(r"\s\|\s.*$|\s[-–—]\s(?:[A-Z][\w.]*+\s?){1,4}$")
CREDIT_LINE = re.compile(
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
# A line that lists who can be asked about a story, or who helped with it.
CONTACTS = re.compile(
    r"""\W{0,3}(?:
        to\ (?:contact|reach)\b(?:.{0,120}@|.{0,60}\bthis\ (?:story|article|report|column)\b)
      | with\ (?:assistance|(?:additional\ )?reporting)\ (?:from|by)
        (?-i:(?:,?\ (?:[^\sa-z,][^\s,]*+|[a-z]{1,3}\b))++)\s*$
    )""",
    re.IGNORECASE | re.VERBOSE,
)
NOTICE = re.compile(
    r"contributed(?: (?:reporting|to (?:this|the) (?:report|story|article|post))\b|\W{0,2}$)|rights reserved"
    r"|(?:Sign up|Subscribe) (?:here|now|for|to)\b"
)
# A line that leads to other stories, or lists the tags of this one.
POINTER = re.compile(
    r"""\W{0,3}(?:
        (?:read\ (?:more|also|next)|(?:also|must)[ -]read|see\ (?:also|more)|(?:now\ )?watch(?:\ more)?
          |related(?:\ (?:story|stories|articles?|coverage))?|more|tags|topics|filed\ under)\s*:
      | more\ (?:about|on|from)\ .*[^.?!”"]$
    )""",
    re.IGNORECASE | re.VERBOSE,
)
BYLINE = re.compile(
    r"\W?(?:By|BY|Analysis by|Opinion by)\s(?:(?:[A-Z][\w.'’-]*+|and|for|in|&)[\s,/|]*+)++\W*$"
)
# "Ada Vance/Kestrel Images": the photographer, then each agency that passed the picture on.
_CAPITALISED = r"[A-Z][\w.'’&-]*+(?: (?:[A-Z][\w.'’&-]*+|for|via|de|van|von)){0,5}"
_HANDS = r"(?: ?/ ?[^\W\d][^/()]{0,40}?){1,5}"
CREDIT_BEFORE_CAPTION = re.compile(
    rf"\s*{_CAPITALISED} ?(?P<agencies>(?:/[^\W\d][\w &.-]{{0,40}}(?=/))*/)[A-Z]"
)
CREDIT_AFTER_CAPTION = re.compile(rf"(?<=\w){_HANDS}(?<=\w)(?=\)\W{{0,2}}$|\s?$)")
PICTURE_WORD = re.compile(r"\b(?:Images?|Photos?|Pictures|Archives?|Pool|Handout)\b")
BETWEEN_AGENCIES = vocabulary("via for")
