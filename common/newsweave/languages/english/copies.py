"""What outlets add to a story, as the sketch of a text leaves it out.

These are part of the stored format, unlike the rules in `credits`: see `intake/copies.py`.
"""

import re

MONTH = re.compile(r" (?:Jan|Feb|March|April|May|June|July|Aug|Sept|Oct|Nov|Dec)(?:r?uary|ust|\w*ber)?$")
CREDIT = re.compile(
    r"\W*(?:(?:By|BY|by) (?:[A-Z]|our |staff )|(?:[Rr]eporting|Written|Edited|Editing|Story|Posted) by "
    r"|Additional reporting|Copyright |Source: |Photo: |(?:Published|Posted|(?:Last u|U)pdated)\b.*\d"
    r"|(?:From|FROM) (?:our|OUR) )|©"
)
DATELINE = re.compile(r"(?:[A-Z]{3}|By |[^()]{0,40}\()(?:(?! [a-z]{3}).){0,80}?(?: -+ | ?[–—] ?)")
