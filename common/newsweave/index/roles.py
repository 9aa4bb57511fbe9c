"""Reading who someone is from the title before their name, or from the apposition after it."""

from collections.abc import Set

from newsweave.entities import PERSON
from newsweave.languages.english import roles as english

_LONGEST_TITLE = 7


def role_at(text: str, start: int, end: int, kind: str) -> str:
    """The role that a sentence gives to the person or organisation named here, if any.

    >>> role_at("She met Tarn finance minister Ada Vance.", 30, 39, "person")
    'Tarn finance minister'
    >>> role_at("Ada Vance, an analyst at Kestrel Bank, said so.", 0, 9, "person")
    'analyst at Kestrel Bank'
    """
    nouns = english.PEOPLE if kind == PERSON else english.ORGANISATIONS
    role = _title(text[:start], nouns, kind == PERSON) or _apposition(text, end, nouns)
    return "" if role.lower() in english.VAGUE else role


def _title(before: str, nouns: Set[str], person: bool) -> str:
    if not before.endswith(" "):
        return ""
    before, portfolio = before[:-1], ""
    last = before.rpartition(" ")[2]
    if last.lower() not in nouns and last not in english.ABBREVIATED:
        if not (person and (found := english.PORTFOLIO.search(before, max(len(before) - 50, 0)))):
            return ""
        before, portfolio = before[: found.start()], found[0]
    words = [english.ABBREVIATED.get(word, word) for word in before.split(" ")[-_LONGEST_TITLE:]]
    # A capitalised noun before a firm's name is the end of another name: "Kestrel Bank Tarn Mills".
    if words[-1].lower() not in nouns or not (person or words[-1].islower()):
        return ""
    first = len(words) - 1
    while first and _qualifies(words[first - 1], opens=first == 1 and before.count(" ") < _LONGEST_TITLE):
        first -= 1
    # One word before a firm's noun says what kind it is: "ferry operator".
    if not person and first == len(words) - 1 and first and _is_plain(words[first - 1]):
        first -= 1
    return " ".join(words[first:]) + portfolio


def _qualifies(word: str, *, opens: bool) -> bool:
    if word.lower() in english.QUALIFIERS:
        return True
    is_name = word[:1].isupper() and (word[-1].isalpha() or word.count(".") > 1)
    return (
        is_name and word.lower() not in english.NOT_IN_ROLES and not (opens and word.endswith(("ly", "ing")))
    )


def _is_plain(word: str) -> bool:
    return word.replace("-", "").isalpha() and word.lower() not in english.NOT_IN_ROLES and word[-2:] != "ed"


def _apposition(text: str, end: int, nouns: Set[str]) -> str:
    if not text.startswith(",", end) or not (found := english.APPOSITION.match(text, end)):
        return ""
    words = found["role"].split(" ")
    # With a capital and nothing after it, it is the next name in a list: "Kestrel, Tarn Bank, ...".
    if words[-1].lower() not in nouns or not (
        words[-1].islower() or words[-1].isupper() or nouns is english.PEOPLE
    ):
        return ""
    if not english.NOT_IN_ROLES.isdisjoint(words):
        return ""
    return found["role"] + (found["of"] or "")
