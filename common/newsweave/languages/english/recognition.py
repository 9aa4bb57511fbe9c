"""How English is told from other languages."""

import re

# Common in English and no word of its neighbours, so that most English never needs the classifier.
TELLING_WORDS = re.compile(
    r"\b(?:the|and|that|with|from|said|this|which|would|their|have|been|were|they|his|its)\b"
)
# What the classifier calls terse English and tables: Nigerian Pidgin, Scots and "no language".
LIKE_ENGLISH = ("pcm", "sco", "zxx")
