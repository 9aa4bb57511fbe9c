"""What the words beside a name say about it."""

import re

# Storms and lawsuits go by people's names.
STORM = re.compile(r"(?i:hurricane|storm|typhoon|cyclone) $")
STORM_REACH = len("hurricane ")
VERSUS = " v. "
ROYAL_TITLES = ("King", "Queen", "Prince", "Princess", "Duke", "Duchess", "Pope", "Lord", "Lady")
AFTER_TITLE = re.compile(r" (?:of |and (?:Queen|Princess|Duchess)|[A-Z])")
# Nothing is possessed here, so the ending is part of the name: "Macy's said", "lunch at Denny's."
OWN_ENDING = re.compile(r"['’]s(?=[,.;:)]| (?:is|was|has|had|said|says|will|and|in|to|Inc|Corp)\b)")
OPENS_WITH_ENDING = re.compile(r"(.+?)['’]s ")
POSSESSIVE_ENDINGS = ("'s", "’s", "'S", "’S")

# Only a person does these things, or is called this.
SPEAKS = re.compile(r" (?:said|says|told|wrote|tweeted|added|himself|herself|and (?:his|her))\b|, who\b")
ADDRESSED = ("Mr ", "Mr. ", "Mrs ", "Mrs. ", "Ms ", "Ms. ")
