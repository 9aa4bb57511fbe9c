"""The words of a sentence that say what it is about."""

from newsweave.extraction.tagged import TaggedSentence
from newsweave.languages.english.words import NOT_TERMS, TERM


def terms(sentence: TaggedSentence) -> list[str]:
    """Content words in lower case and in order, names left out; only nouns if the pipeline tags them."""
    if sentence.nouns is not None:
        text = " ".join(sentence.nouns)
    else:
        ends = [0, *(span.end for span in sentence.spans)]
        starts = [*(span.start for span in sentence.spans), len(sentence.text)]
        text = " ".join([sentence.text[end:start] for end, start in zip(ends, starts, strict=True)])
    return [word for word in TERM.findall(text.lower()) if len(word) > 2 and word not in NOT_TERMS]
