"""What a community is about: the phrases of its central articles that hold its most telling words."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence

from newsweave.entities import slug_of
from newsweave.languages.english.phrases import BEFORE_NOUNS, GENERAL, NO_SUBJECT, NOT_A_NOUN, stem
from newsweave.records import Record, Sentence

THEMES = 6

_LONGEST = 3
_SENTENCES = 12
_TOKEN = re.compile(r"[^\W_]+(?:-[^\W_]+)*|['’]s\b|\S")

Phrase = tuple[str, ...]


def themes(terms: Mapping[str, float], records: Sequence[Record], members: Sequence[str]) -> list[str]:
    """Phrases that are each in two of the records. No two share a word, and none is a piece of a name.

    A phrase scores what its words do in `terms`, and less when few of the records have it.
    """
    support: Counter[Phrase] = Counter()
    for record in records:
        telling = [each for each in record.sentences if not terms.keys().isdisjoint(each.terms)]
        support.update({phrase for sentence in telling[:_SENTENCES] for phrase in _phrases(sentence)})
    names = {word for member in members for word in slug_of(member).split("-")}
    scored = [
        (-sum(terms.get(word, 0) for word in phrase) * (count * len(phrase)) ** 0.5, phrase)
        for phrase, count in support.items()
        if (count >= 2 or len(phrase) == 1)
        and not names.issuperset(phrase)
        and not GENERAL.issuperset(phrase)
    ]
    chosen: list[str] = []
    taken: set[str] = set()
    for score, phrase in sorted(scored):
        if not score or len(chosen) == THEMES:
            break
        if taken.isdisjoint(stems := set(map(stem, phrase))):
            taken |= stems
            chosen.append(" ".join(phrase))
    return chosen


def _phrases(sentence: Sentence) -> Iterator[Phrase]:
    """The endings of each run of content words in lower case, as a noun phrase ends in its noun."""
    content = set(sentence.terms) - NO_SUBJECT
    run: list[str] = []
    before = ""
    for token in [*_TOKEN.findall(sentence.text), "."]:
        if token in content and not NOT_A_NOUN.search(token):
            run.append(token)
            continue
        # Before a name or a title, the run only describes that.
        if run and not (token[0].isupper() or token in NO_SUBJECT):
            # Without a word that announces a noun, the first may well be a verb.
            longest = len(run) - (len(run) == 1 and before.lower() not in BEFORE_NOUNS)
            yield from (tuple(run[-length:]) for length in range(1, min(longest, _LONGEST) + 1))
        run, before = [], token
