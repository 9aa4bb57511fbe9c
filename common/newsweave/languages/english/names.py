"""The words that come with names."""

import re
from collections.abc import Mapping, Set
from functools import cache

from newsweave.languages import vocabulary

THE, AND, OF = "the", "and", "of"

HONORIFICS = vocabulary("mr mrs ms miss mx dr prof sir dame rev mme")
TITLES = HONORIFICS | vocabulary(
    """adm admiral ambassador archbishop capt captain chairman chairwoman chancellor chief cmdr coach col
    colonel commissioner congressman congresswoman councillor deputy detective director doctor former gen
    general gov governor inspector lieutenant lt maj mayor minister officer premier president prime professor
    rep representative reverend secretary sen senator sergeant sgt sheriff speaker spokesman spokeswoman vice
    judge"""
)
LEGAL_FORMS = vocabulary(
    """inc incorporated corp corporation co cos company ltd limited plc llc llp lp ag sa nv bv spa gmbh pty ab
    oyj"""
)
LINKS = vocabulary("of the and for on in at to de du des la le del der und et")
GENERATIONS = vocabulary("jr sr jnr snr ii iii iv")
# These go by two orders of their words: "Department of Justice" and "Justice Department".
OFFICES = vocabulary("department ministry")

POSSESSIVE = re.compile(r"\s?['’][sS]$|(?<=[sS])['’]$")
BETWEEN_INITIALS = re.compile(r"\.|&|(?<=\b[A-Z]) (?:and|&) (?=[A-Z]\b)")


@cache
def nicknames() -> Mapping[str, Set[str]]:
    """The short forms of each given name, in lower case."""
    from nicknames import NickNamer

    return NickNamer().nickname_lookup
