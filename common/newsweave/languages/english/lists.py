"""How a sentence lists names."""

import re

# A comma or "and", after any aside in brackets and before any capitalised title.
BETWEEN_LISTED = re.compile(
    r"(?: \([^()]{1,30}\))?(?:[,;] |[,;]? (?:and|or|&) )(?:the )?(?:[A-Z][\w.]* ){0,3}"
)
# The words of three letters or more that join the parts of one name: "Fund for the Arts and Crafts".
JOINING = frozenset({"and", "for", "the"})
