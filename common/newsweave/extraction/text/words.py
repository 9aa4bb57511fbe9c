"""Words as the default model met them in training: `U.S.`, `O'Neill`, `AT&T` and `Corp.` are one each."""

import re

from newsweave.languages.english.sentences import LEADING_ABBREVIATIONS, TRAILING_ABBREVIATIONS
from newsweave.languages.english.words import CLITIC, FUNCTION_WORDS

# `\w` leaves out combining accents and soft hyphens, which belong to their word.
_LETTERS = r"(?:[^\W_][\u0300-\u036f\u00ad]*)+"
_ABBREVIATION = "|".join(sorted(LEADING_ABBREVIATIONS | TRAILING_ABBREVIATIONS))

WORD = re.compile(
    rf"""
      (?:[^\W\d_]\.){{2,}}(?![a-z])            # U.S.
    | (?:[A-Z]|{_ABBREVIATION})\.(?!\W*$)      # J. or Corp., unless the full stop is the sentence's
    | \d+(?:[.,:]\d+)+
    | {_LETTERS}(?:(?:&|(?!{CLITIC})['’]|\.(?=(?:com|org|net)\b)){_LETTERS})*
    | {CLITIC}
    | --+ | \.\.+ | `` | ''
    | \S
    """,
    re.VERBOSE,
)


def is_opener(word: str) -> bool:
    """Whether a word has its capital only because it opens a sentence."""
    return word.istitle() and word.lower() in FUNCTION_WORDS
