"""The words of a sentence that say what it is about."""

import re

from spacy.lang.en.stop_words import STOP_WORDS

from newsweave.extraction.tagged import TaggedSentence
from newsweave.languages import vocabulary

# The furniture of any news story, whatever its subject.
_NEWS_WORDS = vocabulary(
    """said says saying told tells according added adding asked reported including like just new year years
    month months week weeks day days today yesterday tomorrow time times ago earlier later monday tuesday
    wednesday thursday friday saturday sunday january february march april june july august september october
    november december jan feb aug sept oct nov dec mrs going got think know want way thing things lot come
    came went took good seven million billion mln pct percent year-old http https www com"""
)
_STOP_WORDS = _NEWS_WORDS | STOP_WORDS
# A word with an apostrophe matches only as a possessive, so "didn't" leaves nothing behind.
_WORD = re.compile(r"(?<![\w'’@/-])[^\W\d_]{2,24}+(?:-[^\W\d_]{2,24}+)?(?!\w|['’](?!s\b)\w)")


def terms(sentence: TaggedSentence) -> list[str]:
    """Content words in lower case and in order, names left out; only nouns if the pipeline tags them."""
    if sentence.nouns is not None:
        text = " ".join(sentence.nouns)
    else:
        ends = [0, *(span.end for span in sentence.spans)]
        starts = [*(span.start for span in sentence.spans), len(sentence.text)]
        text = " ".join([sentence.text[end:start] for end, start in zip(ends, starts, strict=True)])
    return [word for word in _WORD.findall(text.lower()) if len(word) > 2 and word not in _STOP_WORDS]
