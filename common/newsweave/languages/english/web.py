"""How a site words what is not news: its notices to the reader, and the labels of its links."""

import re

from newsweave.languages import vocabulary

# Any text has these, so sharing them shows nothing. Words of under three letters are never compared.
COMMONPLACE = vocabulary(
    """about after again all also and any are back because been before being but can could did does down each
    even first for from get had has have her here him his how into its just last like made make many may more
    most much new news not now off one only other our out over own read said says see she should some still
    such take than that the their them then there these they this those through time too two under use very
    was way week were what when where which while who why will with would year yet you your"""
)

# News is told in the third person. A notice speaks to the reader, or of the page that it stands on.
TO_THE_READER = re.compile(
    r"\b(?:you|yours?|please|sorry"
    r"|(?:this|the full|the requested|rest of the) (?:\w+ )?(?:page|(?:web)?site|article|story|content))\b",
    re.I,
)
# An order has no "you" in it. A story may stop at one, with other stories' teasers below.
TO_READ_ON = re.compile(
    r"\b(?:subscribe|register|join|upgrade|become|create|(?:sign|log) ?(?:in|up))\b[^.]{0,40}\bto "
    r"(?:(?:continue|keep) reading"
    r"|(?:continue|read|unlock|view)(?: this| the (?:full|rest)|(?: on| more)?\W*$))"
    r"|\bthis (?:article|story|post|content) is\b[^.]{0,30}\b(?:subscribers|members)\b",
    re.I,
)
# It may also speak for the site, but so do blogs and columns.
FOR_THE_SITE = re.compile(r"\b(?:[Ww]e|[Oo]ur|us)\b")

# These put a name to a page that has been found, on other evidence, not to be the story.
OF_PAYMENT = re.compile(r"\b(?:subscri|paywall|premium|members(?:hip)?\b|(?:per|a) (?:week|month))", re.I)
OF_ABSENCE = re.compile(
    r"\b(?:404|410|not(?:hing| be)? found|(?:not|n.t) (?:find|exist)|no longer|expired|removed|deleted)\b",
    re.I,
)

# Blog software signs each entry with its headline and the site's name.
FEED_FOOTER = re.compile(
    r"(?<!\S)The (?:post|article) .{1,300} (?:appeared first|first appeared) on .{1,100}\Z", re.I
)
NEXT = re.compile(r"\W*next\W*", re.I)
NEXT_PAGE = re.compile(r"\bnext page\b|\bcontinued? on page\b", re.I)
DISCUSSION = re.compile(r"\b(?:comments?|discuss(?:ion)?|repl(?:y|ies)|thread|permalink)\b", re.I)
SCORE = re.compile(r"^\W*(?:(?:posted|submitted|shared) by\b|\d+ (?:point|(?:up)?vote|comment))", re.I)
# The words before a link to whoever posted an entry, or to the forum where they did.
BEFORE_POSTER = re.compile(r"\b(?:by|via|to|in)\W*$", re.I)
