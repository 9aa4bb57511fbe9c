"""Where a name begins and ends. The tables are keyed by the type of entity."""

import re

from newsweave.languages import vocabulary

# A slash parts the names of a credit, but not a company's own: "Sound/Vision Group".
_SLASH = r"(?:(?<=\w\w\w)/|/(?=\w\w\w))(?![\w ]+ (?:Group|Inc|Corp|Co|Ltd|Plc|LLC)\b)"
# No name runs across a dash, a colon, a bar or the bracket of a ticker.
PART = re.compile(rf"(?:(?!\s[-–]\s|--|:\s|{_SLASH})[^—|<>•])+")
EDGES = re.compile(
    r"^(?:[\W_]|(?:the|and|of|for|s)\s)+|(?:['’]s|\s(?:and|of|the|for|at|in|on|to)|[^\w.\u0300-\u036f])+$"
)
TITLE = re.compile(r"(?:(?:Mr|Mrs|Ms|Dr|Prof|Sen|Rep|Gov)\.?|President|Judge)\s+(?=\w)")
PARTICLE = re.compile(r"\b(?:[aAeE]l|[aA][dnrs]|[bB]en|[aA]bu)-$")
# What else follows a name and a hyphen in as few letters as the "moon" of Ban Ki-moon.
NOT_SYLLABLES = vocabulary(
    """led run era like type style esque ish owned based born made built held hired aided free less lite
    only wing elect proof ally bred fed paid told sized level brand name first and to in on of"""
)
_FINAL_STOP = r"(?:\.(?=\W*\w))?"
# What is named after a person is not that person.
NAMED_AFTER = {
    "org": re.compile(
        r"(?: (?:High|Middle|Elementary|Primary|Memorial|Medical|Presidential))? "
        r"(?:School|University|College|Foundation|Institute|Hospital|Museum|Library|Cent(?:er|re))\b"
    ),
    "place": re.compile(r"(?: International)? (?:Airport|Stadium|Arena|Avenue|Boulevard)\b"),
}
ENDINGS = {
    "org": re.compile(rf"(?:,?\s+(?:Inc|Corp|Co|Ltd|Plc|PLC|LLC|AG|SA|NV|GmbH)(?![\w-]){_FINAL_STOP})+"),
    "person": re.compile(rf"\s+(?:(?:Jr|Sr)\b{_FINAL_STOP}|III?\b)"),
}

# These carry a run on to the next capital: "Bank of the West", "Ruud van Nistelrooy", "Rolls-Royce".
RUN_LINKS = vocabulary("- & of for de del della da di do dos du la le van von der den bin ibn al el y")
BEFORE_THE = vocabulary("of for")
