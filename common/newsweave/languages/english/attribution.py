"""How a sentence names the source of its news: "told KTV", "according to the Courier"."""

import re

from newsweave.languages import vocabulary

# To tell one of these something is news in itself.
HEARS_TESTIMONY = vocabulary("commission committee subcommittee court senate congress parliament")
_MEDIA = "newspaper|daily|magazine|broadcaster|agency|station|affiliate|website"
_OUTLET = rf"(?:the\ )?(?:[\w.-]+(?:['’]s)?\ ){{0,2}}(?:{_MEDIA})"
TOLD = re.compile(
    rf"""\b(?:
        (?:told|tells?|telling) | (?:interview(?:ed)?|interviews)\ (?:\w+\ ){{0,2}}(?:with|on|by|to|for)
      | (?:statement|e-?mail|comments?|confirmed|speaking|spoke|said)\ (?:\w+\ )?to
      | (?:said|says|wrote|writes|posted|added|announced|speaking|post|statement)\ (?:\w+day\ )?(?:on|via)
      | (?:quoted|cited)\ (?:by|in)
    )\ (?:{_OUTLET},?\ |the\ )?[<"“]?$""",
    re.IGNORECASE | re.VERBOSE,
)
CITED_BEFORE = re.compile(
    rf"""\b(?:
        according\ to(?:\ (?:an?\ )?(?:\w+\ ){{1,2}}(?:from|by|in))? | per | via | reports?\ (?:in|from|by)
      | (?:reported|obtained|seen|reviewed|published|contacted|reached|asked|verified|compiled)\ by
      | (?:shared|spoke|speaking|talked)\ with | (?:provided|sent)\ to
      | (?:wrote|writing|writes|said)\ (?:in|for) | (?:appeared|appearing|appearance|aired|live)\ on
    )\ (?:{_OUTLET},?\ |the\ |an?\ )?$""",
    re.IGNORECASE | re.VERBOSE,
)
SAID = re.compile(r"[,”\"] (?:said|says|added|noted|reported|reports) (?:the )?$")
CITED_AFTER = re.compile(
    r"""(?:-TV|-FM)?(?:\ (?:has|have|had|also|first|previously|earlier|later))*\ (?:
        report(?:ed|s)(?=\W*$|\ (?:that|on|last|this|earlier|in|\w+day)\b|[,:]) | reached\ out | contacted
      | learned | understands | quoted | cited | interview | poll | survey | analysis
      | news\ agency | newspaper | correspondent | reporter | affiliate | photo
    )\b""",
    re.VERBOSE,
)
# What joins an outlet to its programme or its journalist: "told KTV's Ada Vance on Newsday".
SAME_CREDIT = re.compile(r"(?:['’]s?)?\s+(?:(?:affiliate|anchor|host|correspondent|reporter|on)\s+)?[\"“]?|/")
WORKS_FOR = re.compile(
    r"(?:['’]s)? (?:new |former )?(?:chief|chair|president|director|boss|CEO|executive|owner|founder|staff)"
)
