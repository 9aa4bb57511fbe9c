"""What shows whether a full stop ends a sentence."""

import re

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

SPEAKER = re.compile(r"\s+(?:[A-Z][\w.'’-]*\s+){1,3}(?:said|says|asked|asks|wrote|added|shouted|tweeted)[.,]")
# After an abbreviation, only these show that a new sentence has begun.
OPENERS = vocabulary(
    """The A An This That These Those There It Its He His She Her They Their We Our You I But Yet However
    Meanwhile Although Though While When If After Since Because In Some Both Under Mr Mrs Ms"""
)
# A firm whose name ends in "!" goes on with these.
AFTER_A_MARK = vocabulary("Inc Corp")
