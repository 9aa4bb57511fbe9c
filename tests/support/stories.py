"""Invented circles and the news about them, for the tests of communities."""

from itertools import combinations

from newsweave.entities import entity_id
from tests.support.news import record

BANK = ["Ada Vance", "Tom Reyes", "Ines Okafor", "Søren Holt", "Mira Castell"]
CREW = ["Pia Lund", "Omar Teague", "Wren Adler", "Kit Marlow", "Lena Voss"]
CHOIR = ["Ruth Amsel", "Ivo Brandt", "Noor Haddad", "Carl Pike"]
DAY = 86_400
TIME = 1_700_000_000.0


def report(article, names, subject="plans", **fields):
    listed = " and ".join(f"[{name}]" for name in names)
    return record(article, f"{listed} met for {subject} all day, and for {subject} the day too.", **fields)


def story(name, people, subject="plans", **fields):
    """An article for every three of the people."""
    trios = enumerate(combinations(people, 3))
    return [report(f"{name}{number}", trio, subject, **fields) for number, trio in trios]


def bridge(name, first, second):
    """An article for each pair from the two circles, which makes one circle of them."""
    pairs = [(one, other) for one in first for other in second]
    return [report(f"{name}{number}", pair) for number, pair in enumerate(pairs)]


def ids(names):
    return {entity_id("person", name) for name in names}


def members(community):
    return {member.id for member in community.members}
