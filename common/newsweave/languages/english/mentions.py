"""What the words next to a name say about it."""

import re

from newsweave.languages import vocabulary

# People and organisations speak, decide, employ and are spoken to. Products, laws and markets do not.
ACTS_AFTER = re.compile(
    r"""(?:\ (?:has|had|have|also|will|would|later|then|previously|recently|did\ not|didn['’]t|does\ not))*
    \ (?:sa(?:id|ys?)|t(?:old|ells)|wr(?:ote|ites)|announc\w+|declin(?:ed|es)\ to|agree[sd]?
    |plan(?:s|ned)?\ to
    |den(?:ied|ies)|report(?:ed|s)|expects|confirm(?:ed|s)|warn(?:ed|s)|argue[sd]|decide[sd]|vote[sd]|rule[sd]
    |sue[sd]|hire[sd]|fire[sd]|bought|buys|acquire[sd]|sign(?:ed|s)|filed|respond(?:ed|s)?|refuse[sd]|wants
    |approve[sd]|propose[sd]|publishe[sd]|launche[sd]|unveil(?:ed|s)|accuse[sd]|believes|estimate[sd]|found|won|beat
    |spokes\w+|officials?|employees?|executives?|staff\w*|analysts?|economists?|strategists?|agents?|workers
    |lawyers?|professor|students?|members?|leaders?|leadership|players?|coach|manager|boss|captain|founder
    |co-founder|[cC]hief|CEO|[cC]hair\w*|[dD]irector|[pP]resident|[sS]ecretary|[aA]dministrator|shares|stock)\b""",
    re.VERBOSE,
)
ACTS_BEFORE = re.compile(
    r"""\b(?:at|told|tells|joined|sued|accused|urged|asked|according\ to
    |(?:spokes\w+|CEO|officer|head|chief|[cC]hair\w*|[dD]irector|[pP]resident|founder|members?)\ (?:of|for))
    \ (?:the\ )?$""",
    re.VERBOSE,
)
# A thing is one of several, somebody's, or used: "an IPO", "its Echo", "on Messenger".
THING_BEFORE = re.compile(
    r"(?:\b(?:[aA]n?|its|their|his|her|your|our|use[sd]?|using|via|under|aboard)|\w['’]s) [“\"]?$"
)
PLURAL_ACRONYM = re.compile(r"[A-Z]{2,}s")
# Unless the name only describes the thing: "a Kestrel model".
NOUN_AFTER = re.compile(
    r"""\ (?!(?:a[nst]?|and|or|but|the|of|in|on|to|for|from|by|with|into|over|after|before|since|than
    |this|last|that|which|when|while|if|is|was|are|were|ha[sd]|have|will|would|can|could)\b)[a-z]""",
    re.VERBOSE,
)
# The link that may end a hover card.
CARD_LINK = "MORE"
END_OF_CARD = re.compile(rf"\b{CARD_LINK}\b")
# Places are where things happen.
LOCATED_BEFORE = re.compile(r"\b(?:[iI]n|across|near|around|throughout|outside)(?: the)?(?: \w+ern)? $")
POSSESSIVE = ("'s", "’s")
OWNS_AFTER = re.compile(r"['’]s\b|, (?:which|whose) ")
# Every country has these, and the tagger leaves out whose is meant: "the Turkish [Foreign Ministry]".
NATIONAL_BEFORE = re.compile(r"\b(?:[A-Z][a-z]+(?:ish|an|ese|i|ch|['’]s)|state) $")
IN_EVERY_COUNTRY = vocabulary("cabinet embassy legislature ministry parliament")
# One word of these before a name does not make another name of it: "Justice Ada Vance".
STYLES = vocabulary(
    """justice king queen prince princess crown sheikh ayatollah pope cardinal bishop rabbi imam lord lady
    baroness emir sultan attorney counsel leader sens reps pres"""
)
NAME_AFTER = re.compile(r"\.? \[?[A-Z]")
# The office that a title or a following noun implies: "Sen. Vance", "the Vance administration".
OFFICE_BEFORE = {
    **{
        word: word for word in vocabulary("president senator governor judge justice secretary minister mayor")
    },
    **{word: word for word in vocabulary("chancellor speaker king queen prince princess general mr")},
    **{"pres": "president", "sen": "senator", "gov": "governor", "rep": "representative", "gen": "general"},
    **{
        "congressman": "representative",
        "congresswoman": "representative",
        "representative": "representative",
    },
    **{"mrs": "ms", "ms": "ms", "miss": "ms"},
}
OFFICE_AFTER = re.compile(r"(?:['’]s)?[ -](?:[aA]dministrations?|[pP]residency|era|White House)\b")
RULER = "president"
# These say only whether a man or a woman is meant, and a full name seldom has them.
COURTESIES = vocabulary("mr ms")

# What a firm or a college adds to the name by which it is known, without becoming another body.
DESCRIPTORS = vocabulary(
    """group holding holdings technologies technology systems communications industries international
    enterprises electronics motor motors platforms solutions financial securities management partners
    laboratories pharmaceuticals airlines brands university college department ministry party com channel
    committee"""
)
# How an institution's own country is put before its name.
HOME_COUNTRIES = (("us",), ("united", "states"), ("uk",))
# A name with one of these is a body's, whatever the news does with it.
BODIES = DESCRIPTORS | vocabulary(
    """academy agency administration army assembly association authority bank board bureau capital caucus
    center centre church club commission commons company congress corps council court federation foundation
    fund guard hospital institute league navy network office organisation organization parliament police post
    press representatives school senate service society times union"""
)
