"""How to tell a phrase that names a subject, such as "security clearance", without parts of speech."""

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache

from newsweave.languages import vocabulary
from newsweave.languages.english.names import TITLES

# What follows one of these is a noun, or leads up to one.
_BEFORE_NOUNS = vocabulary(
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
_NO_SUBJECT = TITLES | _SPEECH | _ROLES | {f"{title}s" for title in TITLES}
# They say how large or how recent a subject is, and not which.
_DEGREES = vocabulary(
    """big bigger biggest large larger largest high higher highest low lower lowest great greater greatest
    best better worst worse latest recent current previous main major key crucial potential possible likely
    trillion"""
)
_IRREGULAR_PAST = vocabulary(
    """became began begun bought broke brought built caught chose chosen drew drawn driven drove fallen fell
    felt fled flew fought found gave given gone grew grown heard held kept knew known laid led left lost meant
    met paid ran risen rose sank sat saw seen sent shown slid sold sought spent stood struck taken thought
    threw withdrew won"""
)
# But not "speed", "bed", "supply" or "family".
_PARTICIPLE = re.compile(r"..[^e]ed$|greed$")
_ADVERB = re.compile(r"...(?<!pp)(?<!mi)(?<!\bra)(?<!mb)(?<!po)ly$")
_PLURAL = re.compile(r"(?<![sui])(?<!ic)(?<!\bsale)(?<!\bright)(?<!\barm)(?<!\bnew)(?<!ing)s$")
_TOKEN = re.compile(r"[^\W_]+(?:-[^\W_]+)*|['’]s\b|\S")

_ENDINGS = ("ings", "ship", "ing", "ies", "ers", "ial", "ed", "es", "er", "ic", "s", "e", "y")


@lru_cache(maxsize=1 << 14)
def stem(word: str) -> str:
    """Enough of a word to tell that two are forms of one.

    >>> stem("tariffs") == stem("tariff"), stem("trading") == stem("trade")
    (True, True)
    """
    return next((word.removesuffix(end) for end in _ENDINGS if word[3:].endswith(end)), word)


def noun_phrases(text: str, terms: Sequence[str]) -> Iterator[tuple[tuple[str, ...], bool]]:
    """The runs of a sentence's terms that are written in lower case and may be noun phrases.

    Each comes with whether the word before announces a noun. If not, the run may well begin with a verb.

    >>> text = "Vance may revoke security clearances, as the largest bond markets fell."
    >>> list(noun_phrases(text, "revoke security clearances largest bond markets fell".split()))
    [(('revoke', 'security', 'clearances'), False), (('bond', 'markets'), True)]
    """
    content = set(terms)
    run: list[str] = []
    announced = False
    for token in [*_TOKEN.findall(text), "."]:
        may_be_noun, announces = _kind(token)
        is_content = may_be_noun and token in content
        # Only the last noun of a phrase is plural, so a word after one begins something else.
        if is_content and not (run[not announced :] and _PLURAL.search(run[-1])):
            run.append(token)
            continue
        # Before a name or a title, the run only describes that.
        if run and not (token[0].isupper() or token in _NO_SUBJECT):
            yield tuple(run), announced
        run = [token] * is_content
        announced = announces


@lru_cache(maxsize=1 << 15)
def _kind(token: str) -> tuple[bool, bool]:
    """Whether a word may be part of a subject, and whether a noun phrase is likely to follow it."""
    past = token in _IRREGULAR_PAST or bool(_PARTICIPLE.search(token))
    may_be_noun = not (past or token in _NO_SUBJECT or token in _DEGREES or _ADVERB.search(token))
    return may_be_noun, past or token in _DEGREES or token.lower() in _BEFORE_NOUNS
