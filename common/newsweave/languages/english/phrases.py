"""How to tell a phrase that names a subject, such as "security clearance", without parts of speech."""

import re

from newsweave.languages import vocabulary
from newsweave.languages.english.names import TITLES

# What follows one of these is a noun, or leads up to one.
BEFORE_NOUNS = vocabulary(
    """a an the his her its their our my your any no some such of for on in at by with from about over against
    into between under amid through without 's ’s"""
)
_SPEECH = vocabulary(
    """say speak speaks speaking spoke talking tell telling write writes writing wrote written quote quotes
    comment comments remark remarks statement statements interview interviews tweet tweets response request
    requests report reports reporting reporter reporters story article question questions call calls calling
    claim claims note notes"""
)
_ROLES = vocabulary(
    """analyst analysts executive executives official officials spokesperson people person man men woman
    source sources member members"""
)
# Too general to say what anything is about, though they may be part of a phrase.
GENERAL = vocabulary(
    """company companies firm firms group groups case cases matter issue issues number point points end start
    night morning afternoon evening weekend place fact use work run set lead news past second half world"""
)
NO_SUBJECT = TITLES | _SPEECH | _ROLES | {f"{title}s" for title in TITLES}
# Participles and adverbs, but not "speed", "bed", "supply" or "family".
NOT_A_NOUN = re.compile(r"..[^e]ed$|...(?<!pp)(?<!mi)(?<!\bra)(?<!mb)(?<!po)ly$")

_ENDINGS = ("ings", "ship", "ing", "ies", "ers", "ial", "ed", "es", "er", "ic", "s", "e", "y")


def stem(word: str) -> str:
    """Enough of a word to tell that two are forms of one.

    >>> stem("tariffs") == stem("tariff"), stem("trading") == stem("trade")
    (True, True)
    """
    return next((word.removesuffix(end) for end in _ENDINGS if word[3:].endswith(end)), word)
