"""Common words and their forms. Importing this imports spaCy, for its list of them."""

import re

from spacy.lang.en.stop_words import STOP_WORDS

from newsweave.languages import vocabulary

CLITIC = r"['’](?i:s|d|m|ll|re|ve)\b"
# Function words, less those that often begin a name: "First Boston", "Will Smith".
FUNCTION_WORDS = STOP_WORDS - vocabulary("first third one may will top front next former three")
ALWAYS_CAPITAL = "I"

INFLECTIONS = ("s", "es", "d", "ed", "ing", "ly")
COUNTRY = "US"
# In a headline these may be names, whatever they are in lower case.
NAMES_LIKE_FUNCTION_WORDS = (COUNTRY, "WHO", "MAY", "May")
POSSESSIVE_LETTER = "S"

# The furniture of any news story, whatever its subject.
_NEWS_WORDS = vocabulary(
    """said says saying told tells according added adding asked reported including like just new year years
    month months week weeks day days today yesterday tomorrow time times ago earlier later monday tuesday
    wednesday thursday friday saturday sunday january february march april june july august september october
    november december jan feb aug sept oct nov dec mrs going got think know want way thing things lot come
    came went took good seven million billion mln pct percent year-old http https www com"""
)
NOT_TERMS = _NEWS_WORDS | STOP_WORDS
# A word with an apostrophe matches only as a possessive, so "didn't" leaves nothing behind.
TERM = re.compile(r"(?<![\w'’@/-])[^\W\d_]{2,24}+(?:-[^\W\d_]{2,24}+)?(?!\w|['’](?!s\b)\w)")
