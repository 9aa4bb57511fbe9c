"""Words as the default model met them in training: `U.S.`, `O'Neill`, `AT&T` and `Corp.` are one each."""

import re

from spacy.lang.en.stop_words import STOP_WORDS

from newsweave.languages import vocabulary

# A name follows these, so their full stop never ends a sentence.
LEADING_ABBREVIATIONS = vocabulary(
    """Mr Mrs Ms Mx Messrs Mme Dr Drs Prof Rev Fr Msgr Hon Rt Sen Sens Rep Reps Gov Govs Pres Amb Atty Supt
    Gen Lt Col Maj Capt Cmdr Cdr Adm Brig Sgt Cpl Pvt Pfc Spc Det Insp St Ste Mt Ft vs v"""
)
# These may end a sentence too.
TRAILING_ABBREVIATIONS = vocabulary(
    """Inc Corp Co Cos Ltd Bros Pty Cie Jr Sr Ph Dept Univ Assn Ave Blvd Rd No Nos Vol etc approx Jan Feb
    Mar Apr Jun Jul Aug Sep Sept Oct Nov Dec Ala Ariz Ark Calif Colo Conn Del Fla Ga Ill Ind Kan Ky La
    Md Mass Mich Minn Miss Mo Mont Neb Nev Okla Ore Pa Tenn Tex Va Vt Wash Wis Wyo"""
)

# `\w` leaves out combining accents and soft hyphens, which belong to their word.
_LETTERS = r"(?:[^\W_][\u0300-\u036f\u00ad]*)+"
_ABBREVIATION = "|".join(sorted(LEADING_ABBREVIATIONS | TRAILING_ABBREVIATIONS))
_CLITIC = r"['’](?i:s|d|m|ll|re|ve)\b"

WORD = re.compile(
    rf"""
      (?:[^\W\d_]\.){{2,}}(?![a-z])            # U.S.
    | (?:[A-Z]|{_ABBREVIATION})\.(?!\W*$)      # J. or Corp., unless the full stop is the sentence's
    | \d+(?:[.,:]\d+)+
    | {_LETTERS}(?:(?:&|(?!{_CLITIC})['’]|\.(?=(?:com|org|net)\b)){_LETTERS})*
    | {_CLITIC}
    | --+ | \.\.+ | `` | ''
    | \S
    """,
    re.VERBOSE,
)

# Function words, less those that often begin a name: "First Boston", "Will Smith".
FUNCTION_WORDS = STOP_WORDS - {
    "first",
    "third",
    "one",
    "may",
    "will",
    "top",
    "front",
    "next",
    "former",
    "three",
}


def is_opener(word: str) -> bool:
    """Whether a word has its capital only because it opens a sentence."""
    return word.istitle() and word.lower() in FUNCTION_WORDS
